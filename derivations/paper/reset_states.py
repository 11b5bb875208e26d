"""Section 6.1: the stable states on which Eq. 75 rests. K is the unit."""

from functools import cache

import mpmath
import numpy as np
from numpy.typing import NDArray
from sympy import Lt

from ...numeric.routes.eigenvectors import step_maps
from ...numeric.routes.maps import SIGNS
from ...symbolic.notation import named
from ..statements.claim import Claim
from ..statements.measured import Bound
from ..statements.samples import Sample
from .engines import compared, value_of

Array = NDArray[np.complex128]

FIRST, TENTH = named("distance_1", "d_{1}", positive=True), named("distance_10", "d_{10}", positive=True)
STABLE = named("P_stable", r"\min_s\wp(\underline{E}_s^0)", positive=True)
ELSEWHERE = named("P_elsewhere", r"\wp(\mathrm{elsewhere})", positive=True)

_KAPPA, _GAMMA = 0.002, 0.01  # Fig. 7's parameters, over K
_RESETS = (0, 1, 3, 10)  # θ_sr, from none to well beyond order one
_STEPS = 10
_NEAR = 0.01  # the distance within which a state counts as an eigenstate
_ROUNDING = 1e-12  # of doubles, over ten steps and after α's factor K/κ


@cache
def _maps(reset: float, data: float) -> Array:
    """H·F of Eq. 74, by sign and by result."""
    angle, ctx = value_of("theta_star"), mpmath.mp.clone()
    pairs = [step_maps(ctx, sign, ctx.mpf(angle), reset, data, _GAMMA, _GAMMA) for sign in SIGNS]
    return np.array([[each.tolist() for each in pair] for pair in pairs], dtype=complex)


def _statistics(vector: Array) -> complex:
    """ζ and α of Eqs. 33 and 34, as a point of the plane."""
    plus, minus = vector
    return complex((abs(plus) - abs(minus)) / (abs(plus) + abs(minus)), np.angle(plus / minus) / _KAPPA)


def _eigenstate(reset: float, side: int) -> complex:
    values, vectors = np.linalg.eig(_maps(reset, _KAPPA)[side, 0])
    return _statistics(vectors[:, np.argmax(abs(values))])


def _followed(reset: float, record: list[int]) -> tuple[complex, float]:
    """The statistics after a record, and its chance, which the maps give at κ = 0."""
    vector = chances = np.array([0.5, 0.5], dtype=complex)
    for outcome in record:
        side = int(abs(vector[1]) > abs(vector[0]))
        vector, chances = _maps(reset, _KAPPA)[side, outcome] @ vector, _maps(reset, 0)[side, outcome] @ chances
    return _statistics(vector), float(chances.sum().real)


@cache
def _distances() -> list[Sample]:
    """How far from the eigenstate a click leaves the statistics, and how far they are nine nulls later."""

    def sample(reset: float) -> Sample:
        first, tenth = (_followed(reset, [1] + [0] * nulls)[0] for nulls in (0, _STEPS - 1))
        goal = _eigenstate(reset, side=1)
        values = {FIRST: abs(first - goal), TENTH: abs(tenth - goal) + _ROUNDING}
        return compared(at=f"θ_sr = {reset}", values=values, error=_ROUNDING)

    return [sample(reset) for reset in _RESETS]


@cache
def _occupations() -> list[Sample]:
    """Every record of ten measurements, sorted by the state in which it ends."""
    records = [[(number >> step) & 1 for step in range(_STEPS)] for number in range(2**_STEPS)]

    def sample(reset: float) -> Sample:
        ends = [_followed(reset, record) for record in records]
        goals = [_eigenstate(reset, side) for side in range(2)]
        shares = [sum(chance for end, chance in ends if abs(end - goal) < _NEAR) for goal in goals]
        values = {STABLE: min(shares), ELSEWHERE: 1 - sum(shares)}
        return compared(at=f"θ_sr = {reset}", values=values, error=_ROUNDING)

    return [sample(reset) for reset in _RESETS]


CLAIMS = (
    Claim(
        id="settling",
        sources=("Sec. 6.1",),
        title="ζ and α settle within about ten measurements",
        statement=Bound(
            label="",
            printed=Lt(TENTH, FIRST / 1000),
            samples=_distances,
            against="the maps at the parameters of Fig. 7",
        ),
        reading="d_n bounds the distance of (ζ, α) from the stable eigenstate after n measurements, of which only the "
        "first is a click. We count them as settled once a thousandth of that distance is left. It is not resolved "
        "below the rounding of doubles.",
        stated_as="remark",
    ),
    Claim(
        id="two-stable-states",
        sources=("Sec. 6.1", "Eq. 74"),
        title="The two stable eigenstates are the most occupied states",
        statement=Bound(
            label="",
            printed=Lt(ELSEWHERE, STABLE),
            samples=_occupations,
            against="the sum over all records of ten measurements, at the parameters of Fig. 7",
        ),
        reading="We count a state as an eigenstate if its (ζ, α) lies within 0.01 of it, and take θ_sr from 0 to 10.",
        stated_as="remark",
        note="Each of the two is more likely than all other states together.",
    ),
)
