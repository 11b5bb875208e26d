"""What a unit measures, and how large it is. Pint is imported only once a unit is met."""

import math
import re
import sys
import threading
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

from ...support.errors import InputError, quoted


class Measure(NamedTuple):
    """A unit is exactly `size`·π^`pis` in SI. `rough` is Pint's own factor, from which doubles are computed."""

    text: str
    size: Fraction
    pis: int
    rough: Fraction
    shape: tuple[float, float] | None  # its powers of seconds and radians; None if it has others
    hertz: bool

    def inverse(self) -> "Measure":
        """One over this unit."""
        text = f"1/{self.text}" if self.text.isalpha() else f"1/({self.text})"
        shape = self.shape and (-self.shape[0], -self.shape[1])
        return Measure(text, 1 / self.size, -self.pis, 1 / self.rough, shape, False)


@cache
def _pint() -> Any:
    """Pint imports Dask if that is installed, which fails once the main thread has ended."""
    hidden = not threading.main_thread().is_alive() and "dask" not in sys.modules
    if hidden:
        sys.modules["dask"] = None  # type: ignore[assignment]
    try:
        import pint
    finally:
        if hidden:
            sys.modules.pop("dask", None)
    return pint


@cache
def _registry() -> Any:
    return _pint().UnitRegistry(cache_folder=None)


def _exact(size: float) -> tuple[Fraction, int]:
    """The simple fraction, times a power of π, of which Pint's factor is a rounding."""
    for pis in (0, 1, -1):
        rest = size / math.pi**pis
        decade = Fraction(10) ** math.floor(math.log10(rest))
        simple = (Fraction(rest) / decade).limit_denominator(20_000) * decade
        if math.isclose(simple, rest, rel_tol=1e-15):
            return simple, pis
    return Fraction(f"{size:.15g}"), 0


def _measure(registry: Any, unit: Any, text: str) -> Measure:
    pint = _pint()
    names = list(pint.util.to_units_container(unit))
    # Pint renames a logarithmic unit inside a product to a difference of them, which it has not defined.
    if any(registry.Quantity(0, name.removeprefix("delta_")).to_root_units().magnitude != 0 for name in names):
        raise InputError(f"the unit {quoted(text)} is not linear; convert the value to one that is")
    factor, root = registry.get_root_units(unit)
    powers: dict[str, Any] = dict(pint.util.to_units_container(root))
    seconds, radians, size = powers.pop("second", 0), powers.pop("radian", 0), float(factor)
    if powers or not 0 < size < math.inf:
        return Measure(text, Fraction(1), 0, Fraction(1), None, False)
    rough = Fraction(size) if radians else Fraction(f"{size:.15g}")
    return Measure(text, *_exact(size), rough, (seconds, radians), any("hertz" in name for name in names))


@lru_cache(maxsize=256)
def measure_of_text(typed: str) -> Measure:
    """A unit as people type it."""
    pint = _pint()
    text = re.sub(r"(?<=[a-z])-1", "^-1", typed).replace("·", "*").replace("°", "deg").replace("%", "percent")
    try:
        return _measure(_registry(), _registry().parse_units(f"1{text}" if text.startswith("/") else text), typed)
    except InputError:
        raise
    except (pint.PintError, ValueError, AttributeError, TypeError, ArithmeticError, AssertionError, KeyError):
        known = {name.lower(): name for name in ("Hz", "kHz", "GHz", "THz", "ns", "us", "ps", "deg", "rad", "rad/s")}
        hint = {"mhz": "; write MHz, or mHz for millihertz"}.get(text.lower(), "")
        hint = f"; did you mean {known[text.lower()]}?" if text.lower() in known else hint
        raise InputError(f"the unit {quoted(text)} is unknown{hint}") from None


def measure_of_quantity(quantity: Any) -> Measure | None:
    """A Pint Quantity's unit, as its own registry defines it; None if it has none."""
    if not list(quantity.unit_items()):
        return None
    return _measure(quantity._REGISTRY, quantity.units, format(quantity.units, "~C"))
