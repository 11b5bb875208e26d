"""`budget` and `controller --policy best` on a pair of fluctuators and on Gaussian noise, from the file to the JSON."""

import json
import math

import numpy as np
import pytest

from spectaq.numeric import Setup, rate

pytestmark = pytest.mark.xdist_group("several sources")

PAIR = [
    {"kappa": 0.02, "K": 40, "gamma_up": 1, "gamma_down": 2},
    {"kappa": 0.015, "K": 15, "gamma_up": 0.7, "gamma_down": 0.4},
]
GAUSSIAN = [{"kind": "gaussian", "kappa": 0.02, "K": 3, "correlation_time": 1}]
NOISE = {"pair": PAIR, "gaussian": GAUSSIAN}


@pytest.fixture(scope="module")
def run(printed_json, tmp_path_factory):
    folder = tmp_path_factory.mktemp("devices")
    for name, noise in NOISE.items():
        tables = ("[[noise]]\n" + "".join(f"{key} = {value!r}\n" for key, value in each.items()) for each in noise)
        (folder / f"{name}.toml").write_text("\n".join(tables))
    return lambda command, name, flags="": printed_json(f"{command} '{folder / name}.toml' {flags}")


def lorentzian(source):
    """The variance of the data qubit's frequency, and the correlation time."""
    if "correlation_time" in source:
        return source["kappa"] ** 2, source["correlation_time"]
    up, down = source["gamma_up"], source["gamma_down"]
    return 4 * source["kappa"] ** 2 * up * down / (up + down) ** 2, 1 / (up + down)


def weak_echo_rate(noise, interval):
    """To second order in κ. Without pulses the interval is infinite."""
    halves = [(variance * time, interval / time / 2) for variance, time in map(lorentzian, noise)]
    return sum(free * (1 - math.tanh(half) / half) for free, half in halves)


def agrees_with_monte_carlo(setup, value, error):
    drawn = rate(Setup(**setup), "monte-carlo", 0.03)
    return abs(drawn.rate - value) < error + 4 * drawn.rate_error < 0.2 * value


def advance(source, noise, duration, random):
    """Move one source on in every shot, and return its integral."""
    total = np.zeros_like(noise)
    if "correlation_time" in source:
        step = duration / 8  # the trapezoid rule misses 1/64 of the variance that is born within a step
        kept = np.exp(-step / source["correlation_time"])
        for _ in range(8):
            total += noise * step / 2
            noise[:] = kept * noise + np.sqrt(1 - kept**2) * random.normal(size=len(noise))
            total += noise * step / 2
        return total
    moving, left = np.arange(len(noise)), duration
    while len(moving):
        stay = random.exponential(1 / np.where(noise[moving] > 0, source["gamma_down"], source["gamma_up"]))
        total[moving] += noise[moving] * np.minimum(stay, left)
        moving, left = moving[stay < left], (left - stay)[stay < left]
        noise[moving] *= -1
    return total


def driven_rate(table, sources, shots=8_000, settling=8.0, end=32.0):
    """Drive simulated noise with the table, and nothing of spectaq. Return the rate and its standard error."""
    random = np.random.default_rng(1)
    angle, following, increment, wait, reset = (
        np.array([state.get(key, table.get(key)) for state in table["states"]])
        for key in ("angle", "next", "phase", "wait", "reset_time")
    )
    noises, state = np.ones((len(sources), shots)), np.full(shots, table["start"])
    kappa, K = np.array([[each["kappa"], each["K"]] for each in sources]).T
    time, phase = np.zeros(shots), np.zeros(shots)

    def integrals(duration):
        return np.array([advance(each, noise, duration, random) for each, noise in zip(sources, noises, strict=True)])

    marks = []
    for until in (settling, end):
        while time.mean() < until:
            probed = integrals(wait[state])
            outcome = (random.random(shots) < (1 - np.cos(angle[state] - K @ probed)) / 2).astype(int)
            phase += kappa @ (probed + integrals(reset[state]) if reset.any() else probed) - increment[state, outcome]
            time += (wait + reset)[state]
            state = following[state, outcome]
        marks.append((np.log(abs(np.exp(1j * phase).reshape(40, -1).mean(axis=1))), time.mean()))
    rates = (marks[0][0] - marks[1][0]) / (marks[1][1] - marks[0][1])
    return rates.mean(), rates.std(ddof=1) / math.sqrt(len(rates))


@pytest.mark.parametrize("name", NOISE)
def test_the_budget_has_the_rates_of_monte_carlo_and_the_baselines_of_weak_coupling(run, name):
    found, noise = run("budget", name), NOISE[name]
    best, free = found["best"], weak_echo_rate(noise, math.inf)
    assert agrees_with_monte_carlo({"noise": noise}, found["rate"], found["error"])
    assert agrees_with_monte_carlo(best["setup"], best["rate"], best["rate_error"])
    assert found["best_controller"]["rate"] < 0.6 * best["rate"] < 0.6 * found["rate"]
    # The next order is (κ × the correlation time)², below 1e-3.
    assert found["uncontrolled_rate"] == pytest.approx(free, rel=1e-3)
    assert (found["gain"], found["best_gain"]) == pytest.approx((free / found["rate"], free / best["rate"]), rel=1e-3)
    assert weak_echo_rate(noise, found["echo"]["matching_interval"]) == pytest.approx(found["rate"], rel=1e-3)


def test_without_one_of_a_pair_the_other_has_its_two_level_rate(run):
    found, (first, second) = run("budget", "pair"), (rate(Setup(**each)).rate for each in PAIR)
    assert found["if_fixed"] == pytest.approx({"noise.1": second, "noise.2": first}, rel=5e-3)
    share = (1 + (first - second) / found["rate"]) / 2  # Shapley's value, for two
    assert found["shares"] == pytest.approx({"noise.1": share, "noise.2": 1 - share}, abs=2e-3)


def test_the_margin_of_a_readout_error_doubles_the_rate_of_a_pair(run):
    found = run("budget", "pair")
    setup = {"noise": PAIR, "readout_error": found["margins"]["readout_error"]}
    assert agrees_with_monte_carlo(setup, 2 * found["rate"], 2 * found["error"] + 0.06 * found["rate"])


@pytest.mark.parametrize("name", NOISE)
def test_the_best_table_achieves_its_rate_and_beats_the_best_fixed_setting(run, name, tmp_path):
    printed = run("controller", name, f"--policy best --max-states 30 --out '{tmp_path}/table.json'")
    table = json.loads((tmp_path / "table.json").read_text())
    assert table == printed
    assert 2 < len(table["states"]) <= 30
    measured, error = driven_rate(table, NOISE[name])
    assert abs(measured - table["rate"]) < 4 * error < 0.12 * table["rate"]
    assert table["rate"] < 0.6 * table["best_fixed"]["rate"]
