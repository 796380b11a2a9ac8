"""Sizes past which fertlib refuses at once, each set well above what surveys need."""

MAX_GROUPS = 2_000
MAX_REPLICATES = 10_000
MAX_BOOTSTRAP_DRAWS = 500_000_000  # replicates × clusters
MAX_SIMULATED_WOMEN = 1_000_000
MAX_TYPED_ROWS = 10_000  # in a table of regions, countries or proportions married
