"""The tree that every notation is read into, and the several trees of a text that leaves choices."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from operator import is_
from typing import NamedTuple

from ..support.errors import InputError

MAX_READINGS = 256
CONSTANT_NAMES = ("pi", "e", "I")


class Node(NamedTuple):
    """A formula, or a part of one.

    | `kind` | `parts` | other fields |
    |---|---|---|
    | number, name, infinity | none | `value`, never negative; `name` |
    | sum, product, negative, inverse, power, list | the operands; a matrix is a list of lists | |
    | call | the arguments | `name` |
    | derivative | the function, the variable, the order | |
    | series | the term, the index, its first and last value | `name` is "sum" or "product" |
    | chain | the sides | `name` has the relations between them, parted by spaces: = < <= > >= != ~ |
    | applied | a symbol and what stands in brackets after it, until that is known to be a function or a product | |
    | function | the arguments of an unknown function | `name`; `orders` of its derivative by each argument |
    | integral | the integrand, the variable, and both limits or neither | |
    | over | a term, its variable, and the symbols of a range that is not read | `name` is the sign, with that range |
    | limit | the formula, the variable, its goal | `name` is "+" from above, "-" from below |
    | at | the formula, the variable, and its value; or a lower and an upper one, for the difference | |
    | ket, bra | the labels | |
    | mean | the formula, and later the symbols that vary in it | `name` is its label |
    | operator | any arguments; only the prover tells operators from numbers | `name`, `orders` |
    """

    kind: str
    parts: tuple["Node", ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)
    orders: tuple[int, ...] = ()

    @property
    def binds(self) -> bool:
        """Whether its second part is a variable that means something only in its first."""
        return self.kind in ("series", "over", "limit", "at") or (self.kind == "integral" and len(self.parts) == 4)

    def with_parts(self, parts: Iterable["Node"]) -> "Node":
        """The same node if they are its own, so that what was computed for it is found again."""
        parts = tuple(parts)
        if len(parts) == len(self.parts) and all(map(is_, parts, self.parts)):
            return self
        return Node(self.kind, parts, self.name, self.value, self.orders)

    def walk(self) -> list["Node"]:
        """Every node below this one, from left to right and inner ones first; and then this one."""
        found, waiting = [], [self]
        while waiting:
            found.append(node := waiting.pop())
            waiting.extend(node.parts)
        return found[::-1]


def number(value: int | Fraction) -> Node:
    """A number, with any sign as a node of its own."""
    return Node("number", value=Fraction(value)) if value >= 0 else negative(number(-value))


def named(name: str) -> Node:
    """A symbol or a constant."""
    return Node("name", name=name)


def call(name: str, *arguments: Node) -> Node:
    """A function's value."""
    return Node("call", arguments, name)


def negative(node: Node) -> Node:
    """−node."""
    return Node("negative", (node,))


def inverse(node: Node) -> Node:
    """1/node."""
    return Node("inverse", (node,))


def power(base: Node, exponent: Node) -> Node:
    """base^exponent."""
    return Node("power", (base, exponent))


def total(*terms: Node) -> Node:
    """One term is its own sum."""
    return terms[0] if len(terms) == 1 else Node("sum", terms)


def product(*factors: Node) -> Node:
    """One factor is its own product."""
    return factors[0] if len(factors) == 1 else Node("product", factors)


ZERO, ONE, TWO = map(number, range(3))
PI, E, IMAGINARY_UNIT = map(named, CONSTANT_NAMES)
INFINITY = Node("infinity")
DEGREE = product(PI, inverse(number(180)))


def matrix(*rows: Iterable[Node]) -> Node:
    """A matrix from its rows."""
    return Node("list", tuple(Node("list", tuple(row)) for row in rows))


PAULI = (
    matrix((ONE, ZERO), (ZERO, ONE)),
    matrix((ZERO, ONE), (ONE, ZERO)),
    matrix((ZERO, negative(IMAGINARY_UNIT)), (IMAGINARY_UNIT, ZERO)),
    matrix((ONE, ZERO), (ZERO, negative(ONE))),
)


