"""`python -m fertlib`, for an environment that is not activated."""

import sys

from fertlib.cli import main

if __name__ == "__main__":
    sys.exit(main())
