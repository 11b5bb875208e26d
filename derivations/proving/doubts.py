"""Where the notation may mean something else than was read, and a verdict must be held back."""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import combinations, pairwise

from ...notation.tree import IMAGINARY_UNIT, ONE, PI, TWO, E, Node, calls, nodes_of, symbols_of
from ...notation.writing import written
from .assumptions import Assumptions
from .dependence import letter_of
from .operators.roles import Cast
from .trees import JUMPS, factors_of, is_infinite, kinds_in

_COMPONENT = re.compile(
    r"[A-Z]_(sf|cal|scr)(_.*)?|rho|sigma[_^].*|gamma[_^](mu|nu|[015])|"
    r"[SLJ]_([xyzij]|plus|minus)|tau_[xyz]|T\^[abc]"
)
_GENERATOR = re.compile(r"[SLJ]_[xyz]|[HV](_[01I])?")
_NAMES_A_MATRIX = re.compile(r"[ABHMPRSTUVW]|Lambda|rho")
_OFTEN_OPERATOR = re.compile(r"[HUVnpx]|rho|sigma")
_TENSOR = re.compile(r"(delta|(var)?epsilon|eta|g)_([a-d]|[i-n]|mu|nu|rho|sigma|alpha|beta|prime|_){2,}")
_IN_A_BLOCK = re.compile(r"sigma_([xyzij]|mu)|I_|I_bb|Id")
_OFTEN_MATRIX = re.compile(r"[A-Z]|sigma_.*")
_DIFFERENTIAL = re.compile(r"d[A-Za-z]?|partial.*")
_MAY_ACT = frozenset("abcnpqxJKLNS")  # on a state
_QUADRATURES = frozenset("XY")
CONSTANTS = {"gamma": "Euler's", "gamma_E": "Euler's", "G": "Catalan's"}
_OFTEN_FUNCTIONS = {"x": "r", "y": "r", "z": "r", "T": "beta", "beta": "T", "k": "omega", "omega": "k"}
_OF_COMPLEX = frozenset({"conj", "dagger", "abs", "re", "im"})
_OFTEN_COMPLEX = frozenset({"z", "w", "alpha", "psi", "Psi"})
_AMPLITUDES = frozenset({"a", "b", "c", "alpha", "beta"})
_COORDINATES = frozenset("xyt")
_REAL_IF_ITS_SYMBOLS_ARE = frozenset({"name", "number", "sum", "negative", "product", "inverse", "power"})


def _swapped(sides: Sequence[Node], known: Set[str]) -> list[tuple[str, str]]:
    """Neighbouring factors that stand in both orders, and are not among the `known` names."""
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
    return not calls(derivative).isdisjoint(JUMPS if is_first else (*JUMPS, "abs"))


def _exponents(node: Node) -> list[Node]:
    return [each.parts[-1] for each in factors_of(node) if each.name == "exp" or each.parts[:1] == (E,)]


def _beside_matrices(sides: Sequence[Node], known: Set[str]) -> tuple[set[str], set[str]]:
    """The capitals that multiply a written matrix from the left, and from the right. They may be inverted."""
    pairs = [pair for node in nodes_of("product", *sides) for pair in pairwise(factors_of(node))]
    before, after = (
        {(each.parts[0] if each.kind == "power" else each).name for each in factors}
        for factors in ([a for a, b in pairs if b.kind == "list"], [b for a, b in pairs if a.kind == "list"])
    )
    capitals = {name for name in symbols_of(*sides) - known if _NAMES_A_MATRIX.fullmatch(name)}
    return before & capitals, after & capitals


