"""What a report on the user's own data leaves out of a notebook."""

from nbformat.v4 import new_notebook, new_output

from fertlib.report.notebooks import arranged, with_results
from tests.report.builders import code, prose


def showing(source):
    cell = code(source)
    cell.outputs = [new_output("stream", text="4.7")]
    return cell


def sources(cells):
    return [cell.source for cell in cells]


def test_teaching_cells_are_left_out_only_on_her_data():
    cells = [prose("Imagine", "teaching"), code("invented", "teaching"), prose("## Hers", "survey")]
    node = new_notebook(cells=cells)
    assert sources(arranged(node, ["survey"]).cells) == ["## Hers"]
    assert sources(arranged(node, []).cells) == ["Imagine", "invented", "## Hers"]


def test_a_section_whose_code_shows_nothing_goes_with_its_heading_and_prose():
    kept = [prose("## Hers"), code("# load"), prose("### Levels"), showing("levels")]
    empty = [prose("### Change"), prose("Why?"), code("none"), prose("#### Parts"), prose("So.")]
    words_alone = [prose("### Reading these"), prose("Take care.")]
    last = [prose("## Groups"), code("none")]
    assert with_results(kept + empty + words_alone + last) == kept + words_alone


def test_prose_about_one_cell_goes_when_that_cell_shows_nothing():
    def around(cell):
        before = [prose("Now", "with-next"), prose("**Table**", "caption")]
        return [*before, cell, prose("So", "with-previous")]

    full, silent = around(showing("table")), code("none")
    assert with_results([*full, *around(silent), *full]) == [*full, silent, *full]
