"""Table 1 and Section 8: the size of each imperfection that doubles the rate, and all of them together."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product

from sympy import Integer, Rational, sqrt

from ...numeric.design.tolerances import tolerance
from ...symbolic.notation import GAMMA_BAR, GAMMA_BREVE
from ...symbolic.symbols import K, gamma_down, gamma_up
from ..statements.approximate import Gauged, Limit, Order
from ..statements.claim import Claim
from ..statements.quoted import Cases, Route, figure
from ..statements.samples import Sample
from .engines import LONG_TIME, exact, paper_setup
from .readout_rate import RTOL, SENSITIVITIES, quotient

Device = tuple[float, float, float]  # K, γ↑ and γ↓

DOUBLING = "the size that doubles the long-time rate"
ORDER = (
    "The table gives an order, with no constant, so only the scaling is tested. We take a doubled rate as the "
    "threshold, as the caption does for ε."
)
# `tolerance` finds rates to 1e-4, and at twice the ideal each grows faster than the fourth root of the size.
_SEARCH_ERROR = 4e-4
# From the paper's K over seven decades, and a second flip rate, which shows the power of γ.
_EQUAL_RATES = ((1e2, 1, 1), (1e3, 1, 1), (1e5, 1, 1), (1e7, 1, 1), (1e9, 1, 1), (1e5, 10, 10))
_ORDERS = {
    "angle_error": (r"|\delta\Theta|", sqrt(GAMMA_BREVE / K), (1, -1)),
    "kappa_error": (r"|\delta\kappa|/\kappa", GAMMA_BAR / K, (1, -1)),
    "reset_time": (r"\tau_{\mathrm{sr}}", 1 / K, (1,)),
}


@cache
def doubling(field: str, device: Device, sign: int = 1, kappa: float = 0.2) -> Sample:
    """The size of one imperfection that doubles the rate. An error in κ is given relative to κ."""
    size, up, down = device
    found = tolerance(paper_setup(kappa=kappa, K=size, gamma_up=up, gamma_down=down), field, factor=2, sign=sign)
    if found is None:
        raise ArithmeticError(f"no {field} doubles the rate")
    found = abs(found) / (kappa if field == "kappa_error" else 1)
    return Sample(
        at=f"K = {size:g}, γ↑ = {up:g}, γ↓ = {down:g}" + (", with a negative error" if sign < 0 else ""),
        values={K: size, gamma_up: up, gamma_down: down},
        reference=found,
        error=_SEARCH_ERROR * found,
    )


def order_of(field: str, devices: Sequence[Device], span: str) -> Order:
    """The table's order for one imperfection, with every sign that it can have."""
    label, order, signs = _ORDERS[field]
    return Order(
        label=label,
        printed=order,
        samples=lambda: [doubling(field, device, sign) for device, sign in product(devices, signs)],
        against=DOUBLING,
        span=span,
    )


def _readout_threshold() -> Cases:
    """At equal flip rates and the K that we take for Fig. 10, from which the bound comes."""
    samples = {size: doubling("readout_error", (size, 1, 1)) for size in SENSITIVITIES}
    return {f"at K = {size}": (sample.reference, sample.error) for size, sample in samples.items()}


def _at_other_rates(*, sizes: Sequence[float], ups: Sequence[float]) -> Callable[[], list[Sample]]:
    """The threshold at each K and γ↑, with γ̄ = 1 and a κ far below the slower flip rate, as the paper's regime asks."""
    devices = [(size, up, 2 - up) for size, up in product(sizes, ups)]
    return lambda: [doubling("readout_error", device, kappa=1e-4) for device in devices]


def _across_kappa(*kappas: float) -> Callable[[], list[Sample]]:
    """The threshold at each κ, over that at the paper's κ."""

    def sample(kappa: float) -> Sample:
        usual, other = (doubling("readout_error", (100, 1, 1), kappa=each).reference for each in (0.2, kappa))
        return Sample(at=f"κ/γ̄ = {kappa:g}", values={}, reference=other / usual, error=2 * _SEARCH_ERROR)

    return lambda: [sample(kappa) for kappa in kappas]


def at_the_bounds(size: float, angle_sign: int = 1, kappa_sign: int = 1) -> dict[str, float]:
    """The paper's parameters at K = `size`, with every imperfection of Table 1 at its bound."""
    ideal = paper_setup(K=size)
    return {
        "K": size,
        "angle_error": angle_sign * math.sqrt(ideal.gamma_breve / size),
        "kappa_error": kappa_sign * ideal.values["kappa"] * ideal.gamma_bar / size,
        "reset_time": 1 / size,
        "readout_error": 0.02,
    }


