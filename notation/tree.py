"""The tree that every notation is read into, and the several trees of a text that leaves choices."""

from collections import deque
from collections.abc import Callable
from fractions import Fraction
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
    | applied | what stands in brackets after the symbol `name`, until it is known to be a product | |
    """

    kind: str
    parts: tuple["Node", ...] = ()
    name: str = ""
    value: Fraction = Fraction(0)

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


def symbols_of(*trees: Node) -> set[str]:
    """The names in the trees, but for constants and the indices of sums."""
    found = set[str]()
    for node in trees:
        if node.kind == "series":
            term, index, first, last = node.parts
            found |= symbols_of(term) - {index.name} | symbols_of(first, last)
        elif node.kind != "name":
            found |= symbols_of(*node.parts)
        elif node.name not in CONSTANT_NAMES:
            found.add(node.name)
    return found


def calls(*trees: Node) -> set[str]:
    """The functions that the trees call."""
    return {node.name for tree in trees for node in tree.walk() if node.kind == "call"}


class Reading(NamedTuple):
    """A reading is `unusual` if it goes against the rules of the notation, as people sometimes do."""

    tree: Node
    unusual: bool = False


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
