"""Tell operators from numbers, as a physicist would, and say what each is."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from ....notation.names import IDENTITY
from ....notation.tree import ZERO, E, Node, nodes_of, number, power, product, symbols_of
from ..assumptions import Assumptions
from ..dependence import STATES, letter_of
from ..trees import factors_of

ON_OPERATORS = frozenset({"dagger", "transpose", "commutator", "anticommutator", "tr", "det", "kron", "D"})
_LETTERS = frozenset({*"ABCDHMOPQRSTUVWXYZ", "rho"})  # among operators, these are operators too
_GENERIC = frozenset("ABCD")  # of which no one assumes a property
_IDENTITIES = re.compile(rf"{IDENTITY}(_.*)?|I_(bb|hat|bold|bb_hat|cal)?(_?[24])?|sigma(_hat)?_0")
_PAULI = re.compile(
    r"sigma(?:_hat)?_(?:(?P<before>[^xyzXYZ_]+)_?)??(?P<axis>[xyzXYZ]|plus|minus)(?:_?(?P<after>[^_]+))?"
)
_GATE = re.compile(r"(?P<axis>[XYZ])(?:_hat)?(?:_(?P<after>[0-9]))?")
_NUMBERED = re.compile(r"sigma(?:_hat)?_(?P<axis>[123])")
_TAU = re.compile(r"tau(?:_hat)?_(?P<axis>[xyz])")
_DIRAC = re.compile(r"gamma_\(?(mu|nu|rho|sigma|alpha|beta|lambda|[0-35ij])\)?")
_ANGULAR = re.compile(r"(?P<letter>[IJLS])(?:_hat)?_(?P<axis>[xyz]|plus|minus)")
_MINUS_ONE = number(-1)
_AXES = {"1": "x", "2": "y", "3": "z"}
QUBIT_LABELS = ("0", "1", "plus", "minus", "up", "down")


class Role(NamedTuple):
    """`kind` is identity, pauli, hadamard, ladder, fermion, count, position, momentum, angular or free.

    `which` is an axis, or the position that a momentum belongs to. `site` tells one qubit from another.
    """

    kind: str
    which: str = ""
    site: str = ""


@dataclass(frozen=True)
class Cast:
    """The role of each operator in a statement. `words` say how it was read, if it could be read otherwise."""

    roles: dict[str, Role] = field(default_factory=dict, hash=False)
    words: str = ""
    plus_is_up: bool = False

    def having(self, *kinds: str) -> list[str]:
        """The names with one of these roles."""
        return sorted(name for name, role in self.roles.items() if role.kind in kinds)

    @property
    def positions(self) -> set[str]:
        """The variables that its momenta differentiate by."""
        return {role.which for role in self.roles.values() if role.kind == "momentum"}

    def is_generic(self, assumed: Assumptions) -> bool:
        """Whether the statement is meant for all operators, so that sample matrices can refute it."""
        free = self.having("free")
        is_plain = (name in assumed.operators or letter_of(name) in _GENERIC for name in free)
        return bool(free) and all(is_plain) and len(free) + len(self.having("identity")) == len(self.roles)


def unhatted(name: str) -> str:
    """The name without its hat."""
    return name.replace("_hat", "")


def _names(*trees: Node) -> set[str]:
    """Of symbols and functions, but not those in a state's label or a function's arguments."""
    found, waiting = set[str](), list(trees)
    while waiting:
        node = waiting.pop()
        if node.kind in ("name", "function"):
            found |= {node.name} | {name for name in symbols_of(*node.parts) if "hat" in name.split("_")}
        elif node.kind not in ("ket", "bra", "list") and not (node.kind == "call" and node.name == "D"):
            waiting += node.parts[:1] if node.binds or node.kind == "derivative" else node.parts
    return found - {"pi", "e", "I", "hbar"}


def _pauli(name: str, patterns: Sequence[re.Pattern[str]]) -> Role | None:
    for match in filter(None, (pattern.fullmatch(name) for pattern in patterns)):
        parts = match.groupdict()
        site = (parts.get("before") or parts.get("after") or "").strip("()")
        if site not in ("dot", "bar", "tilde", "prime", "x", "y", "z", "xx", "plus", "minus"):
            return Role("pauli", _AXES.get(match["axis"], match["axis"].lower()), site)
    return None


def _are_multiplied(names: set[str], nodes: list[Node]) -> bool:
    """Whether two of them meet in a product, by themselves or in brackets. A square may be a variance."""

    def held(factor: Node) -> set[str]:
        return {each.name for term in _terms(factor) for each in factors_of(term) if each.kind == "name"} & names

    products = ([found for found in map(held, factors_of(node)) if found] for node in nodes if node.kind == "product")
    squares = ([held(node.parts[0])] * 2 for node in nodes if node.kind == "power" and node.parts[0].kind == "sum")
    return any(len(groups) > 1 and len(set[str]().union(*groups)) > 1 for groups in (*products, *squares))


def _are_no_widths(names: set[str], nodes: list[Node]) -> bool:
    """A standard deviation is not conjugated, nor does it stand unsquared in an exponent."""
    holders = [node.parts[-1] for node in nodes if node.name in ("exp", "conj") or node.parts[:1] == (E,)]
    terms = (term for each in holders for factor in factors_of(each) for term in _terms(factor))
    return any(factor.kind == "name" and factor.name in names for term in terms for factor in factors_of(term))


def _terms(node: Node) -> tuple[Node, ...]:
    return node.parts if node.kind == "sum" else (node,)


def _sandwiched(nodes: list[Node]) -> list[Node]:
    """What stands between a bra and the next ket."""
    found = []
    for factors in (factors_of(node) for node in nodes if node.kind == "product"):
        places = [place for place, factor in enumerate(factors) if factor.kind in ("bra", "ket")]
        spans = [(a, b) for a, b in pairwise(places) if (factors[a].kind, factors[b].kind) == ("bra", "ket")]
        found += [product(*factors[a + 1 : b]) for a, b in spans if b > a + 1]
    return found


def _undoes(first: Node, second: Node) -> bool:
    """As S⁻¹ does S, and e⁻ᴬ does eᴬ."""
    exponents = [each.parts[-1] for each in (first, second) if each.name == "exp" or each.parts[:1] == (E,)]
    if len(exponents) == 2:
        return {*factors_of(exponents[0])} ^ {*factors_of(exponents[1])} == {_MINUS_ONE}
    return power(first, _MINUS_ONE) == second or power(second, _MINUS_ONE) == first


def _similarities(nodes: list[Node]) -> list[Node]:
    """The factors of S A S⁻¹, which no one writes for numbers."""
    found: list[Node] = []
    for factors in (factors_of(node) for node in nodes if node.kind == "product"):
        for three in zip(factors, factors[1:], factors[2:], strict=False):
            are_capitals = all(_LETTERS.intersection(map(letter_of, symbols_of(each))) for each in three)
            is_shift = {"p", "hbar"} <= symbols_of(three[0]) and symbols_of(three[1]) - symbols_of(three[0]) == {"x"}
            found += three if (are_capitals or is_shift) and _undoes(three[0], three[2]) else ()
    return found


def _trailing(operand: Node, operators: set[str]) -> set[str]:
    """A number is written before an operator, so the x of tr(ρx) is none."""
    pairs = pairwise(factors_of(operand))
    after = {name for first, second in pairs if first.name in operators for name in _names(second)}
    return {name for name in after if letter_of(name) in ("x", "p", "a", "n")}


def _surely_numbers(nodes: list[Node]) -> set[str]:
    """The symbols in a matrix, under a line, or in a function such as the cosine."""
    holders = [node for node in nodes if node.kind in ("list", "inverse", "function", "ket", "bra")]
    holders += [node for node in nodes if node.kind == "call" and node.name in ("sin", "cos", "tan", "abs", "sqrt")]
    return symbols_of(*(part for node in holders for part in node.parts))


def _transposed(nodes: list[Node]) -> list[Node]:
    """The bases of a power T, if they can only be matrices."""
    bases = [node.parts[0] for node in nodes if node.kind == "power" and node.parts[1] == Node("name", name="T")]
    uses = sum(node.kind == "name" and node.name == "T" for node in nodes)
    are_matrices = all(
        {letter_of(name) for name in symbols_of(base) - {"T"}} & (_LETTERS | {"sigma"}) for base in bases
    )
    return bases if len(bases) == uses and are_matrices else []


def _as_fermions(names: Collection[str]) -> dict[str, Role]:
    return {name: Role("fermion", "minus", unhatted(name)) for name in names}


def _as_angular(names: Collection[str]) -> dict[str, Role]:
    """The components of one angular momentum. J, L and S side by side may or may not commute."""
    found = [match for name in names if (match := _ANGULAR.fullmatch(name))]
    axes = {match["axis"] for match in found}
    is_one = len({match["letter"] for match in found}) == 1 and len(axes) == len(found) > 1 and axes & {*"xyz"}
    return {match.string: Role("angular", match["axis"]) for match in found} if is_one else {}


class _Statement:
    def __init__(self, sides: Sequence[Node], assumed: Assumptions) -> None:
        self.nodes = [node for side in sides for node in side.walk()]
        self.functions = {node.name for node in self.nodes if node.kind == "function"}
        self.numbers = assumed.named - assumed.operators
        self.names = (_names(*sides) | symbols_of(*sides) & assumed.operators) - self.numbers
        self.calls = {node.name for node in self.nodes if node.kind == "call"}
        self.states = [node for node in self.nodes if node.kind in ("ket", "bra")]
        self.has_matrix = any(node.kind == "list" for node in self.nodes)
        self.hatted = {name for name in self.names if "hat" in name.split("_")}
        self.transposed = _transposed(self.nodes)
        self.names -= {"T"} if self.transposed else set()
        self.identities = {name for name in self.names - self.functions if _IDENTITIES.fullmatch(name)}
        self.identities -= {"I_"} if "Q" in self.names else {"I_2", "I_4"} if "I_1" in self.names else set()
        spins = {name for name in self.functions if name == "sigma_" or _PAULI.fullmatch(name.rstrip("_"))}
        self.known = self.hatted | self.names & assumed.operators
        self.known |= spins if len(spins) > 1 or "rho" in self.names else set()
        diracs = {name for name in self.names if _DIRAC.fullmatch(name)}
        is_dirac = len(diracs) > 1 and any(re.search(r"[mn]u|5|\(", name) for name in diracs)
        self.known |= diracs if is_dirac else set()
        marked = [node for node in self.nodes if node.kind == "call" and node.name in ON_OPERATORS]
        self.operands = [part for node in marked if node.name != "D" for part in node.parts]
        self.operands += self.transposed + _sandwiched(self.nodes) + _similarities(self.nodes)
        has_identity = self.identities & {IDENTITY, "I_bb"}
        self.is_marked = bool(self.known or marked or self.states or self.operands or has_identity)
        alone = {node.parts[0].name for node in marked if node.name == "dagger" and node.parts[0].kind == "name"}
        kin = {(letter_of(name), "_hat" in name) for name in alone if letter_of(name) != "sigma"}
        self.daggered = alone | {name for name in self.names if (letter_of(name), "_hat" in name) in kin}
        self.sides = sides

    def paulis(self, *patterns: re.Pattern[str]) -> dict[str, Role]:
        return {name: role for name in self.names - self.functions if (role := _pauli(name, patterns))}

    def _others(self, taken: set[str], capitals: bool) -> set[str]:
        """The operators beside those `taken`: hatted ones, those in a commutator or its like, and capitals."""
        found = self.known | taken | self.daggered - self.numbers
        for operand in self.operands:
            inside = _names(operand) & self.names
            lettered = {name for name in inside if letter_of(name) in _LETTERS | {"sigma", "L", "J", "N", "K"}}
            holds_one = inside & (found | self.identities) or any(
                node.kind in ("list", "ket", "bra") or node.name == "D" for node in operand.walk()
            )
            lettered -= {"J"} if inside & taken else set()  # the coupling of J σ_z ⊗ σ_z
            small = {name for name in inside if letter_of(name) in ("x", "p", "q", "y", "z")}
            if not (holds_one and self.hatted):
                found |= lettered if holds_one else lettered or small or inside
                found |= _trailing(operand, found) & inside if not taken else set()
        if capitals and not self.hatted:
            is_plain = {
                name for name in self.names if letter_of(name) in _LETTERS and name[-2:] not in ("_x", "_y", "_z")
            }
            found |= is_plain - _surely_numbers(self.nodes)
        return found - taken - self.identities

    def _shows_fermions(self, names: set[str]) -> bool:
        """The letter c is a boson's too, so there must be an anticommutator, or a spin, or several of them."""
        has_spin = any(re.search("up|down", name) for name in names)
        operands = [part for node in self.nodes if node.name == "commutator" for part in node.parts]
        terms = (term for operand in operands for term in _terms(operand))
        are_bilinear = all(sum(each.name in names for each in term.walk()) == 2 for term in terms)  # alike for bosons
        return "anticommutator" in self.calls or has_spin or (len(names) > 1 and are_bilinear)

    def _ladders(self, free: set[str]) -> dict[str, Role]:
        modes = {name for name in free - self.functions if letter_of(name) in ("a", "b")}
        if self.states:
            modes |= {"a"} & self.names if not self.hatted and self.daggered & modes else set()
        else:
            daggers = [node for node in nodes_of("call", *self.sides) if node.name == "dagger"]
            modes &= _names(*daggers) | self.daggered
        roles = {name: Role("ladder", unhatted(name)) for name in modes}
        fermions = {name for name in free & self.daggered - self.functions if letter_of(name) == "c"}
        if fermions and not modes and self._shows_fermions(fermions):
            return _as_fermions(fermions)
        if len(modes) == 1 or (not modes and any(label.name == "n" for node in self.states for label in node.parts)):
            mode = unhatted(min(modes, default="a"))
            roles |= {name: Role("count", mode) for name in free - self.functions if name in ("n_hat", "N_hat", "N")}
        return roles

    def _canonical_pairs(self, free: set[str]) -> dict[str, Role]:
        plain, roles = {unhatted(name) for name in symbols_of(*self.sides)}, dict[str, Role]()
        has_state = any(letter_of(name) in STATES for name in self.names)
        for name in (name for name in free - self.functions if re.fullmatch("p(_hat)?(_[xyz0-9])?", name)):
            axis = unhatted(name)[2:]
            letter = "q" if any(letter_of(each) == "q" for each in free) and "x" not in plain else "x"
            position = letter if not axis else axis if axis.isalpha() else f"{letter}_{axis}"
            if position in plain or has_state or any(re.fullmatch("[xyz](_[0-9])?", each) for each in plain):
                roles[name] = Role("momentum", position)
        by = {role.which for role in roles.values()} | {
            node.parts[0].name for node in self.nodes if node.name == "D" and node.kind == "call"
        }
        is_cartesian = "p" not in map(unhatted, roles)
        for name in free - self.functions if by else ():
            if unhatted(name) in by or (is_cartesian and re.fullmatch("[xyz]|[xq]_[0-9]", unhatted(name))):
                roles[name] = Role("position", unhatted(name))
        return roles

    def cast(self, paulis: dict[str, Role], capitals: bool, words: str = "") -> Cast:
        free = self._others(set(paulis), capitals)
        roles = self._ladders(free)
        if not roles and self.calls.isdisjoint(("kron", "tr", "det", "transpose")) and not self.transposed:
            roles = self._canonical_pairs(free)
            free -= {
                name
                for name in free
                if roles
                and name in self.functions
                and letter_of(name) in STATES | {"V", "g"}
                and name not in self.hatted
            }
            free -= {"V"} if roles else set()
        angular = _as_angular(self.names - self.functions)
        if len(free & angular.keys()) > 1:
            roles |= angular
        roles = dict.fromkeys(free, Role("free")) | dict.fromkeys(self.identities, Role("identity")) | paulis | roles
        return Cast(roles | ({"T": Role("transpose")} if self.transposed else {}), words)


