"""Running notebooks under papermill, side by side."""

import logging
import os
import sys
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from tempfile import TemporaryDirectory
from threading import Event
from typing import Any, ClassVar

import papermill
from nbformat import NotebookNode
from tqdm import tqdm

from fertlib.errors import FertlibError, MissingDataError
from fertlib.notebook.outputs import METADATA_KEY, REPORT_FLAG, WIDGET
from fertlib.report.kernel import KERNEL_NAME, PREPARE, OwnKernel
from fertlib.report.notebooks import Notebook, arranged, tags
from fertlib.report.plan import Plan
from fertlib.resources import NOTEBOOKS

_KEPT = ("tags", METADATA_KEY, "jupyter", "scrolled")  # of a cell's metadata


@dataclass(frozen=True)
class Result:
    notebook: Notebook
    executed: NotebookNode | None
    skipped: str = ""  # what the user's data lack for the notebook, or for one section of it


def run_all(plan: Plan, environment: Mapping[str, str]) -> Generator[Result, None, None]:
    """Yield results as they come. The first failure, or Ctrl-C, stops the other notebooks."""
    cells = sum(_code_cells(arranged(each.node, plan.given(each)).cells) for each in plan.notebooks)
    stopping = Event()
    progress = tqdm(total=cells, desc="Running", unit="cell", disable=None, leave=False)

    class ReportKernel(OwnKernel):
        extra: ClassVar[Mapping[str, str]] = {REPORT_FLAG: "1", **environment}

    def run(notebook: Notebook) -> Result:
        def step(cell: NotebookNode, **_: object) -> None:
            if stopping.is_set():
                raise InterruptedError
            progress.update("injected-parameters" not in tags(cell))

        # Given a survey and a table of inputs, each gets its section whatever the other lacks.
        given, values, lacks = plan.given(notebook), plan.values(notebook), []
        for own in [given, *([name] for name in given if len(given) > 1)]:
            try:
                node = execute(notebook, arranged(notebook.node, own), values, ReportKernel, step)
            except MissingDataError as lack:
                lacks.append(str(lack))
            else:
                return Result(notebook, node, "".join(lacks[:1]))
        return Result(notebook, None, " ".join(dict.fromkeys(lacks)))

    with progress, ThreadPoolExecutor(_cores()) as pool:
        # The more output a notebook has stored, the longer it is likely to run.
        longest_first = sorted(plan.notebooks, key=lambda each: -each.path.stat().st_size)
        try:
            running = {pool.submit(run, each) for each in longest_first}
            for done, result in enumerate(_as_they_end(running), start=1):
                short = "done in part" if result.executed else "skipped"
                outcome = f"{short}. {result.skipped}" if result.skipped else "done"
                line = f"[{done}/{len(plan.notebooks)}] {result.notebook.name}: {outcome}"
                progress.write(line, file=sys.stderr)
                yield result
        finally:
            stopping.set()
            pool.shutdown(wait=False, cancel_futures=True)
            OwnKernel.stop_all()


def _as_they_end(running: set[Future[Result]]) -> Iterator[Result]:
    while running:
        # In short waits, since Ctrl-C cannot break a long one on Windows.
        ended, running = wait(running, timeout=0.2, return_when=FIRST_COMPLETED)
        yield from (future.result() for future in ended)


def execute(
    notebook: Notebook,
    node: NotebookNode,
    values: Mapping[str, Any],
    kernel: type[OwnKernel] = OwnKernel,
    before_cell: Callable[..., None] | None = None,
) -> NotebookNode:
    """Run `node` in the current folder, and return it without times, paths or widget state."""
    # Whatever papermill would log is either raised below or already checked.
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    node.metadata.kernelspec = {
        "name": KERNEL_NAME,
        "display_name": "Python 3",
        "language": "python",
    }
    try:
        with TemporaryDirectory(ignore_cleanup_errors=True) as profile:
            arguments = [f"--ipython-dir={profile}", "--HistoryManager.hist_file=:memory:"]
            arguments.append(f"--IPKernelApp.exec_lines={PREPARE}")
            # A user's own pandas.py must not be imported; but a checkout's fertlib lies right here.
            if notebook.bundled and not NOTEBOOKS.parent.samefile("."):
                arguments.append("--InteractiveShellApp.ignore_cwd=True")
            executed = papermill.execute_notebook(
                node,
                None,
                dict(values),
                progress_bar=False,
                kernel_manager_class=kernel,
                extra_arguments=arguments,
                on_cell_execute=before_cell,
                shutdown_kernel="immediate",
                record_timing=False,
                store_widget_state=False,
            )
    except papermill.PapermillExecutionError as error:
        raise _failure(notebook, error) from error
    except RuntimeError as error:
        raise FertlibError(
            f"The kernel running {notebook.name} stopped ({error}). It may have run out of memory: "
            "close other programs, or run one notebook at a time."
        ) from error
    return _cleaned(executed)


def _failure(notebook: Notebook, error: Any) -> FertlibError:
    if error.ename == MissingDataError.__name__:
        return MissingDataError(error.evalue)
    if error.ename == FertlibError.__name__:
        return FertlibError(f"{notebook.name} failed. {error.evalue}")
    opening = "\n".join(f"    {line}" for line in error.source.splitlines()[:6])
    return FertlibError(
        f"{notebook.name} failed with {error.ename}: {error.evalue}\n"
        f"in the cell that begins\n{opening}"
    )


def _cleaned(node: NotebookNode) -> NotebookNode:
    node.metadata = {"kernelspec": node.metadata.kernelspec, "language_info": {"name": "python"}}
    for position, cell in enumerate(node.cells):
        cell.id = f"cell-{position}"
        cell.metadata = {key: cell.metadata[key] for key in _KEPT if cell.metadata.get(key)}
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(WIDGET, None)
    return node


def _code_cells(cells: Sequence[NotebookNode]) -> int:
    return sum(cell.cell_type == "code" and bool(cell.source.strip()) for cell in cells)


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
