"""A value with its error, for a reader: no more digits than the error leaves, and "unknown" where it leaves none."""

import math
from dataclasses import dataclass

from .kinds import RATE, TIME
from .units import factor_text, shown

UNKNOWN = "unknown"
OWN_PART = "without data_dephasing"  # of the rates that engines and searches compare


def _place(number: float) -> int:
    """The power of ten of a number's first digit."""
    return math.floor(math.log10(abs(number)))


def rounded(value: float, error: float) -> str:
    """A number down to the first digit of its error."""
    if not value or not error:
        return f"{value:.15g}"
    digits = _place(value) - _place(error) + 1
    return f"{value:#.{min(15, max(2, digits))}g}".replace(".e", "e").removesuffix(".")


@dataclass(frozen=True)
class Uncertain:
    """`error` is absolute. Where a result states none, it is None."""

    value: float
    error: float | None = None

    @property
    def known(self) -> bool:
        """Whether the value stands out of its error."""
        return not self.error or self.error < abs(self.value)

    def is_rough(self, rtol: float) -> bool:
        """Whether the relative error is more than this."""
        return not (self.error or 0) <= rtol * abs(self.value)

    def __truediv__(self, other: "Uncertain") -> "Uncertain":
        """The errors may be correlated, so they are added."""
        if not other.known or not other.value:
            return Uncertain(math.nan, math.inf)
        ratio = self.value / other.value
        return Uncertain(ratio, ((self.error or 0) + abs(ratio) * (other.error or 0)) / abs(other.value))

    def text(self, error_digits: int = 1, *, before: str = "", after: str = "") -> str:
        """Such as 9.03 ± 0.04. A sign or a unit around it is left out of "unknown"."""
        if not self.known:
            return UNKNOWN
        error = self.error or 0.0
        return f"{before}{rounded(self.value, error / 10 ** (error_digits - 1))} ± {error:.{error_digits}g}{after}"

    def as_rate(self, si: bool, rtol: float = 1e-5, error_digits: int = 1) -> str:
        """A rate, with its error if that is more than `rtol`."""
        if self.is_rough(rtol):
            return self.text(error_digits, after=" /s" if si else "")
        return shown(RATE, self.value, si)

    def as_time(self, si: bool) -> str:
        """One over a rate: to five digits if it has them, and else to the first digit of its error, or three."""
        time = Uncertain(1) / self
        if not time.known:
            return UNKNOWN
        if not self.is_rough(1e-5) or not time.error:
            return shown(TIME, time.value, si)
        return shown(TIME, round(time.value, -_place(time.error)), si, brief=True)

    def as_duration(self, si: bool) -> str:
        """A time to three digits, with its error if that is half a percent or more."""
        if not self.known:
            return UNKNOWN
        text = shown(TIME, self.value, si, brief=True)
        return f"{text} ± {self.error / self.value:.0%}" if self.error and self.is_rough(0.0051) else text

    def as_gain(self, before: str = "") -> str:
        """A gain, to the three or two digits that are sure. If fewer are, with its error."""
        if not self.known:
            return UNKNOWN
        if not self.error or self.error <= 10.0 ** (_place(self.value) - 2):
            return before + factor_text(self.value)
        if self.error <= 10.0 ** (_place(self.value) - 1):
            return before + _down_to(self.value, _place(self.value) - 1)
        place = _place(float(f"{self.error:.0e}"))
        return f"{before}{_down_to(self.value, place)} ± {_down_to(self.error, place)}"


def against(first: Uncertain | float, second: Uncertain | float, si: bool) -> str:
    """The two rates that a warning compares. They are the spectator's own parts, which `data_dephasing` could drown."""
    rates = (rate if isinstance(rate, Uncertain) else Uncertain(rate) for rate in (first, second))
    return f"{' against '.join(rate.as_rate(si, rtol=1e-3) for rate in rates)}, both {OWN_PART}"


def _down_to(number: float, place: int) -> str:
    """Rounded to this power of ten."""
    number = round(number, -place)
    return f"{number:,.{max(0, -place)}f}" if 1e-4 <= number < 1e9 else f"{number:.2g}"
