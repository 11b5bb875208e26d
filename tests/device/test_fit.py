"""`fit` on simulated records, against the truth and against hmmlearn."""

import json
import subprocess
import sys
import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy.linalg import expm, logm, toeplitz
from scipy.signal import lfilter

from spectaq.device import fit, load
from spectaq.numeric import InputError
from spectaq.report.plots import plot_fit

pytestmark = pytest.mark.xdist_group("fit")  # the kernels are compiled once

N = 12_000
RATES = {"gamma_up": 0.01, "gamma_down": 0.03}
SLOW = {"gamma_up": 0.002, "gamma_down": 0.004}
LADDER = [[0, 0.01, 0], [0.015, 0, 0.02], [0, 0.03, 0]]


def seeded(seed=0):
    return np.random.default_rng(seed)


def levels_at(times, rates, random):
    """The level of a Markov chain at these times, from exact jumps. `rates` lead from the row to the column."""
    rates = np.array(rates, float)
    leaving = rates.sum(axis=1)
    balance = np.vstack([(rates - np.diag(leaving)).T, np.ones(len(rates))])
    steady = np.linalg.lstsq(balance, np.eye(len(rates) + 1)[-1])[0]
    ends, onward = [times[0]], (rates / leaving[:, None]).cumsum(axis=1)
    levels = [int(np.searchsorted(steady.cumsum(), random.random()))]
    while ends[-1] <= times[-1]:
        ends.append(ends[-1] + random.exponential(1 / leaving[levels[-1]]))
        levels.append(int(np.searchsorted(onward[levels[-1]], random.random())))
    return np.array(levels)[np.searchsorted(ends, times, side="right") - 1]


def telegraph(count, up, down, random):
    return levels_at(np.arange(count), [[0, up], [down, 0]], random)


def misread(level, false_click, missed_click, random):
    return level ^ (random.random(len(level)) < np.where(level, missed_click, false_click))


def correlated(count, time, random):
    """An Ornstein–Uhlenbeck process of variance 1, with this correlation time in samples."""
    kept = np.exp(-1 / time)
    kicks = random.normal(size=count) * np.sqrt(1 - kept**2)
    return lfilter([1], [1, -kept], kicks, zi=[kept * random.normal()])[0]


def trace(random, noise=0.4, count=N):
    return telegraph(count, *RATES.values(), random) + noise * random.normal(size=count)


def shots(random):
    return misread(telegraph(N, *RATES.values(), random), 0.05, 0.12, random)


def unreset(random):
    flips = misread(telegraph(N, *RATES.values(), random), 0.03, 0.08, random)
    return misread(np.cumsum(flips) % 2, 0.01, 0.01, random)


def filtered(random):
    return lfilter([0.2], [1, -0.8], telegraph(4 * N, *SLOW.values(), random) + 0.9 * random.normal(size=4 * N))


def scores(found, truth):
    return np.array([(found.values[name] - value) / found.errors[name] for name, value in truth.items()])


def assert_right(found, truth):
    assert abs(scores(found, truth)).max() < 3
    assert all(found.errors[name] < 0.25 * value for name, value in truth.items())
    assert found.warnings == []


@pytest.mark.parametrize(
    ("record", "options", "truth"),
    [
        (shots, {}, RATES | {"false_click": 0.05, "missed_click": 0.12}),
        (trace, {}, RATES | {"amplitude": 0.5}),
        (
            lambda random: 7 + 2 * correlated(4000, 20, random) + random.normal(size=4000),
            {"kind": "gaussian"},
            {"correlation_time": 20, "rms": 2, "noise": 1},
        ),
    ],
    ids=["shots", "trace", "gaussian"],
)
def test_the_errors_are_standard_errors(record, options, truth):
    found = np.array([scores(fit(record(seeded(seed)), interval=1, **options), truth) for seed in range(30)])
    assert 0.88 <= (abs(found) < 2).mean() < 1
    assert 0.8 < found.std() < 1.2


def test_shots_agree_with_hmmlearn():
    from hmmlearn.hmm import CategoricalHMM

    values = shots(seeded())
    theirs = CategoricalHMM(2, n_iter=200, tol=1e-5, init_params="", params="te", implementation="scaling")
    theirs.startprob_, theirs.transmat_ = [0.75, 0.25], [[0.99, 0.01], [0.03, 0.97]]
    theirs.emissionprob_ = [[0.9, 0.1], [0.1, 0.9]]
    theirs.fit(values[:, None])
    ours, rates = fit(values, interval=1), logm(theirs.transmat_)
    expected = [rates[0, 1], rates[1, 0], theirs.emissionprob_[0, 1], theirs.emissionprob_[1, 0]]
    assert list(ours.values.values()) == pytest.approx(expected, rel=0.01)
    assert ours.log_likelihood == pytest.approx(theirs.score(values[:, None]), abs=0.1)


