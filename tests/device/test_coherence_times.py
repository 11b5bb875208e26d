"""The headline of a budget, on noise that is slow, 1/f, or only partly shared."""

import json
import math
from dataclasses import replace

import mpmath
import numpy as np
import pytest
from scipy.linalg import expm

from spectaq.cli.budget_screen import print_headline
from spectaq.device import budget, controller, load
from spectaq.device.controlling.choice import Chooser
from spectaq.numeric import (
    Chain,
    Gaussian,
    InputError,
    OneOverF,
    Setup,
    Telegraph,
    coherence,
    echo_time,
    free_time,
    rate,
    uncontrolled_rate,
)
from spectaq.numeric.baselines.decay_times import Alone
from spectaq.numeric.controllers.reading import as_controller
from spectaq.numeric.design.levels.best import best_table
from spectaq.numeric.engines.runs import exponents
from spectaq.numeric.model.simpler import without_faint

pytestmark = pytest.mark.xdist_group("tracking")

DRIFT = {"kind": "gaussian", "kappa": "5 Hz", "K": "50 Hz", "correlation_time": "1 s"}
FLUX = {"kind": "1/f", "kappa": "5 kHz", "K": "150 kHz", "shortest_time": "1 us", "longest_time": "10 s"}
ATOMS = {"noise": [DRIFT | {"K": "6.75 Hz"}], "reset_time": "15 ms", "dephasing": "136 ms", "data_dephasing": "678 ms"}


@pytest.fixture
def brief_finals(monkeypatch):
    """Fewer runs to rank trackers that are nearly alike. The time that is reported keeps all of its own."""
    monkeypatch.setattr("spectaq.numeric.design.tracker.search._FINALS", {"work": 10**7, "most_runs": 1024, "seed": 2})


@pytest.mark.parametrize("exponent", [0, 1, 1.7])
def test_one_over_f_decay_is_the_integral_over_its_rates(exponent):
    alone, time = Alone.of(Setup(noise=[OneOverF(2, 1, 1e-3, 1e2, exponent)])), 0.7

    def mean(shape):
        edges = mpmath.linspace(math.log(1e-2), math.log(1e3), 12)
        weighted = mpmath.quad(lambda u: mpmath.exp((1 - exponent) * u) * shape(time * mpmath.exp(u)), edges)
        return float(weighted / mpmath.quad(lambda u: mpmath.exp((1 - exponent) * u), edges)) * (2 * time) ** 2

    with mpmath.workdps(30):
        assert alone.free(time) == pytest.approx(mean(lambda x: (x - 1 + mpmath.exp(-x)) / x**2), rel=1e-10)
        echo = mean(lambda x: (x - 3 + 4 * mpmath.exp(-x / 2) - mpmath.exp(-x)) / x**2)
        assert alone.echo(time) == pytest.approx(echo, rel=1e-10)


@pytest.mark.parametrize("count", [3, 14])
def test_a_chains_echo_is_the_product_of_two_half_maps(count):
    random = np.random.default_rng(count)
    rates, levels = random.uniform(0.1, 1, (count, count)) * (1 - np.eye(count)), random.normal(size=count)
    flips = rates.T - np.diag(rates.sum(axis=1))
    there, back = (expm((flips + sign * 3j * np.diag(levels)) * 0.4) for sign in (1, -1))
    expected = abs((back @ there @ expm(flips * 1e3)[:, 0]).sum())
    assert Alone.of(Setup(noise=[Chain(3, 1, levels, rates)])).echo(0.8) == pytest.approx(-math.log(expected), rel=1e-8)


def test_a_beating_signal_counts_its_first_fall():
    assert free_time(Setup(1e6, 1e7, 1e-3, 1e-3)) == pytest.approx(math.acos(1 / math.e) / 1e6)
    # Its dips only reach 0.6, so it is at a dip, long after the first, that the rest of the decay takes it to 1/e.
    lopsided = Setup(kappa=100, K=1, gamma_up=4e-6, gamma_down=1e-6, data_dephasing=1)
    times = np.linspace(0, 1, 2_000_001)
    left = abs(0.8 + 0.2 * np.exp(200j * times)) * np.exp(-times)
    assert free_time(lopsided) == pytest.approx(times[np.argmax(left < 1 / math.e)], rel=1e-4)


def test_fast_beats_count_where_their_dips_first_coincide():
    sources, times = [(3e4, 0.1, 1.2), (7.1e3, 0.2, 3)], np.linspace(0.15, 0.25, 200_001)
    left = np.exp(-3 * times)
    for kappa, up, down in sources:
        mean, root = (up + down) / 2, np.sqrt((up + down) ** 2 / 4 - kappa**2 + 1j * kappa * (up - down))
        tilt = (mean + 1j * kappa * (up - down) / (up + down)) / root
        left *= abs(np.exp(-mean * times) * (np.cosh(root * times) + tilt * np.sinh(root * times)))
    setup = Setup(noise=[Telegraph(kappa, 1, up, down) for kappa, up, down in sources], data_dephasing=3)
    assert free_time(setup) == pytest.approx(times[np.argmax(left < 1 / math.e)], abs=times[1] - times[0])


