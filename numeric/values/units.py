"""Values with units, for those who show them: their printed forms, all of which `read_entry` reads back."""

import math

from .entries import read_entry
from .kinds import ANGLE, CHANCE, DIMENSIONAL, KINDS, RATE, SENSITIVITY, SI_UNITS, TIME, Entry

__all__ = ["ANGLE", "KINDS", "RATE", "SI_UNITS", "TIME", "Entry", "factor_text", "read_entry", "shown", "with_prefix"]


def with_prefix(value: float, unit: str, digits: int = 4) -> str:
    """A value in SI with a metric prefix."""
    power = min(4, max(-5, math.floor(math.log10(abs(float(f"{value:.{digits}g}"))) / 3))) if value else 0
    if unit == "s" and power > 0:
        power = 0
    return f"{value / 1000.0**power:.{digits}g} {['f', 'p', 'n', 'µ', 'm', '', 'k', 'M', 'G', 'T'][power + 5]}{unit}"


def shown(kind: str, value: float, si: bool, brief: bool = False) -> str:
    """A value for a reader: to five digits, or in `brief` to three."""
    digits = 3 if brief else 5
    if kind == CHANCE:
        return f"{100 * value:.{digits}g} %"
    if kind == ANGLE:
        return f"{math.degrees(value):.3g}°" if brief else f"{value:.5g} rad ({math.degrees(value):.4g}°)"
    if not si or kind not in DIMENSIONAL:
        return f"{value:.{digits}g}"
    if kind == SENSITIVITY:
        return f"2π × {with_prefix(value / math.tau, 'Hz', digits)}"
    return with_prefix(value, "s", digits) if kind == TIME else f"{value:.{digits}g} /s"


def factor_text(factor: float) -> str:
    """A gain, to three digits."""
    return f"{float(f'{factor:.3g}'):,.0f}" if 100 <= factor < 1e9 else f"{factor:.3g}"