def test_a_chain_agrees_with_hmmlearn():
    from hmmlearn.hmm import GaussianHMM

    random = seeded()
    values = (3 * levels_at(np.arange(N), LADDER, random) + random.normal(size=N) - 40)[:, None]
    theirs = GaussianHMM(3, n_iter=200, tol=1e-4, init_params="", params="tmc", implementation="scaling")
    theirs.startprob_, theirs.transmat_ = [0.5, 0.3, 0.2], np.eye(3) * 0.97 + 0.01
    theirs.means_, theirs.covars_ = [[-40], [-37], [-34]], np.ones((3, 1))
    ours, _ = fit(values[:, 0], interval=1, levels=3), theirs.fit(values)
    rates = np.array(ours.values["rates"])
    # Its chances of a step are free, and so may give a skipped level less than any rates would.
    assert expm(rates - np.diag(rates.sum(axis=1))) == pytest.approx(theirs.transmat_, abs=5e-4)
    assert ours.levels == pytest.approx(theirs.means_[:, 0], abs=2e-3)
    assert ours.log_likelihood == pytest.approx(theirs.score(values), abs=0.5)


def test_a_drift_has_the_likelihood_of_its_covariance_matrix():
    random = seeded()
    values = correlated(300, 8, random) + 0.5 * random.normal(size=300)
    found = fit(values, interval=1, kind="gaussian")
    time, size, noise = (found.values[name] for name in ("correlation_time", "rms", "noise"))
    covariance = size**2 * toeplitz(np.exp(-np.arange(300) / time)) + noise**2 * np.eye(300)
    left, inverse = values - found.levels[0], np.linalg.inv(covariance)
    twice = left @ inverse @ left + np.linalg.slogdet(covariance)[1] + np.log(inverse.sum()) + 299 * np.log(2 * np.pi)
    assert found.errors["levels"] == pytest.approx([inverse.sum() ** -0.5])
    assert found.log_likelihood == pytest.approx(-twice / 2, rel=1e-9)


def test_filtered_noise_is_not_taken_for_jumps():
    from hmmlearn.hmm import GaussianHMM

    values = filtered(seeded())
    plain = GaussianHMM(2, n_iter=20, random_state=0, implementation="scaling").fit(values[:, None])
    assert 1 - plain.transmat_.diagonal().max() > 2 * SLOW["gamma_up"]
    found = fit(values, interval=1)
    assert_right(found, SLOW)
    assert found.values["amplitude"] == pytest.approx(0.5, rel=0.02)
    assert any("correlated" in note for note in found.notes)


def test_jumps_as_quick_as_the_samples_are_counted_in_continuous_time():
    random = seeded()
    values = telegraph(N, 0.3, 0.5, random) + 0.15 * random.normal(size=N)
    assert_right(fit(values, interval=1), {"gamma_up": 0.3, "gamma_down": 0.5})


def test_uneven_times_and_a_gap():
    random = seeded()
    times = random.exponential(1, N).cumsum() + 5000 * (np.arange(N) > N / 2)
    values = levels_at(times, [[0, 0.01], [0.03, 0]], random) + 0.4 * random.normal(size=N)
    assert_right(fit(pd.DataFrame({"time": times, "signal": values})), RATES)


def test_short_runs_are_not_joined():
    random = seeded()
    runs = [trace(random, count=25) for _ in range(500)]
    table = pd.DataFrame({"run": np.repeat(np.arange(500), 25), "signal": np.concatenate(runs)})
    assert_right(fit(table, interval=1), RATES)
    assert fit(np.concatenate(runs), interval=1).values["gamma_up"] > 1.5 * RATES["gamma_up"]


def test_outliers():
    random = seeded()
    values = np.where(random.random(N) < 0.01, 30 * random.normal(size=N), trace(random))
    assert_right(fit(values, interval=1), RATES | {"amplitude": 0.5})


