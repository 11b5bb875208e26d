import subprocess
import sys

import numpy as np
import pytest

from spectaq.derivations.checking import decide_formula
from spectaq.numeric import InputError, evaluate
from spectaq.symbolic import QUANTITIES
from spectaq.symbolic.export import exported

pytestmark = pytest.mark.xdist_group("derivations")

CLOSED = [name for name, quantity in QUANTITIES.items() if quantity.closed]
POINT = {
    "k": -1.25, "gamma_up": 0.75, "gamma_down": 1.5, "tau": 0.625, "kappa": 0.25, "K": 7.0, "y": 1, "theta": 2.125,
    "x": -0.375, "readout_error": 0.03125, "dephasing": 0.5, "t": 0.875, "m": 3, "theta_sr": 0.4375, "w": 2,
    "kappa_error": -0.0625, "angle_error": 0.125, "steps": 9,
}  # fmt: skip
EQUAL_RATES = {"gamma_up": 1.0, "gamma_down": 1.0}
POINT |= {"false_click": 0.01, "missed_click": 0.07, "reset_time": 0.375, "correlation_time": 1.75}
EDGES = [
    ("H", EQUAL_RATES | {"k": 1.0}),  # λ = 0
    ("H", EQUAL_RATES | {"k": 1 + 2**-40}),
    ("H", {"tau": 0.0}),
    ("H", {"tau": 4096.0, "k": 2**-6}),  # cosh alone would overflow
    ("F", EQUAL_RATES | {"kappa": 1.0, "K": 2.0}),
    ("lambda", EQUAL_RATES | {"k": 3.0}),  # on the branch cut
    ("lambda", EQUAL_RATES | {"k": -3.0}),
    ("uncontrolled_rate", EQUAL_RATES | {"kappa": 3.3}),
    ("pair_error", {"w": 1}),
    ("echo_rate", EQUAL_RATES | {"kappa": 1.0}),
    ("echo_rate", EQUAL_RATES | {"kappa": 3.3}),
    *((name, EQUAL_RATES | {"kappa": kappa}) for name in ("free_coherence", "echo_coherence") for kappa in (1.0, 3.3)),
    ("echo_coherence", {"tau": 4096.0, "kappa": 2**-6}),
]


def number(value):
    if isinstance(value, list):
        return [number(part) for part in value]
    return complex(float(value["re"]), float(value["im"])) if isinstance(value, dict) else float(value)


@pytest.mark.parametrize("form", ["latex", "mathematica"])
@pytest.mark.parametrize("name", CLOSED)
def test_what_is_printed_reads_back_as_proved(name, form):
    assert decide_formula(name, exported(QUANTITIES[name], form)).verdict == "proved"


@pytest.mark.parametrize(("name", "changes"), [*((name, {}) for name in CLOSED), *EDGES])
def test_the_python_function_gives_the_certified_value(name, changes):
    quantity, defined = QUANTITIES[name], {}
    exec(exported(quantity, "python"), {}, defined)
    (function,) = defined.values()
    arguments = {key: (POINT | changes)[key] for key in quantity.argument_names}
    np.testing.assert_allclose(function(**arguments), number(evaluate(name, 20, **arguments).value), rtol=1e-11)


def test_the_python_function_needs_no_package(spectaq):
    source = spectaq("show", "H_theta", "--format", "python").stdout
    printed = subprocess.check_output([sys.executable, "-I", "-S", "-c", f"{source}\nprint(H_theta(1.50055))"])
    assert float(printed) == pytest.approx(1.254, abs=5e-4)


def test_the_labelled_equation_reads_back_too(spectaq):
    printed = spectaq("show", "before_time_mean", "--latex").stdout
    assert printed.startswith(r"\langle t_")
    assert spectaq("check", "before_time_mean", printed).stdout.startswith("proved")


def test_mathematica_names_are_no_patterns():
    assert not any("_" in exported(QUANTITIES[name], "mathematica") for name in CLOSED)


@pytest.mark.parametrize("name", sorted(QUANTITIES.keys() - CLOSED))
def test_a_quantity_without_a_closed_form_says_so(name):
    with pytest.raises(InputError, match=f"{name} has no closed form"):
        exported(QUANTITIES[name], "python")


def test_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="did you mean 'mathematica'"):
        exported(QUANTITIES["eta"], "mathematika")