def test_a_rate_tells_a_time_with_its_error_but_not_in_a_run_shorter_than_a_step():
    chooser = Chooser(load(kappa=3, K=100, gamma_up=1, gamma_down=1))
    found = chooser.of_moaaar(chooser.setup, None)[0]
    assert found.value == pytest.approx(1 / rate(chooser.setup).rate, rel=1e-3)
    sluggish = Chooser(load(kappa=300, K=1000, gamma_up=0.1, gamma_down=0.1, reset_time=1, data_dephasing=10))
    assert sluggish.of_moaaar(sluggish.setup, None) == []


def test_a_fix_never_loses_the_controller_that_was_found():
    device = load(kappa=30, K=300, gamma_up=1, gamma_down=2, dephasing=20)
    chooser = Chooser(device)
    found = chooser.of_table(controller(device, max_states=8), None)[0]
    assert Chooser(load(kappa=30, K=300, gamma_up=1, gamma_down=2)).of_other(found)[0].value > found.value
    assert Chooser(load(kappa=30, K=300, gamma_up=1, gamma_down=2, reset_time=1)).of_other(found) == []


def test_levels_that_a_table_confuses_beat_long_before_its_rate_acts():
    device = load(kappa=1e5, K=1, gamma_up=1, gamma_down=1)
    found = Chooser(device).of_table(controller(device, max_states=8, rtol=0.01), None)[0]
    # With a belief of ±z, C² = cos²(κt) + z² sin²(κt) until the first reading: it is least at κt = π/2.
    assert math.acos(1 / math.e) < 1e5 * found.value < math.pi / 2


def test_a_spectator_that_feels_next_to_nothing_gains_nothing(brief_finals):
    assert budget(Setup(noise=[Gaussian(1e4, 1e-18, 1)]), quick=True).time_gain < 1.01


def test_dozens_of_fluctuators_need_no_levels(brief_finals):
    sources = [Telegraph(0.1, (-1) ** n * 3, rate, rate) for n, rate in enumerate(np.geomspace(1e-5, 1e-3, 30))]
    result = budget(Setup(noise=sources))
    assert result.rate is None
    assert "no long-time rates, since noise.9 brings the joint levels to 512" in result.warnings[0]
    assert result.coherence_times["free"] == pytest.approx(math.acos(math.exp(-1 / 30)) / 0.1, rel=2e-3)
    assert result.time_gain < 1.1  # the two qubits' shifts are all but uncorrelated


def test_a_source_with_no_K_multiplies_the_coherence_by_its_free_decay():
    flat, private = {"kappa": 0.2, "K": 100, "gamma_up": 1, "gamma_down": 1}, OneOverF(0.1, 0, 0.01, 10)
    whole, own, alone = Setup(**flat, noise=[private]), Setup(**flat), Setup(noise=[private])
    assert rate(whole).rate == pytest.approx(rate(own).rate + uncontrolled_rate(alone), rel=1e-12)
    curve, seen = coherence(whole, 6), coherence(own, 6)
    left = (1 - seen.decoherence[-1]) * math.exp(-Alone.of(alone).free(seen.time[-1]))
    assert curve.decoherence[-1] == pytest.approx(1 - left, rel=1e-8)
    assert budget(alone, quick=True).time_gain == 1


@pytest.mark.parametrize(("kappa", "K"), [(-0.2, 100), (0.2, -100), (-0.2, -100)])
def test_the_signs_of_one_source_change_nothing(kappa, K):
    found, usual = rate(Setup(noise=[Telegraph(kappa, K, 1, 2)])), rate(Setup(0.2, 100, 1, 2))
    assert abs(found.rate - usual.rate) < 3 * found.rate_error + 1e-3 * usual.rate


@pytest.fixture(scope="module")
def drift():
    return budget(load(noise=[DRIFT]), quick=True, run_time="30 ms")


def test_slow_noise_is_told_by_its_times_not_its_rates(drift):
    times, kappa = drift.coherence_times, math.tau * 5
    assert kappa**2 * (times["free"] + math.expm1(-times["free"])) == pytest.approx(1, rel=1e-9)
    assert times["echo"] == echo_time(drift.setup) == pytest.approx(0.23678, rel=1e-4)
    assert 35 < drift.time_gain < 42
    assert drift.as_json()["best_settings"]["controller"] == "tracker"