@cache
def _powers_of_K() -> list[list[Sample]]:
    """The power of K that the rate follows over three successive decades, for each pair of signs of δΘ and δκ."""

    def sample(size: float, signs: tuple[int, ...]) -> Sample:
        low, high = (exact(10 * RTOL, **at_the_bounds(each, *signs)) for each in (size, 10 * size))
        ratio, error = quotient(high, low)
        power = math.log10(high.rate / low.rate)
        return Sample(at=f"K = {size:g}", values={}, reference=power, error=error / ratio, small=1 / size)

    return [[sample(size, signs) for size in (1e3, 1e4, 1e5)] for signs in product((1, -1), repeat=2)]


_SPAN = "K/γ̄ from 10² to 10⁹ at equal flip rates"

CLAIMS = (
    Claim(
        id="angle-bound",
        sources=("Table 1", "Sec. 4", "Sec. 8"),
        title="The order of the bound on the angle error",
        statement=order_of("angle_error", devices=_EQUAL_RATES, span=_SPAN),
        stated_as="approximation",
        reading=ORDER,
    ),
    Claim(
        id="kappa-bound-scaling",
        sources=("Table 1", "Sec. 5", "Sec. 8"),
        title="The order of the bound on the error in κ",
        statement=order_of("kappa_error", devices=_EQUAL_RATES, span=_SPAN),
        stated_as="approximation",
        reading=ORDER,
    ),
    Claim(
        id="reset-bound",
        sources=("Table 1", "Sec. 6.1", "Sec. 8"),
        title="The order of the bound on the reset time",
        statement=order_of("reset_time", devices=_EQUAL_RATES, span=_SPAN),
        stated_as="approximation",
        reading=ORDER,
    ),
    Claim(
        id="readout-bound",
        sources=("Table 1", "Sec. 7", "Sec. 8"),
        title="The bound on the readout error",
        statement=figure(label=r"\epsilon", text="0.02", routes=[Route(by=DOUBLING, compute=_readout_threshold)]),
        stated_as="fit",
        reading="At equal flip rates, as the caption says. The paper does not list its K; we take 60 to 400.",
    ),
    Claim(
        id="readout-bound-other-rates",
        sources=("Sec. 8",),
        title="A similar bound on ε at unequal flip rates, against 0.02",
        statement=Gauged(
            label=r"\epsilon",
            printed=Rational(2, 100),
            samples=_at_other_rates(sizes=(1e4, 1e6), ups=(1.5, 0.2, 1.98, 0.002)),
            against=DOUBLING,
            span="flip rates 3 to 999 times apart and K/γ̄ from 10⁴ to 10⁶",
            beyond=_at_other_rates(sizes=(60, 100, 400), ups=(1.8, 1.98)),
        ),
        stated_as="remark",
        reading="The paper puts no limit on the ratio of the flip rates, so we put none. It names no K for this "
        "remark, so we measure it deep in its regime κ ≪ γ↑, γ↓ ≪ K. That choice decides the figure: at K/γ̄ = 60, "
        "which serves for equal rates, rates 99 times apart miss 0.02 by more than a factor of two.",
        note="Very unequal flip rates need a larger K before the bound is similar. At the paper's K/γ̄ = 100, rates 99 "
        "times apart tolerate only about half of 0.02.",
    ),
    Claim(
        id="readout-independent-of-kappa",
        sources=("Sec. 8",),
        title="Taking the bound on the readout error as independent of κ",
        statement=Gauged(
            label=r"\epsilon_{\kappa}/\epsilon_{\kappa=0.2}",
            printed=Integer(1),
            samples=_across_kappa(0.002, 0.02, 1),
            against=DOUBLING,
            span="κ/γ̄ from 0.002 to 1 at K/γ̄ = 100",
            beyond=_across_kappa(30),
        ),
        stated_as="remark",
        reading="The range is ours, and reaches the edge of the paper's regime κ ≪ γ̄.",
    ),
    Claim(
        id="quadratic-with-all-imperfections",
        sources=("Sec. 8", "Table 1"),
        title="With all imperfections at their bounds, the suppression stays quadratic in K",
        statement=Limit(
            label=r"d\ln\bar\Gamma/d\ln K",
            printed=Integer(-2),
            approaches=_powers_of_K,
            against=LONG_TIME,
            regime="K ≫ γ̄",
            small="γ̄/K",
            order=0.5,  # the rate has a term linear in δΘ, which falls as the square root
        ),
        stated_as="remark",
        reading="All four entries of the table at once, each order with the constant one. Dephasing counts within ε, "
        "and the table has no entry for a dead time.",
        note="The imperfections change the rate's prefactor, and not its power of K.",
    ),
)
