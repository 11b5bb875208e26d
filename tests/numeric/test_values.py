"""Values come in whole, and mean the same by every door."""

import copy
import dataclasses
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pint
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from spectaq.cli.spelling import spelt
from spectaq.derivations.terms import agreeing_digits
from spectaq.device import load
from spectaq.device.reading.description import as_device
from spectaq.device.sweeping.grid import parse_range
from spectaq.device.sweeping.running import _plan
from spectaq.numeric import InputError, Setup, evaluate, evaluate_array, rate
from spectaq.numeric.emitted import SIGNATURES
from spectaq.numeric.formulas.arithmetic import balls
from spectaq.numeric.model.setup import FIELDS, PAPER
from spectaq.numeric.values.entries import read_entry
from spectaq.numeric.values.units import KINDS, shown

U = pint.UnitRegistry(cache_folder=None)
U.define("tick = 4 ns")
MP = mpmath.MPContext()
MP.dps = 80
SI = {"kappa": "5 kHz", "K": "5 MHz", "gamma_up": "40 kHz", "gamma_down": "25 kHz"}


def mean(theta, K=1):
    return evaluate("before_time_mean", 50, theta=theta, K=K).value


def test_one_result_is_the_next_ones_argument():
    star = evaluate("theta_star", 60)
    assert {mean(star), mean(star.number), mean(star.value)} == {"1.5394447267890216756541962716819921657961941485104"}


@pytest.mark.parametrize(
    ("value", "text"),
    [
        *((value, "pi/2") for value in (sympy.pi / 2, MP.pi / 2, sympy.N(sympy.pi / 2, 70), sympy.pi / 2 * U.rad)),
        *(
            (value, "pi/2")
            for value in ("90 deg", "5400 arcmin", 90 * U.deg, U.Quantity(0.25, "turn"), "2π × 0.25 rad")
        ),
        *((value, "4/3") for value in (Fraction(4, 3), flint.fmpq(4, 3), sympy.Rational(4, 3), MP.mpc(4, 0) / 3)),
        *((value, "1.1") for value in (np.float32(1.1), np.array(1.1, "f4"), 1.1 + 0j, np.longdouble("1.1"))),
        *((value, "2") for value in (np.uint8(2), flint.fmpz(2), flint.arb(2), flint.acb(2), U.Quantity(2))),
        (Decimal("1." + "1" * 60), "1." + "1" * 60),
        (sympy.sqrt(2) + sympy.exp(-3) * sympy.atan(2), "sqrt(2) + atan(2)/e^3"),
        (sympy.GoldenRatio, "(1 + sqrt(5))/2"),
        (sympy.UnevaluatedExpr(sympy.pi) / 2, "pi/2"),
        (mpmath.e, "e"),
        (mpmath.degree, "pi/180"),
    ],
    ids=repr,
)
def test_every_kind_of_number_comes_in_whole(value, text):
    assert mean(value) == mean(text)
    assert evaluate_array("H_theta", theta=[[value]]) == evaluate_array("H_theta", theta=text)
    assert evaluate_array("H_theta", theta=value) == evaluate_array("H_theta", theta=text)
    for setup in (Setup(**PAPER, theta=value), load(theta=value).setup):
        copies = [pickle.loads(pickle.dumps(setup)), copy.deepcopy(setup), dataclasses.replace(setup)]
        assert len({setup, *copies}) == 1
        with balls(256):
            assert all(abs(each.exact().theta - Setup(**PAPER, theta=text).exact().theta) < 1e-58 for each in copies)


def test_setups_that_differ_beyond_a_double_are_unequal():
    assert Setup(**PAPER, theta=MP.mpf(1.5) + MP.mpf("1e-40")) != Setup(**PAPER, theta=MP.mpf(1.5))
    assert Setup(**PAPER, theta=MP.mpf(1.5)) == Setup(**PAPER, theta=1.5)


@pytest.mark.parametrize(
    "K", ["5 MHz", "2π × 5 MHz", "2*pi*5MHz", "2 pi (5 MHz)", "5×10⁶ Hz", "10 pi rad/us", "2π × 5 /us", 5 * U.MHz]
)
def test_the_two_pi_is_exact_and_comes_once(K):
    assert mean(1, K) == mean(1, "2*pi*5e6")
    assert Setup(**SI | {"K": K}).values["K"] == pytest.approx(1e7 * math.pi, rel=1e-15)


