"""What an equation in a physicist's notation says, as equations between numbers or matrices."""

from collections.abc import Callable

from ...notation.names import COUNT_LETTERS
from ...notation.tree import (
    ONE,
    ZERO,
    Node,
    call,
    calls,
    named,
    negative,
    nodes_of,
    product,
    rewriter,
    substituted,
    symbols_of,
    total,
)
from ...notation.writing import written
from .assumptions import Assumptions
from .calculus import differentiated, order_of
from .deltas import contracted, sifted
from .dependence import WHOLE_SIDE, Dependence, letter_of
from .doubts import against_proof, against_refutation
from .increments import as_functions
from .operators.ordering import Ordering, has_operator, labels_of
from .operators.qubits import as_matrices, fit_in_matrices
from .operators.roles import Cast
from .reduction import Setting
from .special import ORDERS, special
from .trees import NOT_SMOOTH, Unsupported, is_infinite, kinds_in

__all__ = ["ORDERS", "Statement", "special"]

Pair = tuple[Node, Node]

_PLAIN = frozenset(
    {"number", "name", "sum", "product", "negative", "inverse", "power", "call", "list", "series", "derivative"}
)
_CONVENTIONS = {
    "pauli": "Here σ_z|0⟩ = |0⟩, and σ_± = (σ_x ± iσ_y)/2.",
    "ladder": "Ladder operators are those of independent bosons: [a, a†] = 1.",
    "hadamard": "H is Hadamard's gate.",
    "fermion": "The operators c are those of fermions: {c, c†} = 1.",
    "count": "The number operator is a†a.",
    "identity": "Among operators, a number is that multiple of the identity.",
}


def with_ranges(assumed: Assumptions, sides: Pair) -> Assumptions:
    """A symbol in a sum's limit is whole, the sum has at least one term, a starred letter is complex, and ħ > 0."""
    assumed, free = assumed.copy(), symbols_of(*sides)
    if "hbar" in free - assumed.named:
        assumed.relate(named("hbar"), ">", ZERO)
    for node in (node for side in sides for node in side.walk()):
        if node.kind == "series":
            first, last = node.parts[2:]
            assumed.whole |= (held := symbols_of(first, last)) & free
            if held and held <= free and not (is_infinite(first) or is_infinite(last)):
                assumed.relate(last, ">=", first)
        elif node.kind == "call" and node.name == "conj" and node.parts[0].kind == "name":
            assumed.complex |= {node.parts[0].name} & free - assumed.named
    assumed.complex -= assumed.whole
    return assumed


def _at_ends(node: Node) -> Node:
    """A value at infinity is a limit, and so is that of x ln x at the 0 where a range ends."""
    body, variable, *ends = node.parts
    breaks = [each for each in body.walk() if each.kind == "inverse" or each.name == "log"]
    is_open = len(ends) == 2 and variable.name in symbols_of(*breaks) and "function" not in kinds_in(body)
    values = [Node("limit" if is_infinite(end) else "at", (body, variable, end)) for end in ends]
    if is_open and ends[0] == ZERO:
        values[0] = Node("limit", values[0].parts, "+" if ends[1].kind in ("number", "infinity") else "")
    return total(values[-1], *map(negative, values[:-1]))


