"""The closed forms for K → ∞ (Eqs. 48, 65, 70, 77, 86), and the small parameters that they assume."""

import math
from typing import Any

from ....support.errors import InputError
from ....support.progress import Progress
from ...evaluation import evaluate_array, evaluate_formula
from ...model.problem import Problem
from ...model.readout import Readout
from ...model.setup import Setup
from ...values.uncertain import Uncertain, against
from ..results import Estimate

READOUT_SLOPE = 50  # Eq. 86: the paper's fit to its own numbers, not a limit
SMALL = 0.1


def _at(name: str, **arguments: Any) -> float:
    return float(evaluate_array(name, **arguments))


def closed_form(setup: Setup, angle_law: str = "corrected") -> tuple[float, dict[str, float]]:
    """The scaled rate with every imperfection's law added, and the parameters that should be small."""
    values, step = setup.values, setup.step
    kappa, K, theta = values["kappa"], values["K"], values["theta"]
    if abs(math.sin(theta)) < 1e-12:
        raise InputError(f"theta = {theta:.15g}: the closed forms have a pole there; use the long-time method")
    # An error in the wait turns the spectator too far, and the data qubit too.
    angle = values["angle_error"] - K * values["wait_error"]
    mismatch = values["kappa_error"] / kappa
    readout = _at(
        "effective_readout_error",
        dephasing=values["dephasing"],
        tau=values["wait"],
        readout_error=Readout(*setup.clicks).mean_error,
    )

    base = _at("H_theta_reset", theta=theta, theta_sr=K * values["reset_time"])
    kicks = shrinkage = linear = 0.0
    if angle and angle_law == "printed":
        kicks = theta * _at("w_squared", theta=theta, angle_error=0)
    elif angle:
        kicks, shrinkage = _at("angle_c2", theta=theta), math.sqrt(_at("angle_c4", theta=theta)) * angle**2
        linear = _at("angle_c1", theta=theta) * angle
    if values["wait_error"]:  # the flips are timed on the true wait
        linear += float(evaluate_formula("H_theta_slope", 17, {"theta": theta}).number) * K * values["wait_error"]
    # The mean kick of the false pairs acts as a further error in κ, so the two add before Eq. 70 squares them.
    rates = {name: values[name] for name in ("gamma_up", "gamma_down")}
    misjudged = values["wait_error"] / step + shrinkage
    drift = mismatch + misjudged
    with_drift = _at("H_theta_kappa", theta=theta, kappa_error=drift, kappa=1, K=K, **rates)
    ideal = _at("H_theta", theta=theta)
    # Only δκ scales the true phase. The others scale the estimate, which is optimal, so Eq. 70's linear term is absent.
    scaled = base * (1 + READOUT_SLOPE * readout) + linear + with_drift - ideal * (1 + 2 * misjudged)
    small = {
        "flips per detection": setup.gamma_bar * step / math.sin(theta) ** 2,
        "phase per detection": kappa * step / math.sin(theta) ** 2,
        "angle error": abs(angle),
        "drift over the flip rate": abs(drift) * kappa / setup.gamma_bar,
        "readout error": readout,
        "mismatch of wait and angle": abs(theta - K * values["wait"]) * math.sqrt(K / setup.gamma_bar),
    }
    return scaled + kicks * K * angle**2 / setup.gamma_breve, small


def rate(problem: Problem, angle_law: str, rtol: float, progress: Progress | None = None) -> Estimate:
    """The closed forms. Their error is measured, as their distance from a quick long-time rate."""
    scaled, small = closed_form(problem.setup, angle_law)
    from ..auto import choice

    exact = choice.rate(problem, rtol, 20_000, progress)
    value = scaled * problem.setup.rate_unit
    error = abs(value - exact.rate) + exact.error
    warnings = [
        f"the closed forms need a small {name}, which is {size:.2g}, above {SMALL}"
        for name, size in small.items()
        if size > SMALL
    ]
    if small["readout error"] > 0:
        warnings.append("Eq. 86 is a fit, good only near a readout error of 0.02 and K/γ = 100")
    if problem.readout.skew:
        warnings.append("Eq. 86 is for equal false and missed clicks, so their mean stands for both")
    if error > SMALL * exact.rate:
        rates = against(value, Uncertain(exact.rate, exact.error), problem.setup.si)
        warnings.append(f"the closed forms may be far from the long-time rate here ({rates}); use the long-time method")
    details: dict[str, Any] = {"small_parameters": small, "angle_law": angle_law}
    if exact.details.get("timed_out"):
        warnings, details = [*warnings, exact.warnings[-1]], details | {"timed_out": True}
    return Estimate(value, error, tuple(warnings), details)