@pytest.mark.parametrize(
    "value",
    ["1/(20us)", "1 / (20 µs)", "20 us", "(1/20) /us", "50\xa0kHz", "5×10⁴ s⁻¹", 5000 * U.tick, 1 / (20 * U.us)],
)
def test_a_rate_may_be_a_time(value):
    assert load(**SI, dephasing=value).setup.dephasing == Setup(**SI | {"gamma_up": value}).gamma_up == 50_000
    lost = evaluate("effective_readout_error", 50, dephasing=value, tau="20 us").number
    assert agreeing_digits(lost, (1 - MP.exp(-1)) / 2, 50) == 50


def test_a_rate_given_as_a_time_is_echoed_so():
    assert "dephasing 50000 /s = 1/(20 µs)" in load(**SI, dephasing="20 us").described()
    assert [end.value for end in parse_range("dephasing=20us:1/(10us):3")[1]] == [5e4, 1e5]


def test_a_sweep_of_a_loaded_device_follows_the_units_of_its_ranges():
    device = load(**SI | {"gamma_up": "25 us", "gamma_down": "40 us"}, theta="86 deg")
    varied, _ = _plan(device, ["dephasing=20us:50us:2", "gamma_up=1/s:2/s:2", "theta=1:2:2"], {})
    assert varied.as_times == {"dephasing", "gamma_down"}
    assert "theta" not in varied.typed_units


def test_load_takes_only_a_path():
    with pytest.raises(InputError, match="must be the path"):
        load(SI)


def test_arrays_keep_their_units():
    expected = evaluate_array("H_theta", theta=["86*pi/180", "pi/2"])
    assert expected[0] == pytest.approx(1.254216, rel=1e-6)
    boxed = np.empty(2, object)
    boxed[0], boxed[1] = 86 * U.deg, "90°"
    for theta in (np.array([86, 90]) * U.deg, [86 * U.deg, sympy.pi / 2], boxed, np.array(["86 deg", "90 deg"])):
        assert (evaluate_array("H_theta", theta=theta) == expected).all()
        assert (evaluate_array("H_theta", theta=[theta, theta]) == [expected, expected]).all()


class Tensor(np.ndarray):
    def dim(self):
        return self.ndim


@pytest.mark.parametrize("kind", [MP.matrix, sympy.Matrix, sympy.Array, lambda rows: np.array(rows).view(Tensor)])
def test_arrays_of_other_libraries_keep_their_shape(kind):
    rows = [[1.0, 1.5, 2.0], [0.5, 0.25, 2.5]]
    assert evaluate_array("H_theta", theta=kind(rows)).tolist() == evaluate_array("H_theta", theta=rows).tolist()


class Foreign(np.ndarray):
    unit = "deg"


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("theta", np.array(86.0).view(Foreign), "kind of unit"),
        ("theta", np.ma.masked, "masked"),
        ("theta", 1 + 1e-30j, "real number"),
        ("theta", sympy.Symbol("pi"), "not a number"),
        ("theta", sympy.besselj(0, 1), "give sympy.N"),
        ("theta", " ", "it is empty"),
        ("theta", sympy.oo, "finite"),
        ("theta", MP.inf, "finite"),
        ("theta", flint.arb(1, 0.1), "too wide"),
        ("theta", 1 * U.s, "wrong dimension"),
        ("theta", "1 + 2 deg", "brackets"),
        ("theta", "1.5 rad (45°)", "disagree"),
        ("tau", np.timedelta64(30, "ns"), "kind of unit"),
        ("tau", 1, "needs a unit"),
        ("tau", U.Quantity(20, "degC"), "not linear"),
        *(("readout_error", text, "not linear") for text in ("-20 dB", "-2 decade", "-5 octave")),
        ("readout_error", U.Quantity(-20, "dB"), "not linear"),
        ("gamma_up", "3 dB/s", "not linear"),
        ("gamma_up", "1/20us", "two ways"),
        ("gamma_up", "0 us", "divides by zero"),
        ("K", 5 / U.us, "2π"),
        ("K", "2π × 2π × 5 MHz", "the 2π once"),
        ("y", 1 * U.rad, "without a unit"),
    ],
    ids=repr,
)
def test_nothing_is_dropped_or_guessed(field, value, message):
    at = SI | {"theta": 1, "tau": "1 ns", "y": 0}
    calls = [lambda: evaluate("F", **at | {field: value}), lambda: evaluate_array("F", **at | {field: [value]})]
    if (name := {"tau": "wait"}.get(field, field)) in FIELDS:
        calls += [lambda: Setup(**SI | {name: value}), lambda: load(**SI | {name: value})]
    for call in calls:
        with pytest.raises(InputError, match=f"^({field}|{name}) = .*{message}"):
            call()


