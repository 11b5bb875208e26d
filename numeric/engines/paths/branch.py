"""The believed and true vectors along one record of outcomes, in balls. Use a `Branch` inside `balls`."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from flint import acb, acb_mat, arb

from ....support.errors import InputError
from ...formulas.arithmetic import Number, balls
from ...model.problem import Problem
from ...steps.fluctuator import ExactMaps, exact_maps
from ..results import Replayed


class Branch(NamedTuple):
    """The vectors after a record. The estimate's phase is divided out of the first two, so `believed` sums to one."""

    believed: Number
    true: Number
    chances: Number
    turn: Number = acb(1)  # e^{−i·increment} of the last step, in the frame of the guess

    @classmethod
    def start(cls, maps: ExactMaps) -> "Branch":
        """Before any measurement."""
        return cls(maps.stationary, maps.stationary, maps.stationary)

    @property
    def side(self) -> int:
        """0 for the sign +1, which a tie gets too, and 1 for −1."""
        return int(abs(self.believed[1, 0]) > abs(self.believed[0, 0]))

    @property
    def chance(self) -> Number:
        """The true probability of the record."""
        return (self.chances[0, 0] + self.chances[1, 0]).real

    @property
    def deficit(self) -> Number:
        """That probability times the mean of 1 − e^{i·(phase left after the correction)}."""
        return self.chance - self.true[0, 0] - self.true[1, 0]

    def after(self, maps: ExactMaps, outcome: int) -> "Branch":
        """One step later."""
        choice = 2 * self.side + outcome
        believed = maps.believed[choice] * self.believed
        total = believed[0, 0] + believed[1, 0]
        total = acb(1) if total.contains(0) else total.mid()
        turn = total.conjugate() / abs(total)
        true, chances = maps.true[choice] * self.true * turn, maps.chances[choice] * self.chances
        return Branch(believed * (1 / total), true, chances, turn)

    def conditioned(self, maps: ExactMaps) -> "Branch":
        """Given the record, with the radii that a long one piles up cut back. Ties stay ties."""
        scale = 1 / self.chance.mid()
        slack = arb(0, arb(2) ** (-maps.bits // 2))
        believed = acb_mat([[z.mid() * (1 + slack)] for z in self.believed.entries()])
        return Branch(believed, (self.true * scale).mid(), (self.chances * scale).mid(), self.turn)


def replay(problem: Problem, outcomes: Sequence[int]) -> Replayed:
    """MOAAAR along a given record."""
    maps, guess = exact_maps(problem), problem.values["kappa"] * problem.step
    signs, increments, lost = list[int](), list[float](), list[float]()
    with balls(maps.bits):
        branch = Branch.start(maps)
        for outcome in outcomes:
            sign, branch = 1 - 2 * branch.side, branch.after(maps, outcome)
            if not branch.chance > 0:
                raise InputError(f"the outcome of step {len(signs) + 1} is impossible in this setup")
            branch = branch.conditioned(maps)
            signs.append(1 - 2 * branch.side)
            increments.append(sign * guess - float(branch.turn.arg()))
            lost.append(float(branch.deficit.real))
    return Replayed(
        [n * problem.true_step for n in range(1, len(outcomes) + 1)], signs, list(accumulate(increments)), lost
    )
