"""Run the notebooks again, store their outputs, and redraw figures/.

python tools/refresh.py                 all of them
python tools/refresh.py unmet_need      one
"""

import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from fertlib.errors import FertlibError
from fertlib.report.build import build
from fertlib.report.execute import execute
from fertlib.report.notebooks import PROFILE, find, lessons, load, papers
from fertlib.report.plan import make_plan
from fertlib.writing import replacing

FIGURES = Path(__file__).resolve().parents[1] / "figures"


def store_outputs(path: Path) -> None:
    notebook = load(path)
    executed = execute(notebook, notebook.node, {})
    with replacing(path) as scratch:
        scratch.write_bytes(f"{nbformat.writes(executed)}\n".encode())
    print(f"Stored the outputs of {path.name}")


def redraw_figures(names: list[str]) -> None:
    with TemporaryDirectory() as report:
        build(make_plan(names, {}), Path(report))
        for stale in [path for name in names for path in FIGURES.glob(f"{name}_*")]:
            stale.unlink()
        FIGURES.mkdir(exist_ok=True)
        for figure in Path(report).glob("figures/*"):
            shutil.copyfile(figure, FIGURES / figure.name)


def main(words: list[str]) -> None:
    paths = [find(word).resolve() for word in words] or [PROFILE, *papers(), *lessons()]
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(store_outputs, paths))
    if names := [path.stem for path in paths if path in papers()]:
        redraw_figures(names)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except FertlibError as error:
        sys.exit(str(error))
