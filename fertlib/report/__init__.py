"""Running the notebooks, and writing them out as a folder of pages, tables and figures."""

import sys

# Where this package is installed, jsonschema, and so nbformat, spends two seconds building its
# grammar of web addresses, which no notebook needs. jsonschema does without it if it is absent.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
