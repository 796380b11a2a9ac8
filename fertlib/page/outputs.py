"""Cell outputs. Their metadata tells `fertlib report` what they are, and carries what it saves."""

import os
from typing import Any

from IPython.display import display

METADATA_KEY = "fertlib"
REPORT_FLAG = "FERTLIB_REPORT"  # set in the environment of a report's kernels


def in_report() -> bool:
    return REPORT_FLAG in os.environ


def show_html(html: str, plain: str, kind: str, **details: Any) -> None:
    display(
        {"text/html": html, "text/plain": plain},
        metadata={METADATA_KEY: {"kind": kind, **details}},
        raw=True,
    )
