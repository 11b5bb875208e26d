"""Reset and dead times: what a gap really costs, idling before a probe, and the threshold at a fixed angle."""

import math
from functools import cache
from typing import Any

from flint import acb, arb
from sympy import Lt, pi

from ...numeric import emitted, rate
from ...numeric.baselines.free_decay import uncontrolled_rate
from ...numeric.formulas.arithmetic import balls
from ...symbolic import idle_gaps
from ...symbolic.kappa_law import UNCONTROLLED_RATE
from ...symbolic.notation import GAMMA_BREVE, named
from ...symbolic.symbols import K, Theta, gamma_down, gamma_up, kappa, theta_sr
from ..paper.common import ISOLATED_FLIPS
from ..paper.dead_time import SENSITIVITY, TAU_DD, at_fixed_angle, minimum
from ..paper.engines import LONG_TIME, compared, exact, paper_setup, rate_sample
from ..statements.approximate import Limit
from ..statements.claim import Claim, Identity
from ..statements.measured import Bound
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import Sample

ADDED = named("added_rate", r"\bar\Gamma^{\theta_{\mathrm{sr}}}-\bar\Gamma", positive=True)
CURVATURE = named("curvature", r"\partial_\Theta^2H_\Theta", real=True)
BY_RULE, IDLING = named("H_rule", r"H_{\mathrm{Eq.78}}", real=True), named("H_idle", r"H_{\mathrm{idle}}", real=True)

_H_IDLE = (K * TAU_DD) ** 2 / 3 + pi**2 / 4 - 2
_PARKED = (
    "For a spectator that can be kept from sensing, which the paper does not assume. It idles, and then probes for "
    "the last π/2K of the dead time with Θ = π/2."
)


def _added_by_reset() -> list[Sample]:
    """θ_sr from 0.1 to 10, at the parameters of Fig. 7."""
    ideal, setup, samples = exact(), paper_setup(), []
    for angle in (0.1, 0.3, 1, 3, 10):
        found = exact(reset_time=angle / SENSITIVITY)
        values = {
            ADDED: found.rate - ideal.rate,
            UNCONTROLLED_RATE: uncontrolled_rate(setup),
            Theta: minimum(0),
            theta_sr: angle,
        }
        samples.append(
            compared(at=f"θ_sr = {angle}", values=values, error=(found.error + ideal.error) * setup.rate_unit)
        )
    return samples


@cache
def _curvatures() -> list[Sample]:
    """Enclosures of the curvature over overlapping intervals, to within 0.3 of each pole up to 3π."""
    spacing, radius = 1 / 400, 0.0013
    centres = [branch * math.pi + 0.3 + n * spacing for branch in range(3) for n in range(1018)]
    with balls(64) as ar:
        enclosures = {centre: emitted.H_theta_curvature(ar, acb(arb(centre, radius))) for centre in centres}
    return [compared(at=f"Θ = {centre:.4f}", values={CURVATURE: ball}) for centre, ball in enclosures.items()]


@cache
def _idling_and_rule() -> list[Sample]:
    """Kτ_dd from 2 to 9 in steps of 0.5, and at the two later minima, where Eq. 78 does best."""
    samples = []
    for dead in [n / 2 for n in range(4, 19)] + [minimum(1), minimum(2)]:
        rule = exact(rtol=1e-3, dead_time=dead / SENSITIVITY)
        idle = exact(rtol=1e-3, theta=math.pi / 2, reset_time=(dead - math.pi / 2) / SENSITIVITY)
        values = {BY_RULE: rule.scaled_rate, IDLING: idle.scaled_rate}
        samples.append(compared(at=f"Kτ_dd = {dead:.2f}", values=values, error=rule.error + idle.error))
    return samples


def _idle_step() -> dict[Any, Any]:
    return {Theta: pi / 2, theta_sr: K * TAU_DD - pi / 2}


@cache
def _idling_as_K_grows() -> list[list[Sample]]:
    """K from 10³ to 10⁷, for a short and a long dead time, at unequal flip rates."""

    def sample(dead: float, size: float) -> Sample:
        point = {kappa: 0.2, K: size, gamma_up: 3, gamma_down: 0.5, Theta: math.pi / 2, theta_sr: dead - math.pi / 2}
        return rate_sample(point, further={TAU_DD: dead / size})

    return [[sample(dead, size) for size in (1e3, 1e5, 1e7)] for dead in (2, 8)]