@pytest.mark.parametrize("mark", [-99, 9.9e37])
def test_marks_of_failed_readings_are_gaps(mark):
    random = seeded()
    for values in (trace(random), shots(random)):
        is_lost = random.random(N) < 0.03
        found, expected = (fit(np.where(is_lost, each, values), interval=1) for each in (mark, np.nan))
        assert found.values == pytest.approx(expected.values)
        assert [warning.split()[-1] for warning in found.warnings] == [str(is_lost.sum())]


def test_a_rare_level_far_beyond_the_noise_is_no_failed_reading():
    random = seeded()
    values = telegraph(N, 0.004, 0.1, random) + 0.001 * random.normal(size=N)
    assert_right(fit(values, interval=1), {"gamma_up": 0.004, "gamma_down": 0.1, "amplitude": 0.5})


@pytest.mark.parametrize("baseline", [np.linspace(0, 4, N), np.repeat([0, 2, -1, 1], N // 4)], ids=["ramp", "steps"])
def test_a_baseline_does_not_lengthen_the_correlation_time(baseline):
    random = seeded()
    values = correlated(N, 20, random) + 0.3 * random.normal(size=N) + baseline
    found = fit(np.split(values, 4), interval=1, kind="gaussian")
    assert abs(scores(found, {"correlation_time": 20, "rms": 1})).max() < 3
    assert ["baseline" in warning for warning in found.warnings] == [True]


def test_a_baseline_that_drifts_further_than_the_levels_lie_apart():
    found = fit(trace(seeded(), 0.25) + np.linspace(0, 2, N) + 0.5 * np.sin(np.arange(N) / 1500), interval=1)
    assert_right(found, RATES | {"amplitude": 0.5})
    assert any("baseline" in note for note in found.notes)


def test_runs_with_their_own_offsets():
    random = seeded()
    assert_right(fit([run + 3 * random.normal() for run in np.split(trace(random, 0.15), 6)], interval=1), RATES)


def test_a_baseline_that_wanders():
    random = seeded()
    assert_right(fit(trace(random, 0.15) + 0.008 * random.normal(size=N).cumsum(), interval=1), RATES)


def test_samples_that_average_over_jumps():
    random = seeded()
    values = telegraph(10 * N, 0.002, 0.005, random).reshape(N, 10).mean(axis=1) + 0.03 * random.normal(size=N)
    assert_right(fit(values, interval=1), {"gamma_up": 0.02, "gamma_down": 0.05, "amplitude": 0.5})


def test_a_rare_level_is_not_taken_for_outliers():
    random = seeded()
    values = telegraph(4 * N, 0.001, 0.2, random) + 0.1 * random.normal(size=4 * N)
    assert_right(fit(values, interval=1), {"gamma_up": 0.001, "gamma_down": 0.2, "amplitude": 0.5})


def test_photon_counts_and_a_stray_shot():
    random = seeded()
    counts = random.poisson(np.where(telegraph(N, *RATES.values(), random), 1, 0.1))
    assert_right(fit(counts, interval=1), RATES | {"false_click": 1 - np.exp(-0.1), "missed_click": np.exp(-1)})
    assert_right(fit(np.append(shots(random), -1), interval=1), RATES | {"false_click": 0.05})


def test_white_noise_that_is_hard_to_tell_from_a_quick_drift_widens_the_errors():
    random = seeded()
    found = fit(correlated(N, 0.5, random) + 0.3 * random.normal(size=N), interval=1, kind="gaussian")
    assert abs(scores(found, {"rms": 1, "noise": 0.3})).max() < 3
    assert found.errors["rms"] > 0.03


def test_a_power_law_with_no_aliasing():
    random, frequencies = seeded(), np.fft.rfftfreq(4 * N)[1:]
    values = np.fft.irfft(np.r_[0, frequencies**-0.5 * (random.normal(size=(2 * N, 2)) @ [1, 1j])])[:N]
    assert_right(fit(values / values.std() + 0.3 * random.normal(size=N), interval=1, kind="1/f"), {"exponent": 1})


def test_a_given_readout_error_replaces_both_fitted_ones():
    assert fit(shots(seeded()), interval=1).device(kappa=1, K=9, readout_error=0.2).setup.clicks == (0.2, 0.2)


def test_shots_without_a_reset():
    values = unreset(seeded())
    assert_right(fit(values, interval=1, reset=False), RATES | {"false_click": 0.0394, "missed_click": 0.0884})
    assert any("--no-reset" in warning for warning in fit(values, interval=1).warnings)


def test_without_a_reset_the_level_is_followed_across_missing_shots():
    values = unreset(seeded())
    found = fit(np.where(np.arange(N) % 10, values, np.nan), interval=1, reset=False)
    assert abs(scores(found, RATES)).max() < 3
    assert found.errors["gamma_up"] < 1.15 * fit(values, interval=1, reset=False).errors["gamma_up"]
    assert len(found.warnings) == 1  # which counts the gaps


@pytest.mark.parametrize("exponent", [0.7, 1.2])
def test_one_over_f(exponent):
    random, times = seeded(), np.geomspace(1, N, 61)[1::2]
    powers = times ** (exponent - 1) / (times ** (exponent - 1)).sum()
    values = sum(power**0.5 * correlated(N, time, random) for power, time in zip(powers, times, strict=True))
    assert_right(fit(values + 0.1 * random.normal(size=N), interval=1, kind="1/f"), {"exponent": exponent, "rms": 1})


def test_units_and_offsets_change_nothing_but_the_units():
    values = trace(seeded())
    plain, other = fit(values, interval=1), fit(5e-9 - 2e-12 * values, interval="4 us")
    assert 4e-6 * other.values["gamma_down"] == pytest.approx(plain.values["gamma_up"], rel=5e-3)
    assert other.errors["amplitude"] == pytest.approx(2e-12 * plain.errors["amplitude"], rel=0.01)


def with_a_hidden_level(random):
    return levels_at(np.arange(N), [[0, 0.002, 0], [0.002, 0, 0.1], [0, 0.05, 0]], random) // 2


@pytest.mark.parametrize(
    ("record", "options", "words"),
    [
        (lambda random: random.normal(size=N), {}, "no second level"),
        (lambda random: random.random(N) < 0.2, {}, "no second level"),
        (lambda random: correlated(N, 30, random), {}, "no second level"),
        (lambda random: random.normal(size=N) + np.linspace(0, 5, N), {}, "no second level"),
        (lambda random: random.normal(size=N), {"kind": "gaussian"}, "no drift"),
        (lambda random: telegraph(N, 4e-4, 4e-4, random) + 0.3 * random.normal(size=N), {}, "too few jumps"),
        (lambda random: levels_at(np.arange(N), LADDER, random) + 0.2 * random.normal(size=N), {}, "--levels 3"),
        (lambda random: misread(with_a_hidden_level(random), 0.05, 0.05, random), {}, "not exponential"),
        (lambda random: np.arange(N) // 50 % 2 + 0.1 * random.normal(size=N), {}, "periodic"),
        (lambda random: np.where(random.random(N) < 0.03, -1, shots(random)), {}, "failed shot"),
        (
            lambda random: np.r_[shots(random), misread(telegraph(N, 0.025, 0.075, random), 0.05, 0.12, random)],
            {},
            "rates change",
        ),
        (lambda random: trace(random, count=3000), {"levels": 3}, "one level fewer"),
        (lambda random: trace(random, 0.1), {"kind": "gaussian"}, "not Gaussian"),
        (lambda random: correlated(N, 5000, random), {"kind": "gaussian"}, "lasts only"),
    ],
)
def test_what_cannot_be_believed_has_a_warning(record, options, words):
    assert any(words in warning for warning in fit(record(seeded()), interval=1, **options).warnings)


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        (np.ones(100), {}, "every sample is 1"),
        (np.arange(10) % 3, {}, "10 samples"),
        (trace(seeded()), {"levels": 7}, "levels"),
        (trace(seeded()), {"kind": "pink"}, "pink"),
        (trace(seeded()), {"reset": False}, "single shots"),
        (trace(seeded()), {"unit": "mV"}, "frequency"),
        (trace(seeded()), {"unit": "kHz"}, "need a unit"),
        (shots(seeded()), {"levels": 3}, "only two levels"),
    ],
)
def test_bad_input_names_its_cause(values, options, words):
    with pytest.raises(InputError, match=words):
        fit(values, interval=1, **options)


@pytest.mark.parametrize(
    ("record", "flags", "fitted"),
    [
        (shots, ["--K", "100 kHz"], ["gamma_up", "gamma_down", "false_click", "missed_click"]),
        (lambda random: 200 * trace(random), ["--unit", "kHz"], ["K", "gamma_up", "gamma_down"]),
        (
            lambda random: 100 * levels_at(np.arange(N), LADDER, random) + 25 * random.normal(size=N),
            ["--unit", "kHz", "--levels", "3"],
            ["K", "rates", "levels"],
        ),
        (
            lambda random: 100 * correlated(N, 30, random),
            ["--unit", "kHz", "--kind", "gaussian"],
            ["K", "correlation_time"],
        ),
        (lambda random: 100 * correlated(N, 30, random), ["--unit", "kHz", "--kind", "1/f"], ["K", "exponent"]),
    ],
    ids=["shots", "telegraph", "chain", "gaussian", "one_over_f"],
)
def test_the_device_file_has_the_fit_with_its_errors(spectaq, tmp_path, record, flags, fitted):
    np.save(tmp_path / "a\nK = 1.npy", record(seeded()))
    words = ["--interval", "10 us", "--kappa", "1 kHz", "--out", "device.toml", "--json"]
    printed = json.loads(spectaq("fit", "a\nK = 1.npy", *words, *flags).stdout)
    text, setup = (tmp_path / "device.toml").read_text("utf-8"), load(tmp_path / "device.toml").setup
    assert sorted(line.split()[0] for line in text.splitlines() if "# +/- " in line) == sorted(fitted)
    source = setup.noise[0] if "noise" in tomllib.loads(text) else setup
    for name in set(fitted) - {"levels"}:
        assert np.array(getattr(source, name), float) == pytest.approx(np.array(printed[name]), rel=1e-7)
    assert "1/f" in flags or float(source.K) == pytest.approx(2e5 * np.pi, rel=0.1)


def test_the_record_is_never_replaced(spectaq, tmp_path):
    np.savetxt(record := tmp_path / "record.csv", shots(seeded()))
    (tmp_path / "link.toml").symlink_to(record)
    before = record.read_bytes()
    for out in ("record.csv", "link.toml"):
        done = spectaq("fit", record, "--interval", 1, "--kappa", 1, "--K", 9, "--out", out, status=2)
        assert "would replace the record" in done.stderr
    assert record.read_bytes() == before
    assert "--kappa and --K" in spectaq("fit", record, "--interval", 1, "--out", "new.toml", status=2).stderr


def test_a_unit_that_contradicts_the_record_is_refused():
    def in_kilohertz(stated):
        return fit(pd.DataFrame({f"f01 ({stated})": trace(seeded(), count=4000)}), interval="1 s", unit="kHz")

    for stated in ("GHz", "MHZ"):
        with pytest.raises(InputError, match=f"in {stated}"):
            in_kilohertz(stated)
    assert in_kilohertz("KHz").warnings == []
    assert "in mV" in in_kilohertz("mV").warnings[0]


def test_no_device_is_written_from_no_noise(tmp_path):
    with pytest.raises(InputError, match="no noise"):
        fit(seeded().random(N) < 0.2, interval=1).save(tmp_path / "device.toml", kappa=1, K=9)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("kind", "panels"), [("telegraph", 3), ("gaussian", 2)])
def test_the_plotted_spectrum_follows_the_fit(kind, panels):
    figure = plot_fit(fit(trace(seeded()), interval="1 us", kind=kind))
    assert len(figure.axes) == panels
    spectrum = next(axes for axes in figure.axes if axes.get_title() == "Spectrum")
    measured, model = (line.get_ydata()[-15:] for line in spectrum.lines)
    assert measured == pytest.approx(model, rel=0.5)


def test_other_commands_do_not_load_its_libraries():
    code = "import sys, spectaq.cli, spectaq.device; print(*{'h5py', 'numba', 'pandas', 'scipy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "\n"


@pytest.mark.parametrize("outliers", [0, 12])
def test_the_errors_from_a_part_of_a_long_record_are_those_of_the_whole(monkeypatch, outliers):
    values = trace(seeded(), 0.8, 300_000)
    values[20_000 : 20_000 + 100 * outliers : 100] = 8  # between the pieces of that part
    quick = fit(values, interval=1)
    monkeypatch.setattr("spectaq.device.fitting.hidden_chain._from_a_part", lambda *_: None)
    whole = fit(values, interval=1)
    assert quick.log_likelihood == pytest.approx(whole.log_likelihood, abs=3)
    assert quick.notes == whole.notes
    assert outliers or quick.errors["gamma_up"] != whole.errors["gamma_up"]
    for name in ("gamma_up", "gamma_down", "amplitude"):
        assert quick.errors[name] == pytest.approx(whole.errors[name], rel=0.05)
        assert abs(quick.values[name] - whole.values[name]) < 0.15 * whole.errors[name]
