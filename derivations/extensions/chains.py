"""Noise with more than two levels: its maps, and the rate as K → ∞."""

from functools import cache, partial
from itertools import permutations

from sympy import Add, Expr, I, ImmutableMatrix, Rational, diag, eye

from ...numeric import Setup, rate
from ...numeric.model.sources import Chain
from ...symbolic import chain_law, chains, noise
from ...symbolic.notation import named
from ...symbolic.symbols import K, Theta, k, kappa, tau
from ..paper.common import ISOLATED_FLIPS, PRINTED_H_THETA
from ..statements.claim import Claim, Identity
from ..statements.measured import Measured
from ..statements.samples import Sample

CONDITION = (
    "K·τ is fixed as K grows, and nothing is imperfect. The level after each jump must be identified long before the "
    "next jump, so no two levels' phases K·level·τ may differ by a multiple of 2π."
)

_RATES, _LEVELS = chains.symbolic_chain(3)
_G = ImmutableMatrix(_RATES).T + ImmutableMatrix(
    diag(*(I * k * level - sum(row) for level, row in zip(_LEVELS, _RATES, strict=True)))
)
# Each fluctuator's κ, K, γ↑ and γ↓.
_PAIR = [
    (
        named(f"kappa_{n}", rf"\kappa_{n}", real=True),
        named(f"K_{n}", f"K_{n}", positive=True),
        named(f"gamma_up_{n}", rf"\gamma_{{\uparrow {n}}}", positive=True),
        named(f"gamma_down_{n}", rf"\gamma_{{\downarrow {n}}}", positive=True),
    )
    for n in (1, 2)
]
_COSTS = {
    (abs(2 * data), 2 * own): named(f"cost_{n}", f"c_{n}", positive=True)
    for n, (data, own, _, _) in enumerate(_PAIR, 1)
}
# Unevenly spaced, and without detailed balance. Its steady state is in the ratio of its spanning trees.
_CHAIN_LEVELS, _CHAIN_RATES, _CHAIN_TREES = (1, 0, -2), ((0, 2, 1), (1, 0, 2), (1, 3, 0)), (6, 11, 7)


def _cost(data: Expr, spectator: Expr) -> Expr:
    """Of a jump that changes the two qubits' shifts by these amounts."""
    return (data / spectator) ** 2 * PRINTED_H_THETA.subs(Theta, spectator * tau / 2) / 2


def _named_cost(data: Expr, spectator: Expr) -> Expr:
    """The same as one symbol for each fluctuator, since a jump and its reverse cost the same."""
    return _COSTS[abs(data), abs(spectator)]


def _law_of_the_chain() -> Expr:
    terms = []
    for old, new in permutations(range(3), 2):
        size = abs(_CHAIN_LEVELS[new] - _CHAIN_LEVELS[old])
        flow = Rational(_CHAIN_TREES[old], sum(_CHAIN_TREES)) * _CHAIN_RATES[old][new]
        terms.append(flow * _cost(kappa * size, K * size))
    return Add(*terms)


@cache
def _at_a_large_K(angle: float) -> Sample:
    """K = 10¹⁰ stands for K → ∞ to within the engine's error and its distance from K = 10⁸."""
    near, far = (
        rate(Setup(wait=angle / size, noise=[Chain(kappa=0.2, K=size, levels=_CHAIN_LEVELS, rates=_CHAIN_RATES)]))
        for size in (1e8, 1e10)
    )
    return Sample(
        at=f"K = 1e10, Kτ = {angle}",
        values={kappa: 0.2, K: 1e10, tau: angle / 1e10},
        reference=far.rate,
        error=far.rate_error + abs(near.rate * 1e-4 - far.rate),
    )


def _in_the_limit(digits: int) -> list[Sample]:
    """Waits on both sides of Kτ = 2π/3, at which the outer levels would look alike."""
    return [_at_a_large_K(angle) for angle in (0.9, 1.5, 2.6)]


CLAIMS = (
    Claim(
        id="chain-map-histories",
        sources=("Eq. 23",),
        title="For any three-level chain, H is the exponential of its generator, to second order in τ",
        statement=Identity(
            label=r"\mathbf{H}",
            printed=ImmutableMatrix(eye(3)) + tau * _G + tau**2 * _G**2 / 2,
            derived=partial(chains.sum_over_histories, _RATES, [k * level for level in _LEVELS], order=2),
        ),
        reading="The model's side adds up the histories with at most two jumps, and uses no generator.",
        origin="extension",
    ),
    Claim(
        id="chain-map-two-levels",
        sources=("Eq. 23",),
        title="The general H gives Eq. 23 for two levels",
        statement=Identity(
            label=r"\mathbf{H}",
            printed=noise.free_map_short(),
            derived=partial(chains.free_map, *chains.two_levels()),
        ),
        reading="The general map is taken by Sylvester's formula, from the generator's eigenvalues.",
        origin="extension",
        note="This holds for every k, so the general F, the same sum of three such maps, gives Eqs. 26 and 84.",
    ),
    Claim(
        id="chain-jump-cost",
        sources=("Eq. 49",),
        title="A jump of any chain is dated as a flip is, at its own angle",
        assumes=ISOLATED_FLIPS,
        statement=Identity(label=chain_law.JUMP_LABEL, printed=_cost(kappa, K), derived=chain_law.jump_cost),
        reading=f"κ and K are the jump's changes of the two qubits' shifts. {CONDITION}",
        origin="extension",
    ),
    Claim(
        id="chain-law-fluctuators",
        sources=("Eq. 49",),
        title="For two independent fluctuators, the law of their joint chain is a sum of Eq. 49",
        assumes=ISOLATED_FLIPS,
        statement=Identity(
            label=chain_law.FLUCTUATOR_LABEL,
            printed=Add(
                *(2 * up * down / (up + down) * _named_cost(2 * data, 2 * own) for data, own, up, down in _PAIR)
            ),
            derived=partial(chain_law.independent_law, _PAIR, cost=_named_cost),
        ),
        reading=f"c₁ and c₂ are the costs of one flip of each, at the angles K₁τ and K₂τ. {CONDITION}",
        origin="extension",
        note="The wait is shared, so fluctuators of different sensitivity cannot all be at the best angle.",
    ),
    Claim(
        id="chain-law-limit",
        sources=("Eq. 49",),
        title="The exact rate of a three-level chain tends to the law",
        statement=Measured(
            label=chain_law.FLUCTUATOR_LABEL,
            printed=_law_of_the_chain(),
            samples=_in_the_limit,
            against="the long-time rate of MOAAAR at K = 10¹⁰",
        ),
        reading=f"The levels are {_CHAIN_LEVELS}, and the rates from each are {_CHAIN_RATES}. {CONDITION}",
        origin="extension",
        note="The limit comes later than with two levels, since a second jump may fall before the first is identified.",
    ),
)
