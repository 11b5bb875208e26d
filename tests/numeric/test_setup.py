import dataclasses
import pickle

import pytest

from spectaq.numeric import InputError, Setup, evaluate
from spectaq.numeric.formulas.arithmetic import balls
from spectaq.numeric.model.problem import Problem
from spectaq.numeric.steps.fluctuator import precision

PAPER = {"kappa": 0.2, "K": 100, "gamma_up": 1, "gamma_down": 1}


def angle(name, **at):
    return float(evaluate(name, **at).number)


def test_the_default_protocol_follows_the_other_fields():
    setup = Setup(**PAPER)
    assert setup.values["theta"] == angle("theta_star")
    assert dataclasses.replace(setup, K=200).values["wait"] == pytest.approx(angle("theta_star") / 200)
    assert Setup(**PAPER, theta=1.2).values["wait"] == pytest.approx(0.012)
    assert Setup(**PAPER, wait=0.02).values["theta"] == angle("theta_star")


def test_a_setup_is_a_frozen_value():
    setup = Setup("0.2", "1e2", "1", 1, theta="pi/2")
    assert setup == Setup(**PAPER, theta="pi/2") == pickle.loads(pickle.dumps(setup))
    assert len({setup.resolved(), Setup(**PAPER, theta="pi/2", wait=setup.values["wait"])}) == 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        setup.K = 1


@pytest.mark.parametrize(
    ("dead", "reset", "expected"),
    [(1.0, 0, 0), (2.0, 0, 2.0), (2.32, 0, 2.32), (2.33, 0, 1), (4.69, 0, 1), (5.0, 0, 5.0), (5.3, 0, 2), (3, 1, 2.0)],
)
def test_a_dead_time_chooses_the_wait_by_eq_78(dead, reset, expected):
    values = Setup(**PAPER, dead_time=dead / 100, reset_time=reset / 100).values
    theta = expected if isinstance(expected, float) else angle("theta_minimum", index=expected)
    assert (values["theta"], 100 * values["wait"]) == pytest.approx((theta, theta), rel=1e-14)
    assert Setup(**values).values == values


@pytest.mark.parametrize(
    ("field", "value"),
    [
        *(
            (field, value)
            for field in PAPER
            for value in (0, -1, float("nan"), float("inf"), "fast", None, True, 1j, [1])
        ),
        ("K", 1e200),
        ("K", "1e-400"),
        ("gamma_up", 1e-60),
        ("theta", 0),
        ("wait", -1),
        ("reset_time", -1e-9),
        ("readout_error", 0.5000001),
        ("readout_error", -0.1),
        ("dephasing", -1),
        ("angle_error", "nan"),
        ("wait_error", -1),
        ("kappa_error", -0.2),
    ],
)
def test_bad_values_are_refused_by_name(field, value):
    with pytest.raises(InputError, match=f"^{field} = "):
        Setup(**PAPER | {field: value})


@pytest.mark.parametrize("kappa", [0.2, 1e-9, 1e-25])
def test_every_dead_time_gets_a_wait_at_every_precision(kappa):
    for dead in [*(n * 0.7 for n in range(1, 400)), 1e4, 1e8, 1e11]:
        setup = Setup(kappa, 1, 1e-3, 1e-3, dead_time=dead)
        assert dead <= setup.values["theta"] < dead + 3.2
        with balls(precision(Problem(setup))):
            assert setup.exact().theta.rel_accuracy_bits() > 100


def test_a_given_wait_must_respect_the_dead_time():
    for given in ({"wait": 0.01}, {"theta": 1.5}):
        with pytest.raises(InputError, match="dead_time"):
            Setup(**PAPER, **given, dead_time=0.02)
