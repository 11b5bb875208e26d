"""The guards in `conftest.py` against assertions that cannot fail."""

import pytest


def test_a_relative_tolerance_holds_for_the_smallest_rates():
    assert pytest.approx(1e-20) != 2e-20
    assert pytest.approx([1e-20], rel=0.1) != [2e-20]
    assert pytest.approx(1e-20, rel=0.1) == 1.05e-20


@pytest.mark.parametrize("expected", [1e-20, [0, -1e-20], {"rate": 1e-20}])
def test_an_absolute_tolerance_cannot_swallow_the_value(expected):
    with pytest.raises(AssertionError, match="would accept 0"):
        pytest.approx(expected, abs=1e-12)


def test_all_needs_something_to_test():
    assert (all([1, 1]), all([1, 0]), all([0, 1])) == (True, False, False)
    with pytest.raises(pytest.fail.Exception, match="given nothing"):
        all([])
