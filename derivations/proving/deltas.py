"""An integral over Dirac's δ."""

from ...notation.tree import Node, call, inverse, negative, product, symbols_of, total
from .algebra.cases import is_signed
from .algebra.field import POSITIVE
from .assumptions import Assumptions
from .calculus import line
from .reduction import Setting
from .trees import Unsupported, factors_of, is_infinite, minus


def _is_below(low: Node, high: Node, assumed: Assumptions) -> bool:
    if is_infinite(low) or is_infinite(high):
        return low.kind != "infinity" and not (is_infinite(high) and high.kind == "negative")
    setting = Setting(sorted(symbols_of(low, high) | assumed.named), assumed)
    return is_signed(setting.reader.read(total(high, negative(low))), setting.facts, POSITIVE)


def sifted(integral: Node, assumed: Assumptions) -> Node:
    """∫ f(x) δ(ax + b) dx, if the peak is known to lie inside the range."""
    body, variable, low, high = integral.parts
    factors = factors_of(body)
    deltas = [each for each in factors if each.kind == "function" and each.name == "delta"]
    peaks = [each for each in deltas if variable.name in symbols_of(each)]
    if len(peaks) != 1 or len(peaks[0].parts) != 1 or peaks[0].orders:
        return integral
    try:
        start, step = line(peaks[0].parts[0], variable.name)
    except Unsupported:
        return integral
    peak = product(minus(start), inverse(step))
    if not (_is_below(low, peak, assumed) and _is_below(peak, high, assumed)):
        return integral
    rest = product(*(each for each in factors if each is not peaks[0]), inverse(call("abs", step)))
    return Node("at", (rest, variable, peak))