def _threshold_by_bisection() -> Cases:
    """Where the long-time rate has risen to its value at the second minimum."""
    target, (low, high) = at_fixed_angle(minimum(1), rtol=1e-4).scaled_rate, (2.0, 2.4)
    while high - low > 0.001:
        middle = (low + high) / 2
        low, high = (middle, high) if at_fixed_angle(middle).scaled_rate < target else (low, middle)
    return {"": ((low + high) / 2, high - low)}  # half the bracket, and as much again for the engine's rtol


def _threshold_by_monte_carlo() -> Cases:
    """The same from simulated runs, with the logarithm of the rate taken as straight across a short bracket."""
    low, high = 2.15, 2.3
    runs = [
        rate(paper_setup(wait=wait / SENSITIVITY), "monte-carlo", rtol=0.01, seed=seed, threads=1)
        for seed, wait in enumerate((low, high, minimum(1)))
    ]
    below, above, target = (math.log(run.scaled_rate) for run in runs)
    slope = (above - below) / (high - low)
    # Four standard errors: of the target, and of the line, which is no worse than its ends.
    error = 4 * math.sqrt(2) * max(run.error / run.scaled_rate for run in runs) / slope
    return {"": (low + (target - below) / slope, error)}


CLAIMS = (
    Claim(
        id="reset-costs-less",
        sources=("Sec. 8", "Eq. 77"),
        title="A reset adds less than its share of the uncontrolled rate",
        statement=Bound(
            label="",
            printed=Lt(ADDED, UNCONTROLLED_RATE * theta_sr / (Theta + theta_sr)),
            samples=_added_by_reset,
            against="the long-time rate at the parameters of Fig. 7",
        ),
        origin="extension",
        stated_as="remark",
        note="The probes on either side of a short gap still tell what the noise did in it.",
    ),
    Claim(
        id="one-root-a-branch",
        sources=("Eq. 79",),
        title="Away from its poles H_Θ is convex, so each branch has one minimum there",
        statement=Bound(
            label="",
            printed=Lt(0, CURVATURE),
            samples=_curvatures,
            against="interval enclosures that cover the first three branches to within 0.3 of a pole",
            general=False,
        ),
        origin="extension",
    ),
    Claim(
        id="best-under-dead-time",
        sources=("Eq. 78", "Sec. 6.2"),
        title="Under a long dead time, a spectator that can idle does better than one that senses throughout",
        statement=Bound(
            label="",
            printed=Lt(IDLING, BY_RULE),
            samples=_idling_and_rule,
            against="the long-time rate at the parameters of Fig. 9",
        ),
        reading=f"{_PARKED} We take Kτ_dd from 2 to 9.",
        origin="extension",
        note="The idle time acts as a reset time, which costs less than a probe that is too long.",
    ),
    Claim(
        id="idle-first-rate",
        sources=("Eq. 77", "Sec. 6.2"),
        title="The scaled rate of a spectator that idles first",
        assumes=ISOLATED_FLIPS,
        repeats="idle-first-limit",
        statement=Identity(
            label=r"H_{\mathrm{idle}}", printed=_H_IDLE, derived=idle_gaps.H_theta_reset, where=_idle_step
        ),
        reading=_PARKED,
        origin="extension",
    ),
    Claim(
        id="idle-first-limit",
        sources=("Eq. 77", "Sec. 6.2"),
        title="The exact rate tends to that law",
        statement=Limit(
            label=r"\bar\Gamma_{\mathrm{idle}}",
            printed=_H_IDLE * GAMMA_BREVE * kappa**2 / (2 * K**2),
            approaches=_idling_as_K_grows,
            against=LONG_TIME,
            regime="K ≫ γ̄ with Kτ_dd fixed",
            small="1/K",
            order=1,
        ),
        origin="extension",
        stated_as="approximation",
    ),
    Claim(
        id="figure-9-threshold",
        sources=("Fig. 9", "Sec. 6.2"),
        title="The first threshold when the angle stays at Θ*",
        statement=figure(
            label=r"\tilde\Theta^{(0)}_{\Theta=\Theta^\star}",
            text="2.22",
            routes=[
                Route(by="bisection of the long-time rate", compute=_threshold_by_bisection),
                Route(by="Monte Carlo", compute=_threshold_by_monte_carlo),
            ],
        ),
        reading="The Kτ_dd beyond which waiting for the second minimum of H_Θ pays, at the parameters of Fig. 9.",
        origin="extension",
        note="The paper's threshold is that of H_Θ, where the angle matches the wait. With the angle left at Θ*, "
        "switch a little earlier.",
    ),
)