class Statement:
    """An equation under one cast of operators.

    `notes` are the conventions that a verdict rests on. `opaque` says why a difference would refute nothing, if so.
    """

    def __init__(self, left: Node, right: Node, assumed: Assumptions, cast: Cast) -> None:
        self.cast, self.notes, self.opaque = cast, list[str](), ""
        self.steps: list[Callable[[Node], Node]] = []
        sides = self._then(rewriter(special), (left, right))
        sides = self._then(as_functions(sides, assumed.named | cast.roles.keys()), sides)
        if doubt := next(against_proof(sides, assumed, cast), ""):
            raise Unsupported(doubt)
        doubt, self.assumed = next(against_refutation(sides, assumed, cast), ""), with_ranges(assumed, sides)
        if sides != (sides := self._then(rewriter(contracted), sides)):
            self.notes.append("δ is Kronecker's, and both its indices have one range.")
            doubt = "δ may not be Kronecker's"
        self.ordering: Ordering | None = None
        self.on_functions = False
        by = {node.parts[0].name for node in nodes_of("call", *sides) if node.name == "D"}
        self.positions = cast.positions | by
        self.bound = {node.parts[1].name for side in sides for node in side.walk() if node.binds}
        sides = self._then(self._indefinite(sides), sides)
        dependence = Dependence(sides, self.assumed, self.positions, cast.roles)
        sides = self._then(dependence.rewritten, sides)
        if dependence.taken_out:
            self.notes.append(f"In a mean, {', '.join(sorted(dependence.taken_out))} counts as constant.")
        if dependence.held_fixed:
            self.notes.append(f"In a derivative, {', '.join(sorted(dependence.held_fixed))} counts as constant.")
        if dependence.outside_integral:
            self.notes.append(f"In an integral, {', '.join(sorted(dependence.outside_integral))} counts as constant.")
        sides = self._then(rewriter(self._marked), sides)
        self.marked = sides = self._then(rewriter(self._calculus), sides)
        self.symbols = sorted(symbols_of(*sides) | assumed.named - assumed.operators)
        if unknown := sorted({node.name.split("(")[0] for node in nodes_of("function", *sides)}):
            self.opaque = f"nothing is known of {', '.join(unknown)}"
            self.notes.append("An unknown function is smooth, and an integral or a sum of one converges.")
        elif "over" in kinds_in(*sides):
            self.opaque = "the range of a sum or an integral is not known"
        self.opaque = self.opaque or doubt
        if any(map(has_operator, sides)):
            self._choose_algebra(sides)

    def _then(self, step: Callable[[Node], Node], sides: Pair) -> Pair:
        self.steps.append(step)
        return step(sides[0]), step(sides[1])

    def _indefinite(self, sides: Pair) -> Callable[[Node], Node]:
        """With its variable outside it too, an integral is checked by differentiating. Else its range is unsaid."""
        variables = {node.parts[1].name for node in nodes_of("integral", *sides) if not node.binds}
        bound = rewriter(
            lambda node: (
                Node("over", node.parts, "integral[d#]") if node.kind == "integral" and not node.binds else node
            )
        )
        if len(free := variables & symbols_of(*map(bound, sides))) != 1 or len(variables) > 1:
            return bound
        self.notes.append("An indefinite integral holds up to a constant, on each interval where it is defined.")
        return lambda side: Node("derivative", (side, named(min(free)), ONE), WHOLE_SIDE)

    def _marked(self, node: Node) -> Node:
        if (
            node.kind == "power"
            and node.parts[1].kind == "operator"
            and self.cast.roles[node.parts[1].name].kind == "transpose"
        ):
            return call("transpose", node.parts[0])
        if node.kind in ("ket", "bra"):
            unmarked = rewriter(
                lambda each: (
                    each._replace(kind="function" if each.parts else "name") if each.kind == "operator" else each
                )
            )
            return node.with_parts(map(unmarked, node.parts))
        if node.kind in ("name", "function") and node.name in self.cast.roles:
            role = self.cast.roles[node.name]
            if role.kind == "position" and node.name == role.which:
                return node
            return node._replace(kind="operator")
        return node

    def _calculus(self, node: Node) -> Node:
        """Carry out the derivatives that SymPy's reader and the evaluator do not take by themselves."""
        if node.kind == "at":
            return _at_ends(node)
        if node.kind == "integral" and node.binds:
            is_nested = not self.bound.isdisjoint(symbols_of(node))  # the assumptions are not about a bound variable
            return sifted(node, Assumptions() if is_nested else self.assumed)
        if node.kind == "limit" and node.parts[1].name in COUNT_LETTERS and is_infinite(node.parts[2]):
            return self._along_counts(node)
        if node.kind != "derivative":
            return node
        body, variable, order = node.parts
        if variable.kind == "operator":
            raise Unsupported("a derivative with respect to an operator is not known here")
        if variable.name in self.assumed.complex and not calls(body).isdisjoint(NOT_SMOOTH):
            raise Unsupported("a derivative by a complex symbol is taken only of an analytic function")
        kinds = kinds_in(body)
        moves = any(each.name == "D" or each.name in self.cast.having("momentum") for each in body.walk())
        if moves and variable.name in self.positions:
            return product(call("D", variable, order), body)
        if "mean" in kinds or any(
            each.name.startswith("mean") and variable.name == "t" for each in nodes_of("over", body)
        ):
            return Node(
                "function",
                (variable, *map(named, sorted(symbols_of(body) - {variable.name}))),
                written(body),
                orders=(order_of(node), *[0] * len(symbols_of(body) - {variable.name})),
            )
        is_concrete = kinds <= _PLAIN | {"infinity", "limit", "at"} | (
            {"integral"} if node.name != WHOLE_SIDE else set()
        )
        return (
            node
            if is_concrete and variable.kind == "name" and variable.name in symbols_of(body)
            else differentiated(node)
        )

    def _along_counts(self, limit: Node) -> Node:
        """A letter such as n runs through the whole numbers, unless an assumption names it and does not say so."""
        body, variable, goal = limit.parts
        if variable.name in self.assumed.named - self.assumed.whole:
            real = named(f"{variable.name}_")
            return limit.with_parts((substituted(body, {variable.name: real}), real, goal))
        if (note := f"In a limit, {variable.name} is a whole number.") not in self.notes:
            self.notes.append(note)
        return limit

    def _choose_algebra(self, sides: Pair) -> None:
        kinds = {role.kind for role in self.cast.roles.values()}
        has_states = not kinds_in(*sides).isdisjoint(("ket", "bra"))
        operators = [name for name, role in self.cast.roles.items() if role.kind not in ("identity", "transpose")]
        if operators:
            self.notes.append(
                f"{', '.join(sorted(operators))} {'is an operator' if len(operators) == 1 else 'are operators'}."
            )
        self.notes += [note for kind, note in _CONVENTIONS.items() if kind in kinds]
        if fit_in_matrices(self.cast, sides):
            if not (operators or has_states or "list" in kinds_in(*sides)) and calls(*sides) & {"tr", "det"}:
                raise Unsupported("the size of the identity is not known")
            if has_states:
                self.notes.append("The states are those of qubits, with |↑⟩ = |0⟩ and |±⟩ = (|0⟩ ± |1⟩)/√2.")
            self.steps.append(as_matrices(self.cast))
            return
        counts, coherent = labels_of(self.cast, sides)
        for name in sorted(counts):
            self.assumed.whole.add(name)
            self.assumed.relate(named(name), ">=", ZERO)
        self.assumed.complex |= coherent - self.assumed.named
        names = symbols_of(*sides) | self.positions | set(self.cast.having("position")) | self.assumed.named
        hbar = named("hbar") if "hbar" in names else ONE
        if self.cast.positions:
            self.notes.append("Here [x, p] = iħ." if hbar is not ONE else "Here [x, p] = i, with ħ = 1.")
            is_marked = self.assumed.operators or any("_hat" in name for name in self.cast.roles)
            if hbar is ONE and (not is_marked or any(node.name == "I" for node in nodes_of("name", *sides))):
                self.opaque = self.opaque or "the text does not show what [x, p] is"
        if angular := self.cast.having("angular"):
            self.notes.append(f"Here [J_x, J_y] = i{'ħ' * (hbar is not ONE)}J_z and J_± = J_x ± iJ_y, for any spin.")
            if symbols_of(*sides) != {"hbar"} or letter_of(angular[0]) == "S" or calls(*sides) & {"tr", "det"}:
                self.opaque = self.opaque or "the size of the spin, or its unit, is not known"
        positions = self.positions | {self.cast.roles[name].which for name in self.cast.having("position")}
        if (has_states or "mean" in kinds_in(*sides)) and self.cast.having("position"):
            # Beside a state, x may be an eigenvalue, which commutes with everything.
            hatted = {name for name in self.cast.having("position") if "hat" in name}
            positions = positions - {self.cast.roles[name].which for name in hatted} | hatted
        reader = Setting(sorted(names | positions), self.assumed).reader
        self.ordering = Ordering(self.cast, sides, positions, hbar, reader)
        self.on_functions = self.ordering.acts_on_functions(sides)
        has_other_modes = any(letter_of(name) != "a" for name in self.cast.having("ladder"))
        if has_other_modes and "anticommutator" in calls(*sides):
            self.opaque = self.opaque or "the operators may be those of fermions"

    def lowered(self, side: Node) -> Node:
        """A side, or one that differs from it by a small edit, with its notation written out."""
        for step in self.steps:
            side = step(side)
        return side

    def pairs(self, left: Node, right: Node) -> list[Pair]:
        """The equations between numbers or matrices that together say that the sides are equal."""
        left, right = self.lowered(left), self.lowered(right)
        if self.ordering is None:
            return [(left, right)]
        found = self.ordering.pairs(left, right, self.on_functions)
        if not self.ordering.is_exact:
            self.opaque = self.opaque or "the operators or states may obey more than their commutation rules"
        return found
