"""From a checked plan to a finished report."""

from contextlib import closing
from itertools import chain
from pathlib import Path

import nbformat

from fertlib.errors import MissingDataError
from fertlib.report.execute import run_all
from fertlib.report.exports import save_document, save_exports, save_workbook
from fertlib.report.folder import drafting
from fertlib.report.labels import label_outputs
from fertlib.report.names import local_name
from fertlib.report.pages import write_index, write_page
from fertlib.report.plan import Plan
from fertlib.report.profiles import comparison, for_each_country
from fertlib.report.record import Record, write_record
from fertlib.report.surveys import read_surveys


def build(plan: Plan, folder: Path) -> Record:
    """Write the report to `folder`. If anything fails, an earlier report there stays as it was."""
    with drafting(folder) as draft:
        read = read_surveys(plan)
        copies = [for_each_country(notebook, plan, read.surveys) for notebook in plan.notebooks]
        runs = Plan(list(chain(*copies)), plan.parameters)
        names = [notebook.name for notebook in runs.notebooks]
        finished, tables = {}, {}
        with read.store.serving() as door, closing(run_all(runs, door)) as running:
            for result in running:
                name = result.notebook.name
                finished[name] = result
                if result.executed:
                    defaults = {key: p.default for key, p in result.notebook.parameters.items()}
                    label_outputs(result.executed, defaults | plan.values(result.notebook))
                    saved = save_exports(name, result.executed, draft)
                    tables[name] = [table | {"title": result.notebook.title} for table in saved]
                    text = nbformat.writes(result.executed).encode("utf-8", "replace")
                    (draft / local_name(f"{name}.ipynb")).write_bytes(text)
                    write_page(plan, result, names, draft)  # while other notebooks still run
        results = [finished[name] for name in names]
        if not tables:
            raise MissingDataError(f"No notebook could run. {results[0].skipped}")
        if len(tables) < len(names):  # links to a skipped notebook must go
            for result in results:
                write_page(plan, result, list(tables), draft)
        in_order = [table for name in names for table in tables.get(name, [])]
        compared = comparison(in_order)
        label_outputs(compared, {})
        in_order = save_exports("index", compared, draft) + in_order
        save_workbook(in_order, draft / "tables.xlsx")
        save_document(in_order, draft / "tables.docx")
        write_index(plan, results, compared, read.summaries, draft)
        recorded = [finished[first.name] for first, *_ in copies]  # each notebook once
        return write_record(plan, recorded, read.files, draft, folder)
