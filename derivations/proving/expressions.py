"""A user's SymPy expression as a tree, so that it is checked just as typed text is. Symbols go by their names."""

from collections.abc import Callable
from fractions import Fraction

import sympy
from sympy import Basic, MatrixBase
from sympy.core.function import AppliedUndef

from ...notation.names import FUNCTIONS, OF_TWO, Scope, canonical
from ...notation.parsing import parse
from ...notation.tree import (
    Choices,
    Node,
    Readings,
    call,
    every_reading,
    inverse,
    named,
    negative,
    number,
    product,
)
from ...support.errors import InputError, quoted
from .assumptions import Assumptions
from .trees import EULERS_CONSTANT, Unsupported

_CONSTANTS = {sympy.pi: "pi", sympy.I: "I", sympy.E: "e"}
_SIGNS = ("positive", "negative", "nonnegative", "nonpositive", "nonzero")


def _number(value: Fraction) -> Node:
    top, bottom = (number(Fraction(abs(whole))) for whole in (value.numerator, value.denominator))
    size = top if value.denominator == 1 else product(top, inverse(bottom))
    return negative(size) if value < 0 else size


def _float(given: sympy.Float, choices: Choices) -> Node:
    """A float is the decimal that is printed for it, though it may be what Python made of 1/3."""
    value = Fraction(repr(float(given)) if given._prec == 53 and 1e-300 < abs(given) < 1e300 else str(given))
    simple = value.limit_denominator(10_000)
    if simple != value and abs(simple - value) < abs(value) / 10**14 and choices.unusual():
        return _number(simple)
    return number(value)


def _name(symbol: Basic) -> str:
    name = canonical(str(symbol.name).replace("\\", "").replace("{", "").replace("}", "").replace("arrow", ""))
    if name in ("I", "e") or parse(name).kind != "name":
        raise InputError(f"the symbol {quoted(symbol.name)} is not one of the model's; for a constant use sympy.I or E")
    return name


def _tree(part: Basic, choices: Choices, naming: Callable[[Basic], str] = _name) -> Node:
    def tree(inner: Basic) -> Node:
        return _tree(inner, choices, naming)

    if part == sympy.oo:
        return Node("infinity")
    if isinstance(part, sympy.Sum | sympy.Product) and all(len(limit) == 3 for limit in part.limits):
        node = tree(part.function)
        for limit in part.limits:
            node = Node("series", (node, *map(tree, limit)), type(part).__name__.lower())
        return node
    if part == sympy.EulerGamma and naming is not _name:
        return EULERS_CONSTANT
    if part == -sympy.oo:
        return negative(tree(sympy.oo))
    if isinstance(part, sympy.Integral) and all(len(limit) != 2 for limit in part.limits):
        node = tree(part.function)
        for limit in part.limits:
            node = Node("integral", (node, *map(tree, limit)))
        return node
    if isinstance(part, sympy.Limit):
        return Node("limit", tuple(map(tree, part.args[:3])), str(part.args[3]).replace("+-", ""))
    if isinstance(part, AppliedUndef) and naming is not _name and part.name != "root":
        return Node("function", tuple(map(tree, part.args)), *getattr(part, "unknown", (part.name,)))
    if isinstance(part, sympy.gamma | sympy.zeta) and len(part.args) == 1:
        return call(type(part).__name__, tree(part.args[0]))
    if isinstance(part, sympy.log) and len(part.args) == 2:
        return call("logbase", *map(tree, part.args))
    if isinstance(part, sympy.Derivative):
        node = tree(part.expr)
        for variable, order in part.variable_count:
            node = Node("derivative", (node, tree(variable), tree(order)))
        return node
    if isinstance(part, MatrixBase):
        return Node("list", tuple(Node("list", tuple(tree(z) for z in row)) for row in part.tolist()))
    if part in _CONSTANTS:
        return named(_CONSTANTS[part])
    if part.is_Rational:
        return _number(Fraction(part.p, part.q))
    if part.is_Float:
        return _float(part, choices)
    if isinstance(part, sympy.Symbol):
        return named(naming(part))
    if part.is_Mul and part.args[0].is_Rational and part.args[0] < 0:
        return negative(tree(-part))
    name = type(part).__name__
    is_known = naming is _name if isinstance(part, AppliedUndef) else name in FUNCTIONS or name in OF_TWO
    if not (part.is_Add or part.is_Mul or part.is_Pow or is_known):
        raise InputError(f"the expression holds {quoted(part)}, which cannot be checked")
    parts = tuple(tree(each) for each in part.args)
    if part.is_Pow:
        return Node("inverse", parts[:1]) if part.exp == -1 else Node("power", parts)
    if part.is_Add or part.is_Mul:
        return Node("sum" if part.is_Add else "product", parts)
    return call(name if name in OF_TWO else FUNCTIONS.get(name) or canonical(name), *parts)


def tree_of(formula: Basic) -> Node:
    """The tree of a formula that the prover made."""
    try:
        return _tree(sympy.sympify(formula, strict=True), Choices(), lambda symbol: str(symbol.name))
    except InputError:
        raise Unsupported("a closed form holds a function that is not known here") from None


def expression_readings(expression: Basic) -> Readings:
    """As `readings` gives them for text."""
    symbols = sorted(expression.atoms(sympy.Symbol), key=str)
    names = [_name(symbol) for symbol in symbols]
    if twins := [symbol for symbol, name in zip(symbols, names, strict=True) if names.count(name) > 1]:
        raise InputError(f"the expression has different symbols for one argument: {', '.join(map(str, twins))}")
    return every_reading(lambda choices: _tree(expression, choices))


def equation_readings(equation: Basic | bool, assumed: Assumptions) -> Readings:
    """The readings of an `Eq`. What its symbols know of themselves is added to `assumed`."""
    if not isinstance(equation, sympy.Equality):
        raise InputError(f"equation = {quoted(equation)}: it must be text, or Eq(left, right, evaluate=False)")

    def naming(symbol: Basic) -> str:
        return Scope().symbol(symbol.name)

    symbols = sorted(equation.atoms(sympy.Symbol), key=str)
    if len(set(map(naming, symbols))) < len(symbols):
        raise InputError("the equation has different symbols of one name")
    for symbol in sorted(equation.free_symbols, key=str):
        if not symbol.is_commutative or symbol.is_real is False or symbol.is_zero:
            raise InputError(f"the symbol {quoted(symbol.name)} must be a real, whole or complex number that can vary")
        kinds = (("even", "odd", "integer", "real", "complex"), _SIGNS)
        words = [word for kind in kinds for word in [each for each in kind if getattr(symbol, f"is_{each}")][:1]]
        assumed.describe(named(naming(symbol)), words)
    return every_reading(
        lambda choices: Node("chain", tuple(_tree(side, choices, naming) for side in equation.args), "=")
    )
