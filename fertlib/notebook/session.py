"""`%load_ext fertlib`: how outputs look, our warnings as notes, and a guard on each cell."""

import ast
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from types import ModuleType, NoneType
from typing import Any

import matplotlib as mpl
from IPython.core.getipython import get_ipython
from IPython.core.interactiveshell import InteractiveShell

from fertlib.errors import FertlibError, FertlibWarning, MissingDataError
from fertlib.estimates.flags import FEW, NO_ERROR, NOT_ESTIMABLE, TOO_FEW
from fertlib.notebook import display
from fertlib.notebook.outputs import in_report, note
from fertlib.notebook.parameters import passed_by_papermill
from fertlib.notebook.surveys import Surveys
from fertlib.views import style

# A table marks these estimates itself, so a warning that counts them adds nothing to a page.
_IN_FOOTNOTES = [f"flagged '{flag}'" for flag in (FEW, TOO_FEW, NOT_ESTIMABLE, NO_ERROR)]
_LOADS = "load_surveys("
_undo = ExitStack()  # of everything that the extension has changed


def load_ipython_extension(shell: InteractiveShell) -> None:
    """`%load_ext fertlib`, in any cell before the first result."""
    start()
    before = mpl.rcParams.copy()
    style.use()
    changed: Any = {k: before[k] for k in before if k != "backend" and before[k] != mpl.rcParams[k]}
    _undo.callback(mpl.rcParams.update, changed)
    _undo.callback(display.hook(shell))
    if _is_headless(shell):
        # With nobody to move a slider, its first output goes to the cell. papermill would otherwise
        # answer the widget while it awaits the cell's reply, and now and then lose that reply and
        # wait for ever (nbclient's issue 312).
        from ipywidgets import Output, Widget

        _undo.callback(Output.msg_id.tag, sync=True)
        Output.msg_id.tag(sync=False)
        if hasattr(Widget, "_ipython_display_"):  # ipywidgets 7, which Google Colab has
            whole = shell.display_formatter.ipython_display_formatter  # type: ignore[union-attr]
            whole.for_type(Widget, display.show_old_widget)
            _undo.callback(whole.pop, Widget)


def unload_ipython_extension(shell: InteractiveShell) -> None:
    """`%unload_ext fertlib` leaves IPython, Matplotlib and the warnings as they were."""
    _undo.close()


def start() -> None:
    """Guard the cells, and show our warnings as notes. Release 1.0's notebooks call only this."""
    shell = get_ipython()
    if shell is None or isinstance(warnings.showwarning, _Notes):
        return
    guard, notes = _Guard(shell), _Notes()
    guard.check_parameters()
    shell.input_transformers_post.append(guard.before_cell)
    _undo.callback(shell.input_transformers_post.remove, guard.before_cell)
    for event, call in {
        "pre_run_cell": notes.enter_cell,
        "post_run_cell": guard.after_cell,
    }.items():
        shell.events.register(event, call)
        _undo.callback(shell.events.unregister, event, call)
    _undo.callback(setattr, warnings, "showwarning", warnings.showwarning)
    warnings.showwarning = notes
    # Python would show a warning once, and not when its cell is run again.
    _undo.callback(warnings.simplefilter, "default", FertlibWarning)
    warnings.simplefilter("always", FertlibWarning)


@contextmanager
def optional() -> Iterator[None]:
    """Go on past a block of code if the survey lacks what it needs.

    Use it in a `with` statement. If the survey lacks a question, or cannot support a method, the
    rest of the block is skipped and a note says what is lacking. Any other error still stops the
    cell, so a misspelled option is never hidden.

    Returns
    -------
    context manager
        It gives no value.

    Examples
    --------
    >>> import fertlib
    >>> survey = fertlib.simulate(women=2000, mics_questions=True).survey
    >>> with fertlib.optional():  # doctest: +ELLIPSIS
    ...     table = fertlib.unwanted(survey, method="ideal")
    Simulated 2020 cannot give ...
    """
    try:
        yield
    except MissingDataError as error:
        note(error)


def _is_headless(shell: Any) -> bool:
    request = shell.get_parent() if hasattr(shell, "get_parent") else {}
    return request.get("content", {}).get("allow_stdin") is False


class _Guard:
    """Stops a cell that would run with other settings, or another survey, than the user gave."""

    def __init__(self, shell: Any) -> None:
        self._shell, self._checked, self._stale = shell, False, False

    def check_parameters(self) -> None:
        """Once, wherever papermill's cell stands: before the extension is loaded, or after."""
        passed = passed_by_papermill(self._shell.user_ns.get("In", []))
        self._shell.user_ns.update(passed)
        self._checked = bool(passed)

    def after_cell(self, result: Any) -> None:
        if result and _LOADS in result.info.raw_cell:
            loaded = any(isinstance(value, Surveys) for value in self._shell.user_ns.values())
            self._stale = loaded and not result.success

    def before_cell(self, lines: list[str]) -> list[str]:
        if not self._checked and _is_headless(self._shell):
            self.check_parameters()
        if self._stale and _LOADS not in (cell := "".join(lines)) and self._uses_results(cell):
            raise FertlibError(
                "The cell with load_surveys failed, so this cell would still use the survey that "
                "was loaded before. Correct that error, and run that cell again."
            )
        return lines

    def _uses_results(self, cell: str) -> bool:
        """A cell that only sets parameters, or looks for a file, may run."""
        own = self._shell.user_ns.keys() - self._shell.user_ns_hidden.keys()
        with suppress(SyntaxError):
            return any(
                isinstance(node, ast.Name)
                and isinstance(node.ctx, ast.Load)
                and node.id in own
                and not isinstance(self._shell.user_ns[node.id], ModuleType | type | str | NoneType)
                for node in ast.walk(ast.parse(cell))
            )
        return False


class _Notes:
    """Shows each of our warnings under the first cell to raise it, whenever that cell runs."""

    def __init__(self) -> None:
        self._others = warnings.showwarning
        self._cell: object = None
        self._shown_under: dict[str, object] = {}

    def enter_cell(self, info: Any) -> None:
        self._cell = info.cell_id or info.raw_cell
        self._shown_under = {
            text: cell for text, cell in self._shown_under.items() if cell != self._cell
        }

    def __call__(self, message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        text = str(message)
        if in_report() and "missing from font" in text:  # Matplotlib says it of every letter
            text = "No installed font has some letters of these labels, so they show as boxes."
        elif not issubclass(category, FertlibWarning):
            self._others(message, category, *place, **more)
            return
        if text not in self._shown_under and not any(flag in text for flag in _IN_FOOTNOTES):
            self._shown_under[text] = self._cell
            note(text)
