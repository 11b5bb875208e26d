"""Whether H* is the least scaled rate as K → ∞: a rule that goes below it, and a floor under every rule."""

from fractions import Fraction
from functools import cache

from sympy import Lt, cos, pi, sin

from ... import numeric
from ...numeric import Setup
from ...numeric.controllers.two_modes import BEST_THETA, two_mode_table
from ...numeric.formulas.arithmetic import balls
from ...numeric.formulas.optimum import theta_minimum
from ...numeric.routes.information import of_a_random_protocol
from ...symbolic import information, two_modes
from ...symbolic.information import POLAR, WINDOW
from ...symbolic.notation import named
from ...symbolic.symbols import K, Theta
from ..paper.common import ISOLATED_FLIPS, PRINTED_H_THETA, certified
from ..statements.approximate import Limit
from ..statements.claim import Claim, Identity
from ..statements.measured import Bound
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import Sample

_THETA_STAR = named("Theta_star", r"\Theta^\star", positive=True)
_INFORMATION = named("I_outcome", r"I_{\mathrm{outcome}}", positive=True)
_BRAUNSTEIN_CAVES = "No measurement exceeds the quantum Fisher information (Braunstein and Caves)."
_BY_ENGINE = "the exact rate of the rule's table"

_CYCLE = Theta + pi * (1 - sin(Theta)) / 4
_FIRST = Theta * (2 * Theta - pi) / 4 + Theta * (2 * Theta + pi) / (2 * (1 + sin(Theta)))
_SECOND = (
    2 * Theta**2 * (2 * Theta + pi) / (1 + sin(Theta)) ** 2
    + Theta * (4 * Theta * cos(Theta) - 6 * pi * Theta + pi**2) / (4 * (1 + sin(Theta)))
    + pi * (pi**2 - 6) * (1 - sin(Theta)) / 48
    + Theta * (8 * Theta**2 + 6 * pi * Theta - 3 * pi**2 - 12) / 24
)
LAW = 4 * _SECOND / _CYCLE - 4 * _FIRST**2 / _CYCLE**2


@cache
def _table_rate(size: float, theta: float, gamma_up: float, gamma_down: float) -> tuple[float, float]:
    """The scaled rate of the rule's four states at K = `size` and κ = 0.2, with the engine's own error."""
    setup = Setup(kappa=0.2, K=size, gamma_up=gamma_up, gamma_down=gamma_down)
    found = numeric.rate(setup, rtol=1e-9, controller=two_mode_table(0.2, size, theta))
    return found.scaled_rate, found.error


def _as_K_grows() -> list[list[Sample]]:
    """At the best wait with equal flip rates, and on both sides of π/2 with unequal ones."""

    def sample(size: float, theta: float, gamma_up: float, gamma_down: float) -> Sample:
        value, error = _table_rate(size, theta, gamma_up, gamma_down)
        at = f"K = {size:g}, Θ = {theta:g}, γ↑ = {gamma_up:g}, γ↓ = {gamma_down:g}"
        return Sample(at=at, values={Theta: theta}, reference=value, error=error, small=1 / size)

    cases = ((BEST_THETA, 1, 1), (0.9, 3, 0.5), (2.1, 0.4, 1.3))
    return [[sample(size, *case) for size in (1e3, 1e4, 1e5)] for case in cases]


def _at_a_large_K() -> Cases:
    """The rate at K = 10⁷, which stands for K → ∞ to within its distance from the rate at K = 10⁶."""
    (near, near_error), (far, far_error) = (_table_rate(size, BEST_THETA, 1, 1) for size in (1e6, 1e7))
    return {"": (far, abs(far - near) + near_error + far_error)}


def _both_at_their_best() -> list[Sample]:
    """Our Θ as an exact fraction, and a ball that is certified to hold Θ*."""
    with balls(256) as ar:
        values = {Theta: Fraction(str(BEST_THETA)), _THETA_STAR: theta_minimum(ar, 0)}
    return [Sample(at=f"Θ = {BEST_THETA}", values=values, reference=None)]


@cache
def _random_protocols() -> list[Sample]:
    """300 seeded probes at each of two values of K, with an ancilla, a drive and a measurement that are all random."""
    return [
        Sample(
            at=f"K = {size}, seed {seed}",
            values={K: size, _INFORMATION: of_a_random_protocol(size, seed)},
            reference=None,
            error=1e-6 * size**2,  # central differences with a step of 1e-5/K are good to about 1e-10·K²
        )
        for size, first in ((3, 0), (100, 300))
        for seed in range(first, first + 300)
    ]


