"""An error as large as its value reads "unknown", in the value and in all that is derived from it."""

import math
import re
from dataclasses import replace

import pytest

from spectaq.cli import main
from spectaq.cli.budget_screen import print_budget, print_headline
from spectaq.device import Best, Budget, ControllerTable, load
from spectaq.device.budgeting.error_budget import DesignedTable, Echo
from spectaq.device.budgeting.times import Headline
from spectaq.device.controlling.choice import Choice
from spectaq.numeric import Rate
from spectaq.numeric.engines.runs import SteadyLoss
from spectaq.numeric.values.uncertain import Uncertain
from spectaq.report.plots import plot_budget

DEVICE = load(None, readout_error=0.01, reset_time=0.001)


def budget(error):
    """Every rate has this relative error."""
    result = Budget(
        device=DEVICE,
        setup=DEVICE.setup,
        rate=0.0123456,
        error=0.0123456 * error,
        uncontrolled_rate=0.5,
        ideal_rate=0.001,
        contributions={},
        interplay=0,
        factor=2,
        tolerances=None,
        negative_tolerances=None,
        best=Best(DEVICE.setup, 0.003, 1, 0, {}, [], 0.003 * error),
        warnings=[],
        best_controller=DesignedTable(0.0023, None, 12, 0.0023 * error),
        if_fixed={"readout_error": 0.0017},
        if_fixed_errors={"readout_error": 0.0017 * error},
        shares={"readout_error": 0.7},
        share_errors={"readout_error": 0.7 * error},
        margins={"readout_error": 0.03},
        echo=Echo(0.1, 0.05),
        headline=Headline(DEVICE, 1.0, 2.0, Choice(SteadyLoss(DEVICE.setup, 0.003, 0.003 * error), 330, 330 * error)),
    )
    vars(result)["fixed_times"] = {"readout_error": Uncertain(2310, 2310 * error)}
    return result


def screen_of(result, capsys):
    print_headline(result.headline)
    print_budget(result, result.headline)
    return rows(capsys.readouterr().out)


def rows(text):
    return {label: cells for label, *cells in (re.split(r"  +", line.strip()) for line in text.splitlines())}


@pytest.fixture
def printed(monkeypatch, capsys):
    def run(*words):
        monkeypatch.setattr("sys.argv", ["spectaq", *map(str, words)])
        with pytest.raises(SystemExit, match=r"^0$"):
            main()
        return rows(capsys.readouterr().out)

    return run


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (9.0312, None, "×9.03"),
        (9.0312, 0.004, "×9.03"),
        (9.0312, 0.04, "×9.0"),
        (9.0312, 0.4, "×9.0 ± 0.4"),
        (9.0312, 0.97, "×9 ± 1"),
        (1234.5, 50, "×1,200"),
        (1234.5, 300, "×1,200 ± 300"),
        (0.0123, 0.004, "×0.012 ± 0.004"),
        (9.0, 6e3, "unknown"),
        (9.0, math.inf, "unknown"),
        (9.0, math.nan, "unknown"),
        (0.0, 1.0, "unknown"),
    ],
)
def test_a_gain_has_the_digits_that_its_error_leaves(value, error, text):
    assert Uncertain(value, error).as_gain("×") == text


def test_a_budget_of_rough_rates_rounds_its_gains(capsys):
    screen = screen_of(budget(0.1), capsys)
    assert "with the spectator, 330 ± 30 times longer;" in screen["Coherence time"][0]
    assert screen["As given"] == ["rate 0.012 ± 0.001; dephasing time 81; gain 41 ± 4"]
    assert screen["readout_error"][1:] == ["×7 ± 1", "0.0017 ± 0.0002", "70% ± 7%", "3 %"]


def test_a_budget_of_unknown_rates_derives_no_number_from_them(capsys):
    screen = screen_of(budget(3), capsys)
    assert screen["readout_error"] == ["unknown"] * 5
    assert screen["Coherence time"][0].startswith("unknown with the spectator;")
    for label in ("As given", "Echo instead", "Best found"):
        assert "unknown" in screen[label][0]
        assert not re.search(r"\d", screen[label][0]), label
    assert screen["Designed table"] == ["rate unknown; dephasing time unknown; 12 states"]


def test_the_plot_draws_no_bar_for_what_is_unknown():
    top, bottom = plot_budget(budget(3)).axes
    assert "unknown" in top.get_title()
    assert "with the spectator: unknown" in [text.get_text() for text in top.get_legend().texts]
    assert [text.get_text() for text in bottom.texts] == ["unknown"]
    assert [bar.get_width() for bar in bottom.patches] == [0]


def test_an_unknown_rate_has_no_inverse(printed, monkeypatch):
    result = Rate(2 * DEVICE.setup.rate_unit, 2.0, 5.0, "long-time", DEVICE.setup, [], {})
    monkeypatch.setattr("spectaq.numeric.rate", lambda *_, **__: result)
    screen = printed("rate")
    assert [screen[label][0].split(",")[0] for label in ("rate", "scaled rate", "1/rate")] == ["unknown"] * 3


@pytest.mark.parametrize("unknown", ["rate_error", "unbounded_rate_error"])
def test_a_ratio_with_an_unknown_rate_is_unknown(printed, monkeypatch, tmp_path, unknown):
    table = replace(ControllerTable(DEVICE, [{}], 0, 9.0, 1.0, []), **{unknown: 600.0})
    monkeypatch.setattr("spectaq.device.controller", lambda *_, **__: table)
    screen = printed("controller", "--out", tmp_path / "table.json")
    expected = ("unknown", "1") if unknown == "rate_error" else ("9", "unknown")
    assert screen["rate"] == [f"{expected[0]} with this table (ratio unknown)"]
    assert screen["unbounded"] == [expected[1]]
