"""A controller's numbers as the integers of a fixed-point target."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...numeric import InputError, Table, Tracker
from ...numeric.array_types import Indices, Reals

_LARGEST_SUM = 4  # of a tracker's products, which leaves room for a carry below the format's 8
_PRODUCT_ERROR = 2  # last places, however the target rounds
_COARSEST_TURN = 8  # bits; with fewer to a turn, no angle would be left


class Precision(NamedTuple):
    """A table's angles and phases have so many bits to a turn; a tracker's numbers have `bits` after the point.

    With `carries`, a tracker keeps what falls below the last place for the next step. An entry of its state has room
    for 2^`kick_bits` kicks of one sign, or for as many as its decay lets add up.
    """

    angle_bits: int
    phase_bits: int
    bits: int
    kick_bits: int
    carries: bool


def turns(radians: Any, bits: int) -> list[int]:
    """In units of 2^−bits of a turn, and not wrapped."""
    return [round(each) for each in np.ldexp(np.ravel(radians) / math.tau, bits).tolist()]


def rounded_table(table: Table, precision: Precision) -> Table:
    """Its angles keep their signs and whole turns, which `angle_error` goes by."""

    def rounded(radians: Reals, bits: int) -> Reals:
        return np.array([math.ldexp(each, -bits) * math.tau for each in turns(radians, bits)]).reshape(radians.shape)

    angle, phase = rounded(table.angle, precision.angle_bits), rounded(table.phase, precision.phase_bits)
    return replace(table, angle=angle, phase=phase)


def _room(size: Any, limit: float, most: int) -> Indices:
    """How often a size can be doubled within a limit; negative if it must be halved."""
    return np.asarray(np.minimum(most, np.floor(math.log2(limit) - np.log2(np.maximum(size, 1e-300)))), np.int64)


@dataclass(frozen=True)
class FixedTracker:
    """Each entry of the state is kept as a share x of its `span`, so that |x| ≤ 1.

    A decay near 1 would lose its digits, so a step adds (`kick[y]` − `leak`·x)/2^`shift` to x. The sums over `angle`
    and `phase` are in units of 2^−`angle_shift` and 2^−`phase_shift` turns. Only an entry that `saturates` could pass
    its span, and it is held there.
    """

    exact: Tracker
    bits: int
    span: Reals
    saturates: Any
    shift: Indices
    leak: Indices
    kick: Indices
    angle: Indices
    angle_shift: int
    phase: Indices
    phase_kick: Indices
    phase_shift: int

    @classmethod
    def of(cls, tracker: Tracker, precision: Precision) -> "FixedTracker":
        """No sum can overflow, whatever the outcomes."""
        bits, least_loss = precision.bits, 2.0**-precision.kick_bits
        largest, leak = abs(tracker.kick).max(axis=0), 1 - tracker.decay
        loss = 1 - abs(tracker.decay)
        span = largest / np.maximum(loss, least_loss)
        shift = _room(leak, 2, precision.kick_bits if precision.carries else 0)
        angle, phase, phase_kick = (
            each / math.tau for each in (tracker.angle * span, tracker.phase * span, tracker.phase_kick)
        )
        angle_shift = int(_room(abs(angle).sum(), _LARGEST_SUM, 0))
        finest = bits - 1 if precision.carries else 0
        phase_shift = int(_room(abs(phase).sum() + abs(phase_kick).max(), _LARGEST_SUM, finest))
        for name, each in {"angle": angle_shift, "phase": phase_shift}.items():
            if bits + each < _COARSEST_TURN:
                raise InputError(f"this tracker's {name} can reach 2^{2 - each} turns, too many for this target")

        def fixed(values: Reals, doublings: Any) -> Indices:
            return np.asarray(np.rint(values * 2.0 ** (doublings + bits)), np.int64)

        saturates, span = (loss < least_loss) & (span > 0), np.where(span > 0, span, 1)
        return cls(
            exact=tracker,
            bits=bits,
            span=span,
            saturates=saturates,
            shift=shift,
            leak=fixed(leak, shift),
            kick=fixed(tracker.kick / span, shift),
            angle=fixed(angle, angle_shift),
            angle_shift=angle_shift,
            phase=fixed(phase, phase_shift),
            phase_kick=fixed(phase_kick, phase_shift),
            phase_shift=phase_shift,
        )

    def _last_place(self, shift: Any) -> Any:
        return 2.0 ** -(self.bits + shift)

    @property
    def rounded(self) -> Tracker:
        """The tracker whose numbers these integers are."""
        angle_unit, phase_unit = (math.tau * self._last_place(each) for each in (self.angle_shift, self.phase_shift))
        return replace(
            self.exact,
            decay=1 - self.leak * self._last_place(self.shift),
            kick=self.kick * self._last_place(self.shift) * self.span,
            angle=self.angle * angle_unit / self.span,
            phase=self.phase * phase_unit / self.span,
            phase_kick=self.phase_kick * phase_unit,
        )

    def truncation(self, steps: float) -> tuple[float, float]:
        """The most that the integer arithmetic is off from `rounded` on the same outcomes, for so many steps.

        Both in radians: the error of an angle, and that of the phase which one step adds.
        """
        tracker = self.rounded
        remembered = 1 / np.maximum(1 - abs(tracker.decay), 1 / max(steps, 1))
        carried = 2 * self._last_place(0)  # the carry itself, and the leak that it escapes
        state = self.span * (carried + _PRODUCT_ERROR * self._last_place(self.shift) * remembered)
        products = math.tau * _PRODUCT_ERROR * len(state)
        return (
            float(abs(tracker.angle) @ state + products * self._last_place(self.angle_shift)),
            float(abs(tracker.phase) @ state + products * self._last_place(self.phase_shift)),
        )
