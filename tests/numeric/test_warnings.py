"""A warning that compares two rates prints both, and they are the ones that the results hold."""

import re

import pytest

from spectaq.device import controller, load
from spectaq.numeric import Setup, rate
from spectaq.numeric.engines.auto.choice import better
from spectaq.numeric.engines.results import Estimate
from spectaq.numeric.values.uncertain import Uncertain, against

SLOW = {"kappa": "2 kHz", "K": "20 kHz", "gamma_up": "30 kHz", "gamma_down": "20 kHz", "data_dephasing": "1 ms"}


def compared(warnings):
    """The two rates, in SI."""
    number = r"([\d.e+-]+)(?: ± \S+)? /s"
    found = re.search(f"{number} against {number}, both without data_dephasing", " ".join(warnings))
    return float(found[1]), float(found[2])


def test_a_small_table_is_compared_with_the_unbounded_one():
    table = controller(load(**SLOW | {"K": "500 kHz", "readout_error": 0.05}), max_states=2)
    assert compared(table.warnings) == pytest.approx((table.rate - 1000, table.unbounded_rate - 1000), rel=1e-4)


def test_the_closed_forms_are_compared_with_the_long_time_rate():
    law, exact = (rate(Setup(**SLOW), method) for method in ("asymptotic", "auto"))
    assert compared(law.warnings) == pytest.approx((law.rate - 1000, exact.rate - 1000), rel=1e-3)


def test_two_engines_that_disagree_are_both_quoted():
    assert compared(better(Estimate(1.0, 0.1), Estimate(2.0, 0.01), si=True).warnings) == (1, 2)


def test_a_rate_below_its_error_is_unknown_in_a_warning_too():
    assert against(Uncertain(9, 6e3), 0.25, si=False) == "unknown against 0.25, both without data_dephasing"
