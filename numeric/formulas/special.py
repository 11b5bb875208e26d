"""The quantities that are not one closed formula: roots, series, and the density in pieces."""

from collections.abc import Callable

from flint import acb

from .. import emitted
from .arithmetic import BALLS, Arithmetic, Number
from .optimum import theta_minimum, theta_threshold
from .pair_sums import pair_moments
from .tracker_lock import tracker_rate, tracker_spread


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


def _angle_coefficient(position: int) -> Callable[[Arithmetic, Number], Number]:
    return lambda ar, theta: emitted.angle_coefficients(ar, theta, *pair_moments(ar, theta))[position][0]


SPECIAL: dict[str, Callable[..., Number]] = {
    "before_time_density": before_time_density,
    "theta_star": lambda ar: theta_minimum(ar, 0),
    "theta_minimum": theta_minimum,
    "theta_threshold": theta_threshold,
    "angle_c2": _angle_coefficient(0),
    "angle_c4": _angle_coefficient(1),
    "tracker_spread": tracker_spread,
    "tracker_rate": tracker_rate,
}
