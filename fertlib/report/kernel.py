"""Kernels that run in this environment, whichever others are registered with Jupyter."""

import gc
import os
import subprocess
import warnings
from collections.abc import Mapping
from typing import Any, ClassVar
from weakref import WeakSet

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from traitlets import default

KERNEL_NAME = "python3"
PREPARE = "__import__('importlib').import_module('fertlib.report.kernel').prepare()"
# Asking an older ipykernel for its kernel loads its debugger, which would print a warning.
os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")


def prepare() -> None:
    """Runs in a report's kernel before the first cell, so that a report is the same for anyone."""
    import matplotlib

    matplotlib.rcdefaults()  # whatever the user's matplotlibrc says
    gc.set_threshold(100_000)  # collecting would take a tenth of a short-lived kernel's time
    # A page goes to people who cannot act on seaborn's warnings, and must not name our folders.
    warnings.filterwarnings("ignore", category=FutureWarning, module="seaborn")
    warnings.formatwarning = lambda message, category, *_, **__: f"{category.__name__}: {message}\n"


class OwnKernelSpecs(KernelSpecManager):
    """With no folders to search, Jupyter's "python3" is the interpreter that is running."""

    @default("kernel_dirs")
    def _kernel_dirs_default(self) -> list[str]:
        return []


class OwnKernel(AsyncKernelManager):
    """A quiet kernel that behaves alike under any locale, number of cores and IPython profile."""

    environment: ClassVar[dict[str, str]] = {
        "PYTHONUTF8": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",  # no other shows a figure
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
    }
    extra: ClassVar[Mapping[str, str]] = {}
    _started: ClassVar["WeakSet[OwnKernel]"] = WeakSet()

    def __init__(self, **options: Any) -> None:
        super().__init__(kernel_spec_manager=OwnKernelSpecs(), **options)

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        self._started.add(self)
        await super().start_kernel(
            env={**os.environ, **self.environment, **self.extra},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            **options,
        )

    @classmethod
    def stop_all(cls) -> None:
        """Kernels do not hear Ctrl-C, and would run their cells to the end."""
        for kernel in list(cls._started):
            if process := getattr(kernel.provisioner, "process", None):
                process.kill()