def test_a_short_run_gets_a_controller_of_its_own(drift):
    at, long_run = drift.at_run_time, controller(drift.device, policy="tracker")
    assert at["free"] == pytest.approx(-math.expm1(-((math.tau * 5) ** 2) * (0.03 + math.expm1(-0.03))), rel=1e-9)
    assert drift.curves("30 ms").decoherence[-1] == pytest.approx(at["spectator"], abs=4 * at["spectator_error"])
    assert at["spectator"] < 0.95 * coherence(drift.setup, until=0.03, controller=long_run).decoherence[-1]


def test_the_spectator_cannot_outlast_what_it_does_not_feel(root, brief_finals):
    result = budget(root / "tests/data/device_v3.toml")
    ceiling = free_time(load(noise=[FLUX | {"kappa": "-1 kHz", "K": 0}]).setup)
    assert 0.85 * ceiling < result.coherence_times["spectator"] < ceiling
    assert result.time_if_fixed["noise.1"] == pytest.approx(ceiling)
    assert next(iter(result.time_if_fixed)) == "noise.2"
    assert [result.as_json()[key] for key in ("rate", "gain", "best", "uncontrolled_rate", "margins")] == [None] * 5


@pytest.mark.parametrize("K", [0.006, 20])
def test_a_burst_costs_only_its_own_decay(brief_finals, K):
    burst = Telegraph(kappa=30, K=K, gamma_up=0.1, gamma_down=6)
    result = budget(Setup(noise=[Gaussian(0.3, 300, 1), burst]), quick=True)
    time, error = result.headline.chosen[1:3]
    assert abs(time - free_time(Setup(noise=[burst]))) < 3 * error < 0.1 * time


def test_a_faint_source_counts_as_unseen_only_if_the_tracker_leaves_it_alone(drift):
    tracker, slow = drift.headline.chosen.controller, Gaussian(math.tau * 5, math.tau * 50, 1)

    def exponent(*others, until=1e4):
        return exponents(Setup(noise=[slow, *others]), tracker, [until], work=10**7, most_runs=2048)[0].exponent

    rare = Telegraph(kappa=30, K=0.01, gamma_up=1e-3, gamma_down=1e-1)
    assert exponent(rare) - exponent() == pytest.approx(Alone.of(Setup(noise=[rare])).free(1e4), rel=1e-6)
    # This one has the drift's own κ/K, so the tracker corrects it too.
    assert without_faint(Setup(noise=[slow, Telegraph(0.1, 1, 1, 1)]), 0.01, tracker.response / 0.005).sources[1].K
    flat = load(kappa="5 Hz", K="1 mHz", gamma_up="1 mHz", gamma_down="1 Hz", noise=[DRIFT]).setup
    assert without_faint(flat, 0.01).unseen.sources == [replace(flat.sources[0], K=0)]


def test_a_rare_jump_is_not_continued_as_a_drift(drift):
    tracker, slow = drift.headline.chosen.controller, Gaussian(1e-3, math.tau * 50, 1)
    tracker = replace(tracker, phase=0 * tracker.phase, phase_kick=0 * tracker.phase_kick)
    rare = Telegraph(kappa=1, K=10, gamma_up=1e-4, gamma_down=1e-2)  # too large to count as faint
    found = exponents(Setup(noise=[slow, rare]), tracker, [1e3], work=10**7, most_runs=32_768)[0]
    exact = Alone.of(Setup(noise=[slow, rare])).free(1e3)  # since nothing is corrected
    assert abs(found.exponent - exact) < 2 * found.error < 20 * exact


def test_levels_that_mix_within_a_wait_act_as_their_mean():
    stiff = Chain(1, 100, [1, 0, -1], [[0, 1e7, 0], [1e7, 0, 1e-3], [0, 1e-3, 0]])
    mean = Setup(noise=[stiff]).sources[0].averaged()
    assert mean.levels == pytest.approx((0.5, -1))
    assert np.array(mean.rates) == pytest.approx(np.array([[0, 5e-4], [1e-3, 0]]))
    setup, for_mean = Setup(noise=[stiff]), controller(Setup(noise=[mean]), policy="best", max_states=8)
    found = best_table(setup, True, setup, math.inf, quick=True, max_states=8)
    assert for_mean.rate < found.rate < 1.05 * rate(setup, controller=for_mean).rate


def test_a_rate_warns_of_slow_noise_that_no_engine_sees():
    slow, seen = Gaussian(1e-3, 0, 1e6), Telegraph(1, 100, 1, 1)
    mix = Setup(noise=[seen, slow])
    for result in (rate(mix), rate(Setup(noise=[slow])), controller(mix, max_states=8)):
        assert sum("1/rate is not the coherence time" in each for each in result.warnings) == 1
    for harmless in (Gaussian(0.01, 0, 1), Gaussian(1e-9, 0, 1e6)):
        assert rate(Setup(noise=[seen, harmless])).warnings == []


