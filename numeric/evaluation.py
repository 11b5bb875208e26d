"""Evaluate a quantity to a number of correct digits.

mpmath computes the value. The same emitted source, run in balls, certifies it: the precision rises until the real and
imaginary part of every element lies in an enclosure narrow enough for the digits asked.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import mpmath
from flint import acb, arb

from ..notation.parsing import canonical
from ..support.errors import InputError, unknown
from .emitted import SIGNATURES
from .formulas.arithmetic import Arithmetic, Floats, Number, as_ball, balls, bits_for, midpoint
from .formulas.signature import Signature
from .formulas.special import SPECIAL
from .values.constants import MAX_BITS, Constant, precisions, vanishes
from .values.domains import checked, whole_number
from .values.entries import absolute, in_si, read_entry
from .values.kinds import Entry
from .values.names import unknown_field

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_DIGITS = 1_000
GUARD_DIGITS = 12
NAMED = {name: signature for name, signature in SIGNATURES.items() if signature.source}
DEFAULTS = {"readout_error": 0}


@dataclass(frozen=True)
class Evaluation:
    """A certified value, from `evaluate`.

    Attributes:
        name: The quantity.
        value: As in the JSON: a decimal string, a dict of "re" and "im", or rows of those.
        number: The same in mpmath.
        enclosure: For a real quantity, two decimals that certainly lie on either side of it.
        warnings: What could not be certified, such as a part that is shown as 0.

    Example:
        >>> evaluate("theta_star", digits=6).enclosure
        ('1.5005478', '1.5005481')
    """

    name: str
    value: Any
    number: Any
    enclosure: tuple[str, str] | None
    warnings: tuple[str, ...]


def quantities() -> list[dict[str, Any]]:
    """The quantities that `evaluate` knows.

    Returns:
        A dict for each, with its `name`, `arguments`, `summary` and `source` in the paper.

    Example:
        >>> {each["name"]: each["arguments"] for each in quantities()}["before_time_mean"]
        ['theta', 'K']
    """
    return [
        {"name": name, "arguments": list(each.domains), "summary": each.summary, "source": each.source}
        for name, each in NAMED.items()
    ]


def signature_of(name: str) -> tuple[str, Signature]:
    """A named quantity's standard name, and its signature."""
    if canonical(name) not in NAMED:
        raise unknown("quantity", name, NAMED)
    return canonical(name), NAMED[canonical(name)]


def _by_name(name: str, arguments: Mapping[str, Any]) -> dict[str, Any]:
    domains, given = SIGNATURES[name].domains, {}
    for key, value in arguments.items():
        if canonical(key) not in domains:
            raise unknown_field(f"argument of {name}", key, domains)
        if canonical(key) in given:
            raise InputError(f"{canonical(key)} is given twice")
        given[canonical(key)] = value
    if missing := [key for key in domains if key not in given and key not in DEFAULTS]:
        raise InputError(f"{name} needs a value for {', '.join(missing)}")
    return {key: (DEFAULTS | given)[key] for key in domains}


def _inputs(name: str, entries: dict[str, Entry]) -> list[Constant]:
    domains = SIGNATURES[name].domains
    return [checked(key, value, domains[key]) for key, value in absolute(entries).items()]


def _read(name: str, arguments: Mapping[str, Any]) -> list[Constant]:
    entries = {key: read_entry(key, value) for key, value in _by_name(name, arguments).items()}
    in_si(entries.items())
    return _inputs(name, entries)


def function_of(name: str) -> Callable[..., Number]:
    """The code that computes a formula, in any arithmetic."""
    return SIGNATURES[name].function or SPECIAL[name]


def _elements(name: str, ar: Arithmetic, inputs: list[Constant]) -> tuple[list[Number], tuple[int, ...]]:
    value = function_of(name)(ar, *(number.at(ar) for number in inputs))
    if isinstance(value, list):
        return [ar.ratio(1) * element for row in value for element in row], (len(value), len(value[0]))
    return [value], ()


def _parts(name: str, elements: list[Number]) -> list[Number]:
    both = SIGNATURES[name].complex
    return [part for z in elements for part in ((z.real, z.imag) if both else (z.real,))]


def _clear_of_poles(name: str, ar: Arithmetic, inputs: list[Constant]) -> bool:
    for text, guard in SIGNATURES[name].nonzero.items():
        value = acb(guard(ar, *(number.at(ar) for number in inputs))).real
        if vanishes(value):
            raise InputError(f"{name} is undefined where {text} = 0: these arguments are at a pole")
        if value.contains(0):
            return False
    return True


def _enclose(
    name: str, inputs: list[Constant], bits: int, negligible: Callable[[Number], bool]
) -> tuple[list[Number], tuple[int, ...], int]:
    """Balls for every part, each good to `bits` or negligible; their shape; and the precision that the former took."""
    enough: dict[int, int] = {}
    for working in precisions(bits + 48):
        with balls(working) as ar:
            if not _clear_of_poles(name, ar, inputs):
                continue
            try:
                elements, shape = _elements(name, ar, inputs)
            except ArithmeticError:  # a root that this precision cannot find
                continue
            parts = _parts(name, [acb(element) for element in elements])
            for position, part in enumerate(parts):
                if part.rel_accuracy_bits() >= bits:
                    enough.setdefault(position, working)
            if all(part.rel_accuracy_bits() >= bits or negligible(part) for part in parts):
                return parts, shape, max(enough.values(), default=bits)
    raise InputError(f"{name} cannot be resolved at these arguments: they lie on a branch cut, or are too extreme")


