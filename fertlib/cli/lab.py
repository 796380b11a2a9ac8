"""`fertlib lab`: copy the notebooks to a folder and open them in JupyterLab."""

import argparse
import os
import sys
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import nbformat
from jupyter_core.paths import jupyter_runtime_dir

from fertlib.errors import FertlibError
from fertlib.report.notebooks import load, tags
from fertlib.resources import NOTEBOOKS
from fertlib.writing import replacing

_NEWS = "@jupyterlab/apputils-extension:announcements"
_JUPYTER_OPTIONS = (
    "--ServerApp.kernel_spec_manager_class=fertlib.report.kernel.OwnKernelSpecs",
    # JupyterLab would otherwise ask the internet for news, updates and extensions.
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--FileContentsManager.pre_save_hook=fertlib.notebook.outputs.without_widgets",
    "--ServerApp.allow_root=True",  # containers and classroom servers often have no other user
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("fertlib-notebooks"),
        metavar="DIR",
        help="default: fertlib-notebooks",
    )
    parser.add_argument(
        "--no-browser", action="store_true", help="print JupyterLab's address without opening it"
    )
    parser.add_argument(
        "--no-solutions", action="store_true", help="for students: leave the solutions out"
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")


def run(args: argparse.Namespace) -> None:
    copy_notebooks(args.folder, solutions=not args.no_solutions)
    if args.copy_only:
        return
    _require_home()
    from jupyterlab.labapp import LabApp

    options = [*_JUPYTER_OPTIONS, *["--no-browser"] * args.no_browser]
    os.chdir(args.folder)
    LabApp.initialize_server(options, tornado_settings={"page_config_hook": _without_news}).start()


def _require_home() -> None:
    """Jupyter keeps the files that connect it to its kernels in the user's home folder."""
    folder = Path(jupyter_runtime_dir())
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError as error:
        raise FertlibError(
            f"JupyterLab cannot write to {folder}: {error.strerror}. Set the environment variable "
            "JUPYTER_DATA_DIR to a folder that you can write to, and start again."
        ) from error


def _without_news(_: object, page: dict[str, Any]) -> dict[str, Any]:
    """With no news to fetch, JupyterLab need not ask whether the user wants it."""
    return page | {"disabledExtensions": [*page.get("disabledExtensions", []), _NEWS]}


def copy_notebooks(folder: Path, solutions: bool = True) -> None:
    """Add the notebooks and example inputs that `folder` lacks; what is there is never touched."""
    if folder.exists() and not folder.is_dir():
        raise FertlibError(f"{folder} is a file. Name a folder for the notebooks.")
    for source in sorted(NOTEBOOKS.rglob("*.*")):
        relative = source.relative_to(NOTEBOOKS)
        if any(part.startswith((".", "__")) for part in relative.parts):
            continue
        target, content = folder / relative, source.read_bytes()
        if not solutions and source.suffix == ".ipynb":
            node = load(source).node
            node.cells = [cell for cell in node.cells if "solution" not in tags(cell)]
            content = f"{nbformat.writes(node)}\n".encode()
        if not target.exists():
            with replacing(target) as scratch:
                scratch.write_bytes(content)
        elif target.is_dir() or target.read_bytes() != content:
            kept = target if solutions else f"{target}, which may hold solutions"
            print(f"Kept your {kept}; delete it to get a fresh copy.", file=sys.stderr)
