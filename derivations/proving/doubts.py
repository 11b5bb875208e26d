"""Where the notation may mean something else than was read, and a verdict must be held back."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ...notation.tree import IMAGINARY_UNIT, ONE, Node, calls, nodes_of, symbols_of
from ...notation.writing import written
from .assumptions import Assumptions
from .dependence import letter_of
from .operators.roles import Cast
from .trees import factors_of, is_infinite, kinds_in

_COMPONENT = re.compile(r"rho|sigma[_^].*|gamma[_^](mu|nu|[015])|[SLJ]_([xyzij]|plus|minus)")
_IN_A_BLOCK = re.compile(r"sigma_([xyzij]|mu)|I_|I_bb|Id")
_OFTEN_MATRIX = re.compile(r"[A-Z]|sigma_.*")
_DIFFERENTIAL = re.compile(r"d[A-Za-z]?|partial.*")
_MAY_ACT = frozenset("abcnpqxJKLNS")  # on a state
_QUADRATURES = frozenset("XY")
_CONSTANTS = {"gamma": "Euler's", "gamma_E": "Euler's", "G": "Catalan's"}
_OFTEN_FUNCTIONS = {"x": "r", "y": "r", "z": "r", "T": "beta", "beta": "T", "k": "omega", "omega": "k"}
_OF_COMPLEX = frozenset({"conj", "dagger", "abs", "re", "im"})
_OFTEN_COMPLEX = frozenset({"z", "w", "alpha", "psi", "Psi"})
_AMPLITUDES = frozenset({"a", "b", "c", "alpha", "beta"})
_JUMPS = ("sign", "floor", "ceiling", "arg", "atan2")
_COORDINATES = frozenset("xyt")


def _swapped(sides: Sequence[Node], assumed: Assumptions, cast: Cast) -> list[tuple[str, str]]:
    """Neighbouring factors that stand in both orders, and were read as numbers."""
    known = assumed.named | cast.roles.keys()
    pairs = {
        (written(first), written(second))
        for node in nodes_of("product", *sides)
        for first, second in pairwise(factors_of(node))
        if known.isdisjoint(each.name for factor in (first, second) for each in (factor, *factor.parts[:1]))
    }
    return sorted((a, b) for a, b in pairs if a < b and (b, a) in pairs)


def _may_be_poissons(sides: Sequence[Node], assumed: Assumptions, cast: Cast) -> bool:
    """Whether nothing but braces shows that there are operators."""
    is_quantum = "hbar" in symbols_of(*sides) or "ket" in kinds_in(*sides) or assumed.operators
    is_plain = len(cast.having("free", "position", "momentum")) == len(cast.roles)
    is_marked = any("_hat" in name for name in cast.roles) or calls(*sides) & {"commutator", "dagger", "tr"}
    return "anticommutator" in calls(*sides) and is_plain and not (is_quantum or is_marked)


def _has_a_spike(derivative: Node) -> bool:
    """Whether it is a first derivative of a jump, or a higher one of a kink."""
    is_first = derivative.parts[2] == ONE and "derivative" not in kinds_in(derivative.parts[0])
    return not calls(derivative).isdisjoint(_JUMPS if is_first else (*_JUMPS, "abs"))


def against_proof(sides: Sequence[Node], assumed: Assumptions, cast: Cast) -> Iterator[str]:
    """Reasons why the reading is no likelier than another, which the check does not know."""
    has_hbar = "hbar" in symbols_of(*sides)
    for pair in _swapped(sides, assumed, cast):
        if all(map(_COMPONENT.fullmatch, pair)) or (pair == ("p", "x") and has_hbar):
            yield f'{" and ".join(pair)} stand in both orders, and may not commute; assume each "operator" or "real"'
    if _may_be_poissons(sides, assumed, cast) and set("ABCD").isdisjoint(cast.roles):
        yield "the braces may be Poisson's; for an anticommutator, assume that the symbols are operators"
    for body, variable, _ in (node.parts for node in nodes_of("derivative", *sides)):
        if variable.name not in symbols_of(body) and any(at.parts[1] == variable for at in nodes_of("at", body)):
            yield f"{variable.name} is given a value inside the derivative by it; put the bar outside"
    if any(map(_has_a_spike, nodes_of("derivative", *nodes_of("integral", *sides)))):
        yield "the derivative of a jump may mean a δ function, which the integral would count"


def against_refutation(sides: Sequence[Node], assumed: Assumptions, cast: Cast) -> Iterator[str]:
    """Reasons why a counter-example may miss what was meant."""
    left, right = map(symbols_of, sides)
    one_sided = sorted((left ^ right) - assumed.named - cast.roles.keys())
    for pair in _swapped(sides, assumed, cast):
        if pair == ("p", "x") or all(len(name) == 1 and name.isupper() for name in pair):
            yield f"{' and '.join(pair)} stand in both orders, and may not commute"
    if _may_be_poissons(sides, assumed, cast):
        yield "the braces may be Poisson's"
    if any(map(_IN_A_BLOCK.fullmatch, symbols_of(*nodes_of("list", *sides)) - assumed.named)):
        yield "the entries of a matrix may be matrices themselves"
    if calls(*sides) & _OF_COMPLEX or IMAGINARY_UNIT in nodes_of("name", *sides):
        barred = sorted(name for name in one_sided if "_bar" in name and name.replace("_bar", "") in left | right)
        yield from (f"the bar of {name} may mean a conjugate" for name in barred)
    if "ket" in kinds_in(*sides):
        yield from (f"{name} may be an operator" for name in one_sided if letter_of(name) in _MAY_ACT)
        yield from (f"{name} may be a Hamiltonian" for name in cast.having("hadamard"))
        spins = {letter_of(name) for name in cast.having("pauli")}
        if spins and spins <= _QUADRATURES and "kron" not in calls(*sides):
            yield f"{min(spins)} may be a quadrature"
    if calls(*sides) & {"gamma", "zeta"} or "integral" in kinds_in(*sides) or any(map(_has_infinity, sides)):
        closed = [side for side in sides if not any(node.binds for node in side.walk())]
        constants = symbols_of(*closed).intersection(one_sided, _CONSTANTS)
        yield from (f"{name} may be {_CONSTANTS[name]} constant" for name in sorted(constants))
    for base, exponent in (node.parts for node in nodes_of("power", *sides)):
        is_matrix = any(_OFTEN_MATRIX.fullmatch(name) for name in symbols_of(base) - assumed.named)
        if is_matrix and written(exponent) in ("T", "-T", "t") and assumed.named.isdisjoint(symbols_of(exponent)):
            yield f"the power {written(exponent)} may mean a transpose"
    for body, index in (node.parts[:2] for node in nodes_of("series", *sides) if node.name == "product"):
        *earlier, last = factors_of(body)
        if earlier and last.kind != "inverse" and index.name not in symbols_of(last):
            yield f"the product over {index.name} may end before {written(last)}"
    for node in nodes_of("product", *sides):
        divisors = [factor.parts[0] for factor in factors_of(node) if factor.kind == "inverse"]
        if any(_is_differential(factor, assumed) for factor in factors_of(node)) and any(
            _is_differential(factors_of(divisor)[0], assumed) for divisor in divisors
        ):
            yield "a quotient of differentials may mean a derivative"
    for node in nodes_of("derivative", *sides):
        if (name := _OFTEN_FUNCTIONS.get(node.parts[1].name)) in symbols_of(node.parts[0]) - assumed.named:
            yield f"{name} may depend on {node.parts[1].name}"


def _is_differential(factor: Node, assumed: Assumptions) -> bool:
    """A d, ∂, dx or ∂x, or a power of one."""
    base = factor.parts[0] if factor.kind == "power" else factor
    return base.kind == "name" and base.name not in assumed.named and bool(_DIFFERENTIAL.fullmatch(base.name))


def _has_infinity(side: Node) -> bool:
    return any(map(is_infinite, side.walk()))


def _conjugated(node: Node) -> set[str]:
    """The z of (zw)*, but not that of (x + iz)*; and the amplitudes of a superposition."""
    (operand,), held = node.parts, symbols_of(node)
    if operand.kind == "sum" and "ket" in kinds_in(operand) and "dagger" not in calls(operand):
        return {name for name in held if letter_of(name) in _AMPLITUDES and "_hat" not in name}
    is_spelt_out = IMAGINARY_UNIT in operand.walk() or "sigma" in map(letter_of, held) or "ket" in kinds_in(operand)
    return set() if is_spelt_out or operand.kind == "name" else held & _OFTEN_COMPLEX


def seemingly_complex(sides: Sequence[Node], assumed: Assumptions) -> set[str]:
    """Symbols that count as real, though the statement treats them as if they were not."""
    found = set[str]()
    for node in nodes_of("call", *sides):
        lone = {node.parts[0].name} if node.parts[0].kind == "name" else set()
        if node.name in ("re", "im"):
            found |= lone - _COORDINATES
        elif node.name == "abs":
            found |= {name for name in lone if letter_of(name) in ("psi", "Psi")}
        elif node.name in ("conj", "dagger"):
            found |= _conjugated(node)
    return found & symbols_of(*sides) - assumed.named
