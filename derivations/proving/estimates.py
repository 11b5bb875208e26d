"""Integrals, infinite sums and limits as numbers. Each is a ball whose radius is the gap between two methods.

Such a ball is an estimate, and certifies nothing. Call these inside `balls`.
"""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import combinations, pairwise

import mpmath
from flint import acb, arb, ctx, fmpq

from ...numeric.formulas.arithmetic import BALLS, Number, as_ball, balls, midpoint

Function = Callable[[Number], Number]

ROUGH = 9  # digits; with no more than these, one method's own convergence is enough
_REACH = 5  # of the double-exponential variable, which comes within 1e-100 of a finite end
_TERMS = 72


class Undefined(ArithmeticError):
    """The formula has no value at the point, or this precision cannot show that it has one."""


class Diverges(Undefined):
    """An infinite sum or an integral has no value at the point."""


def _spanning(first: Number, second: Number, floor: Number = 0) -> Number:
    """A ball that holds both values with room to spare, and is real if they are."""
    radius = arb(0, (10 * abs(first - second) + floor).upper())
    return first + (acb(radius) if first.imag.is_zero() and second.imag.is_zero() else acb(radius, radius))


@cache
def _legendre(count: int, bits: int) -> list[tuple[Number, Number]]:
    return [arb.legendre_p_root(count, n, weight=True) for n in range(count)]


def _gauss(function: Function, low: Number, high: Number, counts: tuple[int, ...]) -> Iterator[tuple[Number, Number]]:
    """Gauss–Legendre sums of the function and of its size."""
    middle, half = (high + low) / 2, (high - low) / 2
    for count in counts:
        terms = [function(middle + half * x) * weight * half for x, weight in _legendre(count, ctx.prec)]
        yield sum(terms), sum(map(abs, terms))


def _stretched(function: Function, low: Number | None, high: Number | None) -> Function:
    """The integrand after Takahasi and Mori's change of variable. None is an infinite end."""

    def stretched(t: Number) -> Number:
        u, slope = acb(t).sinh() * arb.pi() / 2, acb(t).cosh() * arb.pi() / 2
        if low is None and high is None:
            return function(u.sinh()) * u.cosh() * slope
        if low is None or high is None:
            return function(high - u.exp() if low is None else low + u.exp()) * u.exp() * slope
        near = 1 / (1 + (2 * abs(u)).exp())
        x = low + (high - low) * near if u.real < 0 else high - (high - low) * near
        return function(x) * 2 * (high - low) * near * (1 - near) * slope

    return stretched


def _window(stretched: Function, tolerance: Number) -> tuple[int, int, dict[int, Number]]:
    """In halves, where the integrand has died away on either side; and its values between."""
    values, edges = {0: stretched(0)}, []
    for side in (-1, 1):
        for step in range(side, side * (2 * _REACH + 1), side):
            values[step] = stretched(arb(step) / 2)
            if abs(step) > 3 and abs(values[step]) <= tolerance * max(abs(value).mid() for value in values.values()):
                break
        else:
            raise Diverges if abs(values[step]) > abs(values[step - side]) else Undefined
        edges.append(step)
    return edges[0], edges[1], values


def _trapezoids(
    stretched: Function, first: int, last: int, values: list[Number], halvings: int
) -> Iterator[tuple[Number, Number]]:
    for level in range(1, halvings + 2):
        yield sum(values) / 2**level, sum(map(abs, values)) / 2**level
        values += [stretched(arb(n) / 2 ** (level + 1)) for n in range(first * 2**level + 1, last * 2**level, 2)]


def _settled(sums: Iterator[tuple[Number, Number]], tolerance: Number) -> Number | None:
    for (before, _), (value, size) in pairwise(sums):
        if abs(value - before) <= tolerance * size:
            return _spanning(value, before, tolerance * size / 100)
    return None