def _certified(name: str, inputs: list[Constant], enclosures: list[Number], start: int, bits: int) -> list[Number]:
    """mpmath's values, at a precision where each lies within 2^−bits of its whole enclosure."""
    for working in precisions(start):
        try:
            values = _parts(name, _elements(name, Floats(working), inputs)[0])
        except ArithmeticError:
            continue
        values = [mpmath.mpf(0) if ball.contains(0) else z for z, ball in zip(values, enclosures, strict=True)]
        with balls(working):
            if all(
                ball.contains(0) or abs(as_ball(z) - ball) < abs(ball) * arb(2) ** -bits
                for z, ball in zip(values, enclosures, strict=True)
            ):
                return [mpmath.mp.make_mpf(z._mpf_) for z in values]
    raise ArithmeticError(f"mpmath and Arb disagree on {name}")


def decimal_text(number: Number, digits: int) -> str:
    """So many significant digits, trailing zeros included."""
    if number == 0:
        return "0"
    # With a long mantissa, mpmath runs into Python's limit on printing integers.
    short = mpmath.libmp.mpf_pos(number._mpf_, bits_for(digits + GUARD_DIGITS), "n")
    text = str(mpmath.libmp.to_str(short, digits, strip_zeros=False, min_fixed=-7, max_fixed=digits))
    return text.replace(".e", "e").removesuffix(".")


def _bounds(ball: Number, digits: int) -> tuple[str, str]:
    """Step out by a unit of the last digit, so that rounding cannot bring a bound back inside."""
    with balls(bits_for(digits + GUARD_DIGITS)):
        margin = abs(ball) * arb(10) ** (1 - digits)
        low, high = midpoint((ball - margin).lower()), midpoint((ball + margin).upper())
    return decimal_text(low, digits), decimal_text(high, digits)


def evaluate_formula(name: str, digits: int, arguments: Mapping[str, Any]) -> Evaluation:
    """`evaluate`, for the terms that are not named quantities as well."""
    inputs, bits = _read(name, arguments), bits_for(digits + GUARD_DIGITS)
    enclosures, shape, working = _enclose(name, inputs, bits + 4, vanishes)
    parts = _certified(name, inputs, enclosures, working, bits)
    texts: list[Any] = [decimal_text(part, digits) for part in parts]
    enclosure = None
    if SIGNATURES[name].complex:
        texts = [{"re": re, "im": im} for re, im in zip(texts[::2], texts[1::2], strict=True)]
        parts = [mpmath.mp.make_mpc((re._mpf_, im._mpf_)) for re, im in zip(parts[::2], parts[1::2], strict=True)]
    elif not shape:
        enclosure = _bounds(enclosures[0], digits + 2)
    unresolved = any(ball.contains(0) and not ball.is_zero() for ball in enclosures)
    warnings = (f"a part shown as 0 is certified only to be below 1e-{MAX_BITS // 10000 * 1000}",) * unresolved

    def shaped(items: list[Any]) -> Any:
        return [items[row * shape[1] : (row + 1) * shape[1]] for row in range(shape[0])] if shape else items[0]

    return Evaluation(name, shaped(texts), shaped(parts), enclosure, warnings)


def evaluate(name: str, /, digits: int = 30, **arguments: Any) -> Evaluation:
    """A named quantity, with every digit certified.

    Args:
        name: One of `quantities()`.
        digits: How many significant digits, up to 1,000.
        **arguments: The quantity's arguments: numbers of any library, text such as "pi/2" or "86 deg", or Pint
            Quantities.

    Returns:
        An `Evaluation`. If the arguments have units, it is in SI.

    Example:
        >>> evaluate("H_theta", digits=20, theta="theta_star").value
        '1.2542143864835250809'
    """
    return evaluate_formula(signature_of(name)[0], whole_number("digits", digits, 1, MAX_DIGITS), arguments)


def evaluate_array(name: str, /, **arguments: Any) -> "NDArray[Any]":
    """A named quantity over NumPy arrays.

    Each point is computed in interval arithmetic and rounded, so nothing overflows on the way or cancels. That is far
    slower than plain NumPy.

    Args:
        name: One of `quantities()`.
        **arguments: Values as for `evaluate`, or arrays of them, which broadcast.

    Returns:
        An array of doubles, real or complex. A matrix adds two last axes.

    Example:
        >>> evaluate_array("H_theta", theta=[1.2, 1.5]).round(4).tolist()
        [1.8123, 1.2542]
    """
    import numpy as np

    from .values.arrays import read_entries

    name, signature = signature_of(name)
    read = {key: read_entries(key, value) for key, value in _by_name(name, arguments).items()}
    in_si((key, entry) for key, entries in read.items() for entry in entries.flat)
    try:
        arrays = np.broadcast_arrays(*read.values())
    except ValueError:
        shapes = ", ".join(f"{key} {np.shape(value)}" for key, value in read.items())
        raise InputError(f"the arguments' shapes do not broadcast: {shapes}") from None
    grid = arrays[0].shape if arrays else ()
    rows = []
    shape: tuple[int, ...] = ()
    for point in np.ndindex(grid):
        inputs = _inputs(name, {key: array.item(point) for key, array in zip(read, arrays, strict=True)})
        parts, shape, _ = _enclose(name, inputs, 56, lambda part: bool(abs(part) < arb(2) ** -1100))
        rows.append([float(part) for part in parts])
    values = np.array(rows, dtype=float)
    if not np.isfinite(values).all():
        raise InputError(f"{name} is beyond the range of a double at some of these points; use evaluate")
    return (values.view(complex) if signature.complex else values).reshape(grid + shape)