def test_masks_and_units_are_not_stripped_from_arrays_or_options():
    for theta in (np.ma.array([1.0, 2.0], mask=[0, 1]), np.ones(2).view(Foreign), [[1, 2], [1]]):
        with pytest.raises(InputError, match=r"^theta = "):
            evaluate_array("H_theta", theta=theta)
    with pytest.raises(InputError, match="needs a unit"):
        evaluate_array("before_time_mean", theta=1, K=["5 MHz", 5])
    with pytest.raises(InputError, match="without a unit"):
        rate(Setup(**PAPER), rtol=0.1 * U.percent)


def test_every_argument_has_a_kind_or_is_a_count():
    for signature in SIGNATURES.values():
        for name, domain in signature.domains.items() if signature.source else ():
            assert (name in KINDS) != (domain in ("outcome", "count", "index"))


def test_a_setup_with_units_stays_in_si():
    setup = Setup(**SI, kappa_error="1 %")
    assert setup == load(**SI, kappa_error=1 * U.percent).setup
    assert setup.kappa_error == pytest.approx(100 * math.pi, rel=1e-15)
    changed = dataclasses.replace(dataclasses.replace(setup, K=3e7).resolved(), reset_time="30 ns")
    assert (changed.K, changed.reset_time, as_device(changed).si) == (3e7, 3e-8, True)
    assert not as_device(Setup(**PAPER, theta="86 deg")).si
    with pytest.raises(InputError, match="needs a unit"):
        dataclasses.replace(Setup(**PAPER), K="5 MHz")


def test_the_doubles_that_sweep_records_hold_stay_as_they_are():
    assert read_entry("K", "0.013 MHz").value == float(13_000 * Fraction(math.tau))
    assert read_entry("theta", "86 deg").value == float(86 * Fraction(math.pi / 180))


@settings(derandomize=True, database=None, deadline=None, max_examples=300)
@given(
    field=st.sampled_from(list(FIELDS)),
    value=st.builds(lambda digits, power: digits * 10.0**power, st.floats(-10, 10, width=16), st.integers(-22, 22)),
    si=st.booleans(),
    brief=st.booleans(),
    space=st.sampled_from(" \xa0\u202f"),
)
def test_whatever_is_shown_reads_back(field, value, si, brief, space):
    text = shown(KINDS[field], value, si, brief).replace(" ", space)
    for form in (text, spelt(text)):
        assert float(read_entry(field, form).value) == pytest.approx(value, rel=5.1e-3 if brief else 5.1e-5, abs=0)


@pytest.mark.parametrize("written", [str, spelt])
def test_the_echo_reads_back(written):
    device = load(**SI, dephasing="33 us", kappa_error="-1 %", angle_error="-2°", readout_error=0.01, reset_time="4 ns")
    echoed = load(**dict(written(part).split(" ", 1) for part in device.described()[:-1]))
    assert echoed.setup.values == pytest.approx(device.setup.values, rel=1e-4)


@pytest.mark.parametrize(
    ("key", "hint"),
    [
        *((key, "mean 'dephasing'") for key in ("T2", "T2*", "T_phi", "t2_star", "chi")),
        ("T1", "relaxation is not in the model"),
        ("tau", "mean 'wait'"),
        ("epsilon", "mean 'readout_error'"),
        ("fidelity", "'readout_error', which is 1 − fidelity"),
        ("reset", "mean 'reset_time'"),
        ("temperature", "choose from K, angle_error"),
    ],
)
def test_a_hint_goes_by_meaning(key, hint):
    with pytest.raises(InputError, match=hint):
        load(**{key: "50 us"})
