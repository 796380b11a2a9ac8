"""Sizes past which fertlib refuses at once, each set well above what surveys need."""

MAX_GROUPS = 2_000
MAX_REPLICATES = 10_000
MAX_BOOTSTRAP_DRAWS = 500_000_000  # replicates × clusters
MAX_SIMULATED_WOMEN = 1_000_000
MAX_TYPED_ROWS = 10_000  # in a table of regions, countries or proportions married

# India's 2019-21 individual recode, the largest, is about 5 GB as a Stata file, with 724,115 rows.
MAX_UNPACKED_BYTES = 20 * 10**9  # of a zip or gzip
MAX_COMPRESSION = 250  # times, past MAX_SMALL_FILE_BYTES; survey files shrink 10 to 60 times
MAX_WORKBOOK_BYTES = 10**9  # unpacked
MAX_SMALL_FILE_BYTES = 50 * 10**6  # dictionaries, label files and typed tables
MAX_ROWS = 20_000_000
MAX_RECORD_LENGTH = 1_000_000  # characters in one line of a flat file
MAX_STACKED_SURVEYS = 1_000