def _reordered(sides: Sequence[Node], assumed: Assumptions, cast: Cast) -> Iterator[Sequence[str]]:
    """Pairs that were taken to commute, and that look like operators."""
    known, has_hbar = assumed.named | cast.roles.keys(), "hbar" in symbols_of(*sides)
    for pair in _swapped(sides, known):
        is_dirac = any(re.fullmatch(r"gamma[_^](mu|nu|5)", name) for name in pair) and {"psi", "u", "u_bar"} & set(pair)
        if all(map(_COMPONENT.fullmatch, pair)) or (pair == ("p", "x") and has_hbar) or is_dirac:
            yield pair
    for pair in _swapped(sides, assumed.named | set(cast.having("identity"))):
        plain = [name for name in pair if name not in known and _OFTEN_OPERATOR.fullmatch(name)]
        if plain and any(re.sub(r"dagger\((.*)\)", r"\1", name) in cast.roles for name in pair):
            yield pair
    before, after = _beside_matrices(sides, known)
    yield from ((name, "a matrix") for name in sorted(before & after))
    for node in nodes_of("product", *sides):
        phases = [each for each in _exponents(node) if IMAGINARY_UNIT in each.walk()]
        brackets = [each for each in factors_of(node) if each.kind == "sum"]
        for group, letters in ((phases, "SLJHV"), (brackets, "SJ")):
            held = [{name for name in symbols_of(each) - known if _GENERATOR.fullmatch(name)} for each in group]
            names = sorted(name for each in held for name in each if name[0] in letters)
            if sum(map(bool, held)) > 1 and len(set(names)) > 1:
                yield names[0], names[-1]


def _in_blocks(sides: Sequence[Node], assumed: Assumptions) -> list[str]:
    """The operators among the entries of matrices."""
    held = symbols_of(*nodes_of("list", *sides))
    return sorted(name for name in held if name in assumed.operators or ("_hat" in name and name not in assumed.named))


def against_proof(sides: Sequence[Node], assumed: Assumptions, cast: Cast) -> Iterator[str]:
    """Reasons why the reading is no likelier than another, which the check does not know."""
    for pair in _reordered(sides, assumed, cast):
        yield f'{" and ".join(pair)} may not commute; assume each "operator" or "real"'
    for name in _in_blocks(sides, assumed):
        yield f"the operator {name} stands in a matrix that cannot be multiplied out"
    if any(node.name == "commutator" and PI in node.parts for node in nodes_of("call", *sides)):
        yield "π stands in a commutator, and may be a momentum"
    unbounded = [node for side in sides for node in side.walk() if node.kind in ("over", "integral")]
    for first, second in combinations((node for node in unbounded if len(node.parts) == 2), 2):
        body, variables = first.parts[0], {first.parts[1].name, second.parts[1].name}
        if body == second.parts[0] and len(variables) > 1 and symbols_of(body) and not variables & symbols_of(body):
            yield f"how {written(body)} depends on {' and on '.join(sorted(variables))} is not shown"
    if _may_be_poissons(sides, assumed, cast) and set("ABCD").isdisjoint(cast.roles):
        yield "the braces may be Poisson's; for an anticommutator, assume that the symbols are operators"
    for body, variable, _ in (node.parts for node in nodes_of("derivative", *sides)):
        if variable.name not in symbols_of(body) and any(at.parts[1] == variable for at in nodes_of("at", body)):
            yield f"{variable.name} is given a value inside the derivative by it; put the bar outside"
    if any(map(_has_a_spike, nodes_of("derivative", *nodes_of("integral", *sides)))):
        yield "the derivative of a jump may mean a δ function, which the integral would count"


def seeming_constants(sides: Sequence[Node], assumed: Assumptions) -> set[str]:
    """A γ or a G that stands only in the value of an integral, an infinite sum, a limit, Γ or ζ."""
    if not (calls(*sides) & {"gamma", "zeta"} or "integral" in kinds_in(*sides) or any(map(_has_infinity, sides))):
        return set()
    closed = [side for side in sides if not any(node.binds for node in side.walk())]
    left, right = map(symbols_of, sides)
    return symbols_of(*closed).intersection(left ^ right, CONSTANTS) - assumed.named


