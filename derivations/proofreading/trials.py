"""Put definitions into a step: none first, and then the latest and fewest that bring its sides to the same symbols."""

import heapq
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from math import log2

from ...notation.tree import Node
from ...notation.writing import written
from .definitions import Definition, Offer, keys_in, stem_of, substitution, variables_in

MAX_TRIALS = 14
MAX_DEFINITIONS = 7  # in one trial
MAX_NODES = 1500


@dataclass(frozen=True)
class Trial:
    """A step with these definitions put in, in turn. `staleness` counts the later ones that were passed over."""

    left: Node
    right: Node
    used: tuple[Definition, ...] = ()
    substitutions: tuple[Callable[[Node], Node], ...] = ()
    staleness: int = 0

    def applied_to(self, side: Node) -> Node:
        """Another side, with the same definitions put in."""
        for put_in in self.substitutions:
            side = put_in(side)
        return side

    @property
    def cost(self) -> float:
        """How unlikely it is to be what the author had in mind. The weights were chosen on real manuscripts."""
        fewer, more = sorted(map(len, self.unshared))
        remoteness = sum(log2(4 + each.distance) for each in self.used)
        return fewer + 0.6 * more + 0.12 * remoteness + 0.3 * self.staleness

    @cached_property
    def unshared(self) -> tuple[set[str], set[str]]:
        """The symbols and unknown functions that only the left side has, and those that only the right has."""
        left, right = (
            {stem_of(node.name) for node in side.walk() if node.kind in ("name", "function")} - {"I", "pi", "e"}
            for side in (self.left, self.right)
        )
        bound = variables_in(self.left, self.right)
        return left - right - bound, right - left - bound


def _extended(trial: Trial, offer: Offer) -> Iterator[Trial]:
    variables = variables_in(trial.left, trial.right)
    for key in (key for key in keys_in(trial.left, trial.right) if key in offer and key not in variables):
        positions = list(dict.fromkeys(each.position for each in offer[key]))
        earlier = [each for each in trial.used if each.key == key]  # a name has one meaning in a step
        for definition in (each for each in offer[key] if each in earlier or all(each.head != e.head for e in earlier)):
            put_in = substitution(definition)
            left, right = put_in(trial.left), put_in(trial.right)
            is_changed = left is not trial.left or right is not trial.right
            if is_changed and len(left.walk()) + len(right.walk()) < MAX_NODES:
                staleness = trial.staleness + positions.index(definition.position)
                yield Trial(left, right, (*trial.used, definition), (*trial.substitutions, put_in), staleness)


def trials(left: Node, right: Node, offer: Offer) -> Iterator[Trial]:
    """A best-first search."""
    order, seen = count(1), set[str]()
    waiting = [(0.0, 0, Trial(left, right))]
    while waiting and len(seen) < MAX_TRIALS:
        trial = heapq.heappop(waiting)[2]
        if (text := f"{written(trial.left)} = {written(trial.right)}") in seen:
            continue
        seen.add(text)
        yield trial
        for each in _extended(trial, offer) if len(trial.used) < MAX_DEFINITIONS else ():
            heapq.heappush(waiting, (each.cost, next(order), each))


def without(trial: Trial, places: Collection[int], left: Node, right: Node) -> Trial:
    """The trial of these sides, with the definitions in these places left out."""
    kept = [n for n in range(len(trial.used)) if n not in places]
    fewer = Trial(left, right, tuple(trial.used[n] for n in kept), tuple(trial.substitutions[n] for n in kept))
    return replace(fewer, left=fewer.applied_to(left), right=fewer.applied_to(right))
