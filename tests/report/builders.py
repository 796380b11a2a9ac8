"""Small notebooks, and awkward places to run them in."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook


def code(source, *tags):
    return new_code_cell(source, metadata={"tags": list(tags)})


def prose(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def write_notebook(path, *cells):
    path.write_text(nbformat.writes(new_notebook(cells=list(cells))), encoding="utf-8")
    return path


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def awkward_environment(scratch):
    """Not activated, in an ASCII locale, and with a broken kernel registered as python3."""
    decoy = scratch / "jupyter" / "kernels" / "python3"
    decoy.mkdir(parents=True)
    spec = {"argv": ["no-such-python", "{connection_file}"], "display_name": "Decoy"}
    (decoy / "kernel.json").write_text(json.dumps(spec | {"language": "python"}), encoding="utf-8")
    path = [part for part in os.get_exec_path() if not part.startswith(sys.prefix)]
    # In an ASCII locale, Python cannot load packages from a folder whose name is not ASCII.
    loadable = f"{sys.prefix}{__file__}".isascii()
    return os.environ | {
        "PATH": os.pathsep.join(path),
        "JUPYTER_PATH": str(scratch / "jupyter"),
        **{f"JUPYTER_{name}_DIR": str(scratch / name) for name in ("CONFIG", "DATA", "RUNTIME")},
        **({"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"} if loadable else {}),
    }


def run_module(*words, **options):
    command = [sys.executable, "-m", *map(str, words)]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", **options
    )


@contextmanager
def running_lab(command, scratch, **options):
    """Yields the address and token of a JupyterLab started in `awkward_environment(scratch)`."""
    with (scratch / "log").open("wb") as log:
        server = subprocess.Popen([*command, "--no-browser"], stderr=log, **options)
    try:
        while not list(scratch.glob("RUNTIME/jpserver-*-open.html")):
            assert server.poll() is None, (scratch / "log").read_text(encoding="utf-8")
            time.sleep(0.2)
        info = json.loads(next(scratch.glob("RUNTIME/jpserver-*.json")).read_bytes())
        yield f"http://127.0.0.1:{info['port']}", info["token"]
    finally:
        server.terminate()
        server.wait()