@pytest.mark.parametrize("kind", ["tracker", "tracker on jumps", "table"])
def test_a_very_short_run_loses_as_the_square_of_its_length(drift, kind):
    jumps, running = Setup(30, 300, 1, 2), drift.headline.chosen.controller
    if kind == "table":
        running = as_controller(controller(jumps, max_states=8), jumps)
    setup, times = drift.setup if kind == "tracker" else jumps, [1e-20, 1e-10, 1e-7]
    *short, usual = np.array([each.exponent for each in exponents(setup, running, times)]) / np.square(times)
    assert short == pytest.approx([usual, usual], rel=1e-3)


def test_the_screen_names_both_controllers_and_rules_out_only_what_it_can(drift, capsys):
    print_headline(drift.headline)
    shown = capsys.readouterr().out
    assert "for the coherence time, a tracker" in shown
    assert "for the run" in shown
    assert "in this run, one echo pulse" in shown
    lost = dict.fromkeys(("free", "echo", "spectator"), 1.0) | {"spectator_error": 0.0}
    print_headline(replace(drift.headline, echo=10.0, at_run_time=lost))
    assert "in coherence time, one echo pulse" in capsys.readouterr().out
    print_headline(budget(Setup(noise=[Gaussian(5, 0, 1), Gaussian(0, 50, 1)]), quick=True).headline)
    shown = capsys.readouterr().out
    assert "no gain" in shown
    assert "controller" not in shown


def test_nothing_is_sought_for_rates_that_mean_nothing(brief_finals):
    result = budget(Setup(noise=[Gaussian(10, 1, 1)]))
    assert [name for name, margin in result.margins.items() if margin is not None] == ["data_dephasing"]
    assert {"reset_time", "noise.1"} <= set(result.margins)
    assert result.best_controller is None
    assert any("no margins, fixed settings or table were sought" in each for each in result.warnings)


def test_fast_noise_keeps_moaaar_and_its_time_is_one_over_the_rate():
    result = budget(Setup(0.2, 100, 1, 1), quick=True)
    assert result.as_json()["best_settings"]["controller"] == "moaaar"
    assert result.coherence_times["spectator"] == pytest.approx(1 / rate(result.setup).rate, rel=1e-3)


def test_the_screen_says_when_an_echo_does_better(spectaq, tmp_path):
    flags = [
        word for name, value in ATOMS.items() if name != "noise" for word in (f"--{name.replace('_', '-')}", value)
    ]
    table = "".join(f'{key} = "{value}"\n' for key, value in ATOMS["noise"][0].items())
    (tmp_path / "atoms.toml").write_text(f"[[noise]]\n{table}")
    shown = spectaq("budget", "atoms.toml", *flags, "--quick", "--plot", "b.svg").stdout
    assert shown.startswith("Coherence time")
    assert "Echo is better" in shown
    assert "rate" not in shown
    assert all(words in (tmp_path / "b.svg").read_text() for words in ("alone", "with one echo", "with the spectator"))
    curve = json.loads(spectaq("coherence", "atoms.toml", *flags, "--until", "100ms", "--json").stdout)
    assert curve["echo"][-1] < curve["decoherence"][-1] < curve["free"][-1]


def test_a_margin_that_the_papers_rule_sets_is_named():
    result = budget(Setup(0.2, 100, 1, 1))
    assert result.margins_by_rule == ["dead_time"]
    margin = result.margins["dead_time"]
    assert rate(Setup(0.2, 100, 1, 1, reset_time=margin - result.setup.wait)).rate < 1.8 * result.rate


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("exponent = 2.5", "line 7: noise.1.exponent = 2.5: it must lie between 0 and 2"),
        ('exponent = "1 s"', "line 7: .*wrong dimension"),
        ("correlation_time = 1", 'line 7: noise.1: correlation_time belongs to kind = "gaussian"'),
    ],
)
def test_a_bad_value_is_refused_with_its_line(tmp_path, line, message):
    (tmp_path / "d.toml").write_text("[[noise]]\n" + "".join(f'{k} = "{v}"\n' for k, v in FLUX.items()) + line)
    with pytest.raises(InputError, match=message):
        load(tmp_path / "d.toml")


def test_what_cannot_be_answered_is_refused():
    with pytest.raises(InputError, match="longer than shortest_time"):
        load(noise=[FLUX | {"longest_time": "1 ns"}])
    with pytest.raises(InputError, match=r"^every method .*--policy tracker"):
        rate(load(noise=[FLUX]).setup)
    with pytest.raises(InputError, match="nothing dephases"):
        budget(Setup(noise=[Gaussian(0, 1, 1)]))
    with pytest.raises(InputError, match=r"^run_time = .*must have a unit"):
        budget(load(noise=[DRIFT]), run_time="3")
