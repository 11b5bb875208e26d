"""The quantities that are not one closed formula: roots, series, and the density in pieces."""

from collections.abc import Callable

import mpmath
from flint import acb

from . import emitted
from .arithmetic import BALLS, Arithmetic, Number
from .errors import InputError
from .optimum import theta_minimum, theta_threshold

MAX_TERMS = 1_000_000


def before_time_density(ar: Arithmetic, t: Number, theta: Number, K: Number) -> Number:
    """Choose the interval that holds t. Where a ball straddles two, it encloses both pieces."""

    def piece(interval: int) -> Number:
        if interval <= 0:
            return emitted.before_time_first(ar, t, theta, K)
        return emitted.before_time_interval(ar, t, ar.ratio(interval), theta, K)

    position = t * K / theta
    if ar is not BALLS:
        return piece(int(ar.estimate(position)))
    ball = acb(position).real
    if not ball.rad() < 0.5:
        return acb("nan")
    low, high = (int(end.floor().unique_fmpz()) for end in (ball.lower(), ball.upper()))
    return acb(piece(low)).union(acb(piece(high)))


def _pair_moments(ar: Arithmetic, theta: Number) -> tuple[Number, Number]:
    """⟨d⟩ and ⟨d²⟩: sums of (1 − q)·Q·d_wⁿ, with d_w = (w + aQ)/(1 − bQ), Q = q^(w−1) and q = cos²Θ.

    They converge like q^w, which is slow near the poles. So only the first terms are added directly. In the rest,
    1/(1 − bQ) is expanded in bQ, and each power is summed over w exactly.
    """
    (a,), (b,) = emitted.pair_shape(ar, theta)
    q, click = ar.cos(theta) ** 2, ar.sin(theta) ** 2
    wanted = ar.bits * mpmath.ln2
    per_step, per_power = (max(0, -mpmath.log(abs(ar.estimate(z)) + mpmath.mpf(2) ** -ar.bits)) for z in (q, b))
    head = 1 if per_power > 1 else int(mpmath.sqrt(wanted / max(per_step, 1e-30))) + 1
    if 2 * head > MAX_TERMS:
        raise InputError(f"theta is too small: the sum over false pairs would need more than {MAX_TERMS:,} terms")
    first = second = 0
    for w in range(1, head + 1):
        survival = ar.power(q, w - 1)
        d = (w + a * survival) / (1 - b * survival)
        first, second = first + survival * d, second + survival * d * d

    start, survival = head + 1, ar.power(q, head)

    def tail(power: int) -> tuple[Number, Number, Number]:
        """Σ over the remaining w of Q^power times 1, w and w²."""
        ratio = ar.power(q, power)
        lag, total = ratio / (1 - ratio), ar.power(survival, power) / (1 - ratio)
        return total, total * (start + lag), total * ((start + lag) ** 2 + lag * (1 + lag))

    count = int(wanted / (per_power + head * per_step + 1e-30)) + 2
    tails = [tail(1), tail(2), tail(3)]
    for j in range(count + 1):
        (_, linear, square), (plain, cross, _), (last, _, _) = tails
        weight = ar.power(b, j)
        if j < count:
            first += weight * (linear + a * plain)
            second += weight * (j + 1) * (square + 2 * a * cross + a * a * last)
            tails = [*tails[1:], tail(j + 4)]
    # Each further power shrinks by at least b·Q, and w + |a|Q ≤ w·(1 + |a|).
    rest = weight * (count + 1) * square * (1 + ar.call("abs", a)) ** 2 / (1 - b * survival) ** 2
    return click * ar.widened(first, rest), click * ar.widened(second, rest)


def _angle_coefficient(position: int) -> Callable[[Arithmetic, Number], Number]:
    return lambda ar, theta: emitted.angle_coefficients(ar, theta, *_pair_moments(ar, theta))[position][0]


SPECIAL: dict[str, Callable[..., Number]] = {
    "before_time_density": before_time_density,
    "theta_star": lambda ar: theta_minimum(ar, 0),
    "theta_minimum": theta_minimum,
    "theta_threshold": theta_threshold,
    "angle_c2": _angle_coefficient(0),
    "angle_c4": _angle_coefficient(1),
}
