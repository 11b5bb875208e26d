"""The one path by which a field's value comes in: a number, a Pint Quantity, or text with or without a unit."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import mpmath

from ...notation.parsing import parse
from ...support.errors import InputError, quoted
from .constants import Constant, Converted, constant, number_of
from .domains import sized
from .foreign import is_quantity, unwrapped
from .kinds import DIMENSIONAL, KINDS, SENSITIVITY, WANTED, Entry, converted
from .measures import Measure, measure_of_quantity, measure_of_text

_NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_WORD = r"(?:(?!(?:[pP]i|π|[eE]|theta_star)\b)[^\W\d]+|[%°])(?:(?:\^|\*\*)-?[0-9]|-1)?"
_UNIT = rf"(?P<unit>(?:(?:(?<=[ *])1 ?)?/ ?)?{_WORD}(?: ?[/*· ] ?{_WORD}){{0,2}})"
_PLAIN = re.compile(rf"(?P<number>{_NUMBER}) ?(?:\* ?)?{_UNIT}")
_EXPRESSION = re.compile(rf"(?P<number>.*?(?:[0-9.)π]|\S(?= ))) ?(?:\* ?)?{_UNIT}")
_SCIENTIFIC = re.compile(rf"{_NUMBER}|(?:{_NUMBER} ?[×*·⋅] ?)?10(?:\^|\*\*)[-+]?[0-9]+")
_TWO_PI = re.compile(r"(?P<sign>[-+]?) ?\(?2 ?[×*·⋅]? ?(?:π|pi)\)? ?[×*·⋅x ] ?(?:\((?P<inner>[^()]*)\)|(?P<rest>.+))")
_RECIPROCAL = re.compile(rf"(?P<above>{_NUMBER}) ?/ ?\( ?(?P<below>[^()]*?) ?\)")
_GLOSSED = (
    re.compile(r"(?P<value>[^=]+?) ?= ?(?P<gloss>[^=]+)"),
    re.compile(r"(?P<value>.+rad) ?\((?P<gloss>.+(?:°|deg))\)"),
)
_THREE_DIGITS = 6e-3  # a value and its gloss, as in 1.5 rad (85.9°), must agree this well
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")


class Measured(NamedTuple):
    """One element of a Pint array."""

    magnitude: Any
    measure: Measure

    def __repr__(self) -> str:
        return f"{self.magnitude} {self.measure.text}"


def _tidied(text: str) -> str:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text).replace("º", "°")
    # Normalising ½ would join its digits to those before it.
    text = "".join(c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
    return " ".join(text.replace("−", "-").split())


def _number_and_unit(field: str, text: str) -> tuple[Constant, Measure] | None:
    if (match := _RECIPROCAL.fullmatch(text)) and (below := _PLAIN.fullmatch(match["below"])):
        return number_of(f"{match['above']}/({below['number']})"), measure_of_text(below["unit"]).inverse()
    if not (match := _PLAIN.fullmatch(text) or _EXPRESSION.fullmatch(text)):
        return None
    typed, measure = match["number"], measure_of_text(match["unit"])
    number = number_of(typed)
    if not _SCIENTIFIC.fullmatch(typed):
        if measure.hertz and KINDS[field] == SENSITIVITY:
            raise InputError('write "5 MHz" or "2π × 5 MHz", which are the same: one plain number, and the 2π once')
        outside = re.sub(r"\([^()]*\)", "", typed)
        if "/" in outside and KINDS[field] in DIMENSIONAL:
            raise InputError('it can be read in two ways; bracket it, as in "1/(20 us)" or "(1/20) us"')
        if parse(typed).kind == "sum" and outside and (measure.size != 1 or measure.pis):
            raise InputError("the unit may belong to the last term alone; put the sum in brackets")
    return number, measure


def _with_unit(field: str, text: str) -> Entry | None:
    """None for text in which no unit is found."""
    for pattern in _GLOSSED:
        if (match := pattern.fullmatch(text)) and (entry := _with_unit(field, match["value"])):
            gloss = _with_unit(field, match["gloss"])
            if not (gloss and math.isclose(gloss.value, entry.value, rel_tol=_THREE_DIGITS)):
                raise InputError(f"{match['value']} and {match['gloss']} disagree; give one of them")
            return entry
    if (match := _TWO_PI.fullmatch(text)) and (found := _number_and_unit(field, match["inner"] or match["rest"] or "")):
        number = found[0].times(Constant(Fraction(-1))) if match["sign"] == "-" else found[0]
        return converted(field, number, found[1], two_pi=True)
    found = _number_and_unit(field, text)
    return converted(field, *found) if found else None


def _kept(value: Any, number: Constant) -> Any:
    """The same number as something that is immutable, hashable and can be pickled."""
    if isinstance(value, str):
        return str(value)
    if type(value) in (int, float, Fraction, Decimal, mpmath.mpf):
        return value
    if not isinstance(number.value, Fraction):
        return Converted(number, si=False) if hasattr(value, "_mpf_") else value
    return float(number) if math.isfinite(number) and number_of(float(number)) == number else number.value


def _entry(field: str, value: Any) -> Entry:
    dimensional = KINDS.get(field) in DIMENSIONAL
    if type(value) is float and math.isfinite(value):
        return Entry(value, "bare" if dimensional and value else None, "")
    if isinstance(value, Converted):
        return Entry(value, ("converted" if value.si else "bare") if dimensional and value else None, "")
    if getattr(value, "shape", None) == () and not is_quantity(value) and value.dtype == object:
        value = value.item()
    if is_quantity(value):
        measure = measure_of_quantity(value)
        value = Measured(value.magnitude, measure) if measure else value.magnitude
    if isinstance(value, Measured):
        if field not in KINDS:
            raise InputError("a plain number is needed, without a unit")
        return converted(field, number_of(value.magnitude), value.measure)
    value = unwrapped(value)
    if isinstance(value, str) and not value.strip():
        raise InputError("it is empty; give a value, or leave it out")
    if isinstance(value, str) and re.search(r"\d,\d", value):
        raise InputError("a comma in a number is ambiguous; use a decimal point, not a comma, and no separators")
    try:
        number = number_of(value)
    except InputError:
        if not isinstance(value, str) or field not in KINDS or len(value) > 10_000:
            raise
        if entry := _with_unit(field, _tidied(value)):
            return entry
        if re.search(r"Hz|(?<![a-z])[mnuμµ]?s\b|%|°|deg|rad", value):
            raise InputError(f"give one plain number and its unit: {WANTED[KINDS[field]]}") from None
        raise
    return Entry(_kept(value, number), "bare" if dimensional and number.value else None, "")


def read_entry(field: str, value: Any, origin: str = "", label: str = "") -> Entry:
    """Understand one value. `origin` leads any message about it, and `label` stands there for the field."""
    try:
        entry = _entry(field, value)
    except InputError as error:
        raise InputError(f"{origin}{label or field} = {quoted(value)}: {error}") from None
    return replace(entry, origin=origin, label=label) if origin or label else entry


def in_si(entries: Iterable[tuple[str, Entry]]) -> bool:
    """Whether these values are in SI. Once a dimensional one is given a unit, all need one."""
    first: dict[str | None, tuple[str, Entry]] = {}
    for pair in entries:
        first.setdefault(pair[1].system, pair)
    if "SI" in first and "bare" in first:
        name, entry = first["bare"]
        reason = f"it needs a unit, since other values have one; give {WANTED[KINDS[name]]}"
        raise InputError(f"{entry.origin}{entry.label or name} = {entry.value}: {reason}")
    return "SI" in first or ("converted" in first and "bare" not in first)


def share_of(share: Any, kappa: Any) -> Converted:
    """A `kappa_error` that was given as a part of κ."""
    part, whole = constant("kappa_error", share), constant("kappa", kappa)
    return Converted(Constant(part.times(whole).value, float(part) * float(whole)), getattr(kappa, "si", False))


def absolute(entries: dict[str, Entry]) -> dict[str, Any]:
    """The values, with a percentage of κ worked out."""
    return {
        name: share_of(entry.value, entries["kappa"].value) if entry.relative else entry.value
        for name, entry in entries.items()
    }


def read_time(name: str, given: object, si: bool) -> float:
    """A length of time that is no field of the device. As text, it has a unit exactly if the device has."""
    try:
        entry = read_entry("wait", given)
        time = float(sized("wait", entry.value, "positive"))
    except InputError as error:
        raise InputError(str(error).replace("wait", name, 1)) from None
    if (entry.system == "SI") != si and (isinstance(given, str) or not si):
        need = 'a unit, as in "1 us", since the device has units' if si else "no unit, since the device has none"
        raise InputError(f"{name} = {quoted(given)}: it must have {need}")
    return time
