import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertlib import papers
from fertlib.papers import rounding
from fertlib.papers.rounding import Rounded, count_above, evaluate, mean, to_digits


def ends(result):
    return result.value, result.low, result.high


def test_worked_example_of_casterline_and_el_zeini():
    result = evaluate(lambda n, v, b: (n - v) / b, *(to_digits(x, 0) for x in (58, 41, 37)))
    assert ends(result) == pytest.approx((17 / 37, 16 / 37.5, 18 / 36.5))


def test_an_input_used_twice_takes_one_value_at_a_time():
    assert ends(evaluate(lambda x: x - x, to_digits(5, 0))) == (0, 0, 0)


def test_a_formula_that_turns_inside_the_intervals_is_followed_there():
    result = evaluate(lambda x, y: (x - 0.1) ** 2 + y, to_digits(0, 0), to_digits(1, 0))
    assert ends(result) == pytest.approx((1.01, 0.5, 1.86), abs=1e-9)


def test_no_formula_of_the_audit_leaves_its_range(monkeypatch):
    random, search, excesses = np.random.default_rng(1), rounding._greatest, []

    def probed(formula, box):
        greatest = search(formula, box)
        # Mostly near the faces, where a peak that the corners miss would be.
        steps = random.beta(0.2, 0.2, (len(box), 500))
        excesses.append(np.max(formula(*(box[:, :1] + np.diff(box) * steps))) - greatest)
        return greatest

    monkeypatch.setattr(rounding, "_greatest", probed)
    papers.audit()
    assert len(excesses) > 1000
    assert np.max(excesses) < 1e-9


@given(st.integers(-9999, 9999), st.integers(0, 4))
def test_neighbouring_figures_are_never_the_same_number(units, digits):
    figure, above = (to_digits(n / 10**digits, digits) for n in (units, units + 1))
    halfway = (figure.value + above.value) / 2
    assert figure.overlaps(figure)
    assert not figure.overlaps(above)
    assert above.is_rounding_of(halfway) == (halfway > 0)
    assert figure.is_rounding_of(halfway) == (halfway < 0)


def test_counts_and_means_carry_their_ranges():
    parts = [Rounded(2, 1, 3), Rounded(0.2, -1, 1), Rounded(-0.2, -1, 1), Rounded(-2, -3, -1)]
    assert ends(count_above(parts)) == (2, 1, 3)
    assert ends(mean(parts)) == pytest.approx((0, -1, 1))
    assert count_above([rounding.exact(34.8 - 31.8)], 3, or_at=True).value == 1