CLAIMS = (
    Claim(
        id="two-mode-law",
        sources=("Eq. 49",),
        title="The scaled rate of a rule that checks each click",
        repeats="two-mode-table",
        statement=Identity(label=two_modes.LABEL, printed=LAW, derived=two_modes.H_two_modes),
        reading="The rule believes z = s, and measures at sπ/2 after a wait Θ/K. A click starts one check, with the "
        "wait π/2K, and only a click in the check reverses s. The correction is κ∫s dt. The law is for K → ∞, and "
        "comes from the paper's own Before-time method.",
        origin="extension",
        assumes=ISOLATED_FLIPS,
    ),
    Claim(
        id="two-mode-table",
        sources=("Eq. 49",),
        title="The rule's exact rate tends to that law",
        statement=Limit(
            label=two_modes.LABEL,
            printed=LAW,
            approaches=_as_K_grows,
            against=_BY_ENGINE,
            regime="K → ∞",
            small="1/K",
            order=1,
        ),
        origin="extension",
        stated_as="approximation",
    ),
    Claim(
        id="two-mode-value",
        sources=("Eq. 49",),
        title=f"The rule's scaled rate at Θ = {BEST_THETA}",
        statement=figure(
            label=two_modes.LABEL,
            text="1.2179",
            routes=[
                Route(by="the certified closed form", compute=certified("H_two_modes", theta=str(BEST_THETA))),
                Route(by=_BY_ENGINE, compute=_at_a_large_K),
            ],
        ),
        origin="extension",
    ),
    Claim(
        id="below-H-star",
        sources=("Eq. 49",),
        title="H* is not the least scaled rate of all protocols",
        statement=Bound(
            label="",
            printed=Lt(LAW, PRINTED_H_THETA.subs(Theta, _THETA_STAR)),
            samples=_both_at_their_best,
            against="certified enclosures of both sides",
            general=False,
        ),
        origin="extension",
        note="This is for K → ∞. The paper calls its protocol only plausibly optimal, so it corrects nothing that the "
        "paper asserts: H* remains the minimum of H_Θ.",
    ),
    Claim(
        id="flip-information",
        sources=("Eq. 49",),
        title="The quantum Fisher information about the time of a flip",
        statement=Identity(label="I_Q", printed=4 * K**2 * sin(POLAR) ** 2, derived=information.quantum_information),
        reading="β is the polar angle of the spectator's state when the noise flips.",
        origin="extension",
        assumes=(_BRAUNSTEIN_CAVES,),
        note="The formula is proved for a pure state. That no measurement holds more than 4K² rests on the theorem.",
    ),
    Claim(
        id="flip-information-any-probe",
        sources=("Eq. 49",),
        title="Random drives, ancillas and measurements stay below 4K²",
        repeats="flip-information",
        statement=Bound(
            label="",
            printed=4 * K**2 > _INFORMATION,
            samples=_random_protocols,
            against="the Fisher information in the outcomes of simulated probes",
        ),
        origin="extension",
    ),
    Claim(
        id="rate-floor",
        sources=("Eq. 49",),
        title="The value of van Trees's bound on the scaled rate",
        statement=Identity(label="H_L", printed=1 / (1 + (pi / (K * WINDOW)) ** 2), derived=information.windowed_floor),
        origin="extension",
        assumes=(
            "There is one spectator, with any pulses, measurements and classical feedback.",
            "Flips are isolated: the spectator is prepared anew between them, and no quantum memory outlasts a probe.",
            "The time of a flip has a flat prior, taken in windows of length L with 1/K ≪ L ≪ 1/γ̄.",
            "κτ and κL are small, so that a phase error costs half its mean square.",
            "The data qubit is only corrected, never echoed.",
            f"Van Trees's inequality holds. {_BRAUNSTEIN_CAVES}",
        ),
        note="Only the algebra is proved: that the Fisher information 4K², put into van Trees's inequality, gives this "
        "value, which tends to 1 as K → ∞. That no protocol goes below it is an argument from the assumptions, which "
        "no program has checked. We do not claim that any protocol reaches it.",
    ),
)