def integral(function: Function, low: Number | None, high: Number | None, digits: int) -> Number:
    """By the double-exponential rule, and by Gauss's."""
    tolerance, is_rough = arb(10) ** -digits, digits <= ROUGH
    plain = None
    if low is not None and high is not None:
        plain = _settled(_gauss(function, low, high, (8, 14, 28) if is_rough else (24, 48, 96)), tolerance)
        if plain is not None and is_rough:
            return plain
    stretched = _stretched(function, low, high)
    first, last, values = _window(stretched, tolerance / 100)
    value = _settled(_trapezoids(stretched, first, last, list(values.values()), 4 if is_rough else 7), tolerance)
    if value is not None and plain is None and not is_rough:
        plain = _settled(_gauss(stretched, arb(first) / 2, arb(last) / 2, (150, 250, 500, 800)), tolerance)
    if value is None or (plain is None and not is_rough):
        raise Undefined
    return value if plain is None else _spanning(value, plain)


def _accelerated(terms: list[Number], partial: list[Number]) -> Iterator[Number]:
    """Limits of the partial sums: by Levin's transformations, Richardson's extrapolation and Shanks's table."""
    mp = mpmath.mp.clone()
    mp.prec = ctx.prec
    sums = [
        mp.mpc(midpoint(z.real), midpoint(z.imag))
        for z, term in zip(partial, terms, strict=True)
        if not term.contains(0)
    ]
    methods: tuple[Callable[[], Number], ...] = (
        lambda: mp.levin(method="levin", variant="u").update_psum(sums)[0],
        lambda: mp.levin(method="levin", variant="v").update_psum(sums[: _TERMS - 12])[0],
        lambda: mp.richardson(sums)[0],
        lambda: mp.shanks(sums)[-1][-1],
        lambda: mp.shanks(sums[:-12])[-1][-1],
    )
    for method in methods:
        try:
            yield as_ball(mp.mpc(method()))
        except (ArithmeticError, IndexError, ValueError):
            continue


def infinite_sum(term: Callable[[int], Number], digits: int) -> Number:
    """Of the terms from 0 on. Accelerations give values to divergent sums too, so far terms are looked at first."""
    tolerance = arb(10) ** -digits
    near, far = ([term(start + n) for n in range(4)] for start in (10**4, 10**8))
    sizes = [max(abs(each).mid() for each in stretch) for stretch in (near, far)]
    turns = any(
        (a * b.conjugate()).real < 0 or not (a * b.conjugate()).imag.contains(0) for a, b in combinations(far, 2)
    )
    if sizes[1] > 0 and not sizes[1] < sizes[0] * (arb(0.5) if turns else arb(10) ** -4.2):
        raise Diverges if turns or sizes[1] > sizes[0] * 0.99e-4 else Undefined
    terms, partial, count = list[Number](), [acb(0)], _TERMS
    while len(terms) < count:
        terms.append(term(len(terms)))
        partial.append(partial[-1] + terms[-1])
        size = max(abs(each).mid() for each in partial[-1:] + terms[:8])
        if len(terms) == count and sizes[0] < tolerance**3 * size:  # it falls geometrically
            if abs(partial[-1] - partial[count // 2]) <= tolerance * size:
                return _spanning(partial[-1], partial[count // 2], tolerance * size / 100)
            count *= 2 if count < 5_000 else 1
    found: list[Number] = []
    for value in _accelerated(terms[:_TERMS], partial[1 : _TERMS + 1]):
        for other in found:
            if abs(value - other) <= tolerance * size:
                return _spanning(value, other, tolerance * size / 100)
        found.append(value)
    raise Undefined


def limit(function: Function, digits: int, whole: bool) -> Number:
    """As the argument falls to 0, along two sequences. With `whole`, its reciprocal is a whole number."""
    steps = [fmpq(1, 10**70 + 3), fmpq(1, 7 * 10**110)] if whole else [fmpq(131, 97 * 10**70), fmpq(73, 59 * 10**110)]
    with balls(BALLS.bits + 4096):
        first, second = (acb(function(step)) for step in steps)
        tolerance = arb(10) ** -digits
        if abs(first - second) <= tolerance * abs(second):
            return _spanning(second, first)
        if abs(first) < tolerance and abs(second) < abs(first) * 1e-8:
            return _spanning(second, first)
        raise Diverges if abs(second) > abs(first) * 1e8 else Undefined