def against_refutation(sides: Sequence[Node], assumed: Assumptions, cast: Cast) -> Iterator[str]:
    """Reasons why a counter-example may miss what was meant."""
    left, right = map(symbols_of, sides)
    one_sided = sorted((left ^ right) - assumed.named - cast.roles.keys())
    yield from (f"{name} may be a tensor" for name in one_sided if _TENSOR.fullmatch(name) and _has_indices(name))
    if re.fullmatch("sigma_[ijk]", "".join(one_sided)) and left | right == set(one_sided):
        yield f"{one_sided[0]} may be a spin"
    for name in sorted(set(one_sided) & set[str]().union(*_beside_matrices(sides, assumed.named))):
        yield f"{name} may be a matrix"
    is_spinor = nodes_of("list", *sides) or cast.roles or any(name.startswith("sigma_") for name in left | right)
    if is_spinor and "binomial" in calls(*sides) and "series" not in kinds_in(*sides):
        yield "a binomial coefficient may be a column"
    in_phases = symbols_of(*(each for side in sides for node in side.walk() for each in _exponents(node)))
    if "j" in in_phases - assumed.named and IMAGINARY_UNIT not in nodes_of("name", *sides) and "sin" in calls(*sides):
        yield "j may be the imaginary unit"
    for pair in _swapped(sides, assumed.named | cast.roles.keys()):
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
    for name in sorted(seeming_constants(sides, assumed) - cast.roles.keys()):
        yield f"{name} may be {CONSTANTS[name]} constant"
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
        if (name := _OFTEN_FUNCTIONS.get(node.parts[1].name, "")) in symbols_of(node.parts[0]) - assumed.named:
            yield f"{name} may depend on {node.parts[1].name}"
        elif node.parts[1].name == "t" and node.name != "partial":
            moving = sorted(symbols_of(node.parts[0]) & {"x", "q"} - assumed.named)
            yield from (f"{name} may depend on t" for name in moving if not {"v", "p"}.isdisjoint(one_sided))


def _has_indices(name: str) -> bool:
    """Two or more, so that δ_μ is not taken for one with m and u."""
    return len(re.findall("mu|nu|rho|sigma|alpha|beta|[a-z]", name.partition("_")[2].replace("prime", ""))) > 1


def _is_differential(factor: Node, assumed: Assumptions) -> bool:
    """A d, ∂, dx or ∂x, or a power of one."""
    base = factor.parts[0] if factor.kind == "power" else factor
    return base.kind == "name" and base.name not in assumed.named and bool(_DIFFERENTIAL.fullmatch(base.name))


def _has_infinity(side: Node) -> bool:
    return any(map(is_infinite, side.walk()))


def _conjugated(node: Node) -> set[str]:
    """The z of (zw)*, but not that of (x + iz)*; and the amplitudes of a superposition."""
    (operand,), held = node.parts, symbols_of(node)
    is_column = operand.kind == "list" and 1 in (len(operand.parts), len(operand.parts[0].parts))
    if (is_column or "ket" in kinds_in(operand)) and "dagger" not in calls(operand) and operand.kind != "ket":
        held = {each.name for term in operand.walk() if term.kind in ("product", "list") for each in term.parts} & held
        return {name for name in held if letter_of(name) in _AMPLITUDES and "_hat" not in name}
    is_spelt_out = IMAGINARY_UNIT in operand.walk() or "sigma" in map(letter_of, held) or "ket" in kinds_in(operand)
    return set() if is_spelt_out or operand.kind == "name" else held & _OFTEN_COMPLEX


def seemingly_complex(sides: Sequence[Node], assumed: Assumptions) -> set[str]:
    """Symbols that count as real, though the statement treats them as if they were not."""
    found = set[str]()
    for node in nodes_of("call", *sides):
        lone = {node.parts[0].name} if node.parts[0].kind == "name" else set()
        if node.name in ("re", "im"):
            is_plain = kinds_in(node.parts[0]) <= _REAL_IF_ITS_SYMBOLS_ARE and IMAGINARY_UNIT not in node.walk()
            is_plain &= all(each.parts[1].value.denominator == 1 for each in nodes_of("power", node))
            is_plain &= all(each.parts[1].kind == "number" for each in nodes_of("power", node))
            found |= symbols_of(node) - _COORDINATES if is_plain else set()
        elif node.name == "abs":
            found |= {name for name in lone if letter_of(name) in ("psi", "Psi")}
        elif node.name in ("conj", "dagger"):
            found |= _conjugated(node)
    for base, exponent in (node.parts for node in nodes_of("power", *sides)):
        if base.name == "abs" and exponent == TWO and base.parts[0].name in _OFTEN_COMPLEX:
            found.add(base.parts[0].name)
    return found & symbols_of(*sides) - assumed.named