def symbols_of(*trees: Node) -> set[str]:
    """The names in the trees, but for constants and bound variables."""
    found, waiting = set[str](), list(trees)
    while waiting:
        node = waiting.pop()
        if node.kind == "name":
            found.add(node.name)
        elif node.parts and node.binds:
            found |= symbols_of(node.parts[0]) - {node.parts[1].name}
            waiting += node.parts[2:]
        else:
            waiting += node.parts
    return found.difference(CONSTANT_NAMES)


def nodes_of(kind: str, *trees: Node) -> list[Node]:
    """The nodes of one kind."""
    return [node for tree in trees for node in tree.walk() if node.kind == kind]


def rewriter(rule: Callable[[Node], Node]) -> Callable[[Node], Node]:
    """A function that applies the rule to every node of a tree, inner ones first. It does each node only once."""
    done: dict[int, tuple[Node, Node]] = {}

    def rewritten(node: Node) -> Node:
        if id(node) not in done:
            done[id(node)] = node, rule(node.with_parts(map(rewritten, node.parts)) if node.parts else node)
        return done[id(node)][1]

    return rewritten


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """The tree with values for some of its symbols. A bound variable that would catch one of them is renamed."""
    if node.kind == "name":
        return values.get(node.name, node)
    is_taken_along = node.kind in ("derivative", "integral") and not node.binds and node.parts[1].name in values
    if not (node.binds or is_taken_along) or node.parts[1].kind != "name":
        return node.with_parts(substituted(part, values) for part in node.parts)
    body, variable, *rest = node.parts
    inner = {name: value for name, value in values.items() if name != variable.name}
    if is_taken_along and values[variable.name] == variable:
        return node.with_parts((substituted(body, inner), variable, *rest))
    fresh, taken = variable, symbols_of(*values.values())
    while fresh.name in taken or (fresh is not variable and fresh.name in symbols_of(body)):
        fresh = named(f"{fresh.name}_")
    body = substituted(body, inner | {variable.name: fresh} if fresh is not variable else inner)
    node = node.with_parts((body, fresh, *(substituted(part, values) for part in rest)))
    return Node("at", (node, fresh, values[variable.name])) if is_taken_along else node


def calls(*trees: Node) -> set[str]:
    """The functions that the trees call."""
    return {node.name for node in nodes_of("call", *trees)}


class Reading(NamedTuple):
    """A reading is `unusual` if it goes against the rules of the notation, as people sometimes do.

    A `rival` is one that a physicist would not take first. It can stand in the way of `differs`, but proves nothing.
    """

    tree: Node
    unusual: bool = False
    rival: bool = False


Readings = tuple[list[Reading], bool]  # and whether that is all of them


class Choices:
    """The forks that a parser meets, in order. It takes the other way at those that are `turned`."""

    def __init__(self, turned: tuple[int, ...] = ()) -> None:
        self.turned, self.met, self.went_against = turned, 0, False

    def usual(self) -> bool:
        """Whether to take the other way, where people mean either."""
        self.met += 1
        return self.met - 1 in self.turned

    def unusual(self) -> bool:
        """Whether to take the other way, where the rules say not to."""
        turn = self.usual()
        self.went_against |= turn
        return turn


def every_reading(read: Callable[[Choices], Node], tries: int = MAX_READINGS) -> Readings:
    """The trees that `read` can give, those with fewer turns first; and whether all were tried."""
    found, errors, waiting = dict[Node, bool](), list[InputError](), deque[tuple[int, ...]]([()])
    for _ in range(tries):
        choices = Choices(waiting.popleft())
        try:
            found.setdefault(read(choices), choices.went_against)
        except InputError as error:
            errors.append(error)
        waiting.extend((*choices.turned, fork) for fork in range(max(choices.turned, default=-1) + 1, choices.met))
        if not waiting:
            break
    if all(found.values()):
        raise errors[0]
    return [Reading(*pair) for pair in found.items()], not waiting
