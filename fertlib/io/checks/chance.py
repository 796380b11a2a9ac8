"""One rule for when an oddity is too strong to be a small sample's luck."""

import math

_ODDS = math.log(100_000)


def beyond_chance(count: float, among: float, share: float) -> bool:
    """Whether `count` is so far above `share` of `among` that chance does it under 1 in 100,000.

    This is Chernoff's bound on the binomial tail, which is exact where `count` is all of them.
    """
    if count <= share * among:
        return False
    sides = ((count, share), (among - count, 1 - share))
    return sum(n * math.log(n / among / expected) for n, expected in sides if n) > _ODDS