def casts(sides: Sequence[Node], assumed: Assumptions) -> list[Cast]:
    """The cast that a physicist would take, and then its rivals, which can only stand in the way of `differs`."""
    text = _Statement(sides, assumed)
    sigmas, gates, numbered = text.paulis(_PAULI), text.paulis(_GATE), text.paulis(_NUMBERED)
    has_unit = any(node.kind == "name" and node.name == "I" for node in text.nodes)
    if has_unit and not sigmas and _are_multiplied(set(text.paulis(_TAU)), text.nodes):
        sigmas = text.paulis(_TAU)
    is_quantum = has_unit or text.identities or text.known or text.states or text.calls & ON_OPERATORS - {"det"}
    holders = [node for node in text.nodes if node.kind in ("list", "inverse") or node.name in ("sqrt", "abs")]
    if not is_quantum and not symbols_of(*holders).isdisjoint(sigmas):  # they are standard deviations
        return [text.cast({}, False), text.cast(sigmas, False, "with σ as Pauli matrices")]
    is_sure = text.is_marked or text.has_matrix or bool(has_unit or text.identities)
    is_sure |= any(role.which in ("plus", "minus") for role in sigmas.values())
    is_sure |= _are_no_widths(set(sigmas), text.nodes)
    sigmas |= numbered if is_sure else {}
    is_algebra = has_unit and len({role.which for role in gates.values()}) > 2  # as in XY = iZ
    are_gates = bool(text.calls & {"kron"} or text.has_matrix or is_algebra)
    are_gates |= any(
        label.kind == "number" or label.name in QUBIT_LABELS for node in text.states for label in node.parts
    )
    are_gates &= text.names.isdisjoint(("P", "P_hat", "A", "B")) and _surely_numbers(text.nodes).isdisjoint(gates)
    with_gates = sigmas | gates | dict.fromkeys({"H", "H_hat"} & text.names - text.functions, Role("hadamard"))
    as_gates = text.cast(with_gates, False, "with X, Y and Z as Pauli matrices")
    numbers = Cast(words="with every symbol as a number")
    if not text.is_marked and not (sigmas and is_sure) and not (gates and are_gates):
        as_paulis = text.cast(sigmas or numbered, False, "with σ as Pauli matrices")
        with_state = {*sigmas, "rho"} & text.names
        if sigmas and (_are_multiplied(with_state, text.nodes) or len(sigmas) > 2):
            return [text.cast(sigmas, True, as_paulis.words), numbers]
        lone = {side.name for side in sides if side.kind == "name"} if text.has_matrix else set()
        first = Cast(dict.fromkeys(lone & text.names, Role("free")), numbers.words)
        if text.has_matrix and text.identities:
            first = Cast(first.roles | dict.fromkeys(text.identities, Role("identity")), first.words)
        rivals = [as_paulis] if sigmas or numbered else []
        rivals += [as_gates] if gates or "H" in text.names else []
        rivals += [text.cast({}, True, "with I as the identity")] if text.identities else []
        return [first, *rivals]
    spins = sigmas | (gates if are_gates else {})
    is_circuit = are_gates and text.states and text.calls & {"sqrt", "kron"} and text.names <= {*with_gates, "I_"}
    first = text.cast(with_gates if is_circuit else spins, True)
    found = [first, text.cast(spins, False, "with the other capitals as numbers")]
    is_implied = not (text.known or text.states or text.calls & ON_OPERATORS) and _similarities(text.nodes)
    found += [numbers] if is_implied or not text.is_marked else []
    found += [as_gates] if gates or "H" in text.names else []
    if "I_" in text.identities:
        found.append(Cast({name: role for name, role in first.roles.items() if name != "I_"}, "with I as a number"))
    is_raised = any(node.kind == "power" and node.parts[1].kind == "number" for node in text.nodes)
    if (modes := first.having("ladder")) and not text.states and (not is_raised or ZERO in sides):
        found.append(Cast(first.roles | _as_fermions(modes), "with the operators of fermions"))
    labels = {label.name or str(label.value) for node in text.states for label in node.parts}
    if labels & {"plus", "minus"} and labels <= {"plus", "minus"}:
        found.append(replace(first, words="with |±⟩ as the eigenstates of σ_z", plus_is_up=True))
    return [
        cast
        for n, cast in enumerate(found)
        if all((cast.roles, cast.plus_is_up) != (other.roles, other.plus_is_up) for other in found[:n])
    ]
