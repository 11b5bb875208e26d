"""An integral over Dirac's δ, and a sum over Kronecker's."""

from ...notation.tree import ONE, Node, call, inverse, negative, nodes_of, product, substituted, symbols_of, total
from .algebra.cases import is_signed
from .algebra.field import POSITIVE
from .assumptions import Assumptions
from .calculus import line
from .reduction import Setting
from .trees import JUMPS, Unsupported, factors_of, is_infinite, minus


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
    jumps = [node for node in nodes_of("call", body) if node.name in JUMPS and variable.name in symbols_of(node)]
    if jumps or len(peaks) != 1 or len(peaks[0].parts) != 1 or peaks[0].orders:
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


def _contracted(term: Node, index: Node) -> Node | None:
    """The term with the other index of its δ in place of this one."""
    factors = factors_of(term)
    for place, factor in enumerate(factors):
        rest = [*factors[:place], *factors[place + 1 :]]
        others = [each for each in factor.parts if each != index]
        is_delta = factor.kind == "function" and factor.name == "delta_" and len(factor.parts) == 2
        if is_delta and len(others) == 1 and others[0].kind == "name":
            return substituted(product(*rest or [ONE]), {index.name: others[0]})
    return None


def contracted(node: Node) -> Node:
    """Σ_j δ_ij a_j is a_i, where the range of the sum is not given."""
    if node.kind != "over" or node.name != "sum[#]":
        return node
    return _contracted(*node.parts[:2]) or node
