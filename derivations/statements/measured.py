"""Equalities and inequalities that are tested at samples."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import mpmath

from ...numeric.formulas.arithmetic import balls, bits_for
from ..proving.enclosure import enclose, shown
from ..proving.verdict import Finding, Verdict
from ..terms import ROUTE_GUARD_DIGITS
from .claim import Statement
from .samples import COARSEST, Sample


@dataclass(frozen=True, kw_only=True)
class Measured(Statement):
    """The printed formula agrees with every sample. `against` says where the samples come from."""

    samples: Callable[[int], Iterable[Sample]]
    against: str
    general: bool = True  # whether the statement covers more cases than the samples do
    holds = Verdict.CONFIRMED

    def test(self, digits: int) -> Finding:
        samples, worst = list(self.samples(digits)), []
        with balls(bits_for(digits + 2 * ROUTE_GUARD_DIGITS)):
            for sample in samples:
                _, _, distance, size = sample.compare(self.printed)
                if distance > 2 * sample.error:
                    return Finding(Verdict.DIFFERS, sample.mismatch(self.printed))
                if distance > sample.error or sample.error > COARSEST * size:
                    return Finding(Verdict.UNDECIDED, f"Too close to call. {sample.mismatch(self.printed)}")
                worst.append(sample.error / size)
        margin, where = max(worst), _where(samples, self.general)
        if margin == 0:
            return Finding(Verdict.CONFIRMED, f"It agrees exactly with {self.against}{where}.")
        places = math.floor(1e-6 - float(mpmath.log10(margin)))
        closeness = f"to {places} digits" if places > 2 else f"to within {float(margin):.1%}"
        return Finding(Verdict.CONFIRMED, f"It agrees with {self.against} {closeness}{where}.")

    def model(self) -> str:
        return self.against


@dataclass(frozen=True, kw_only=True)
class Bound(Statement):
    """`printed` is an inequality, to hold at every sample, with any factor written in. References are not used."""

    samples: Callable[[], Iterable[Sample]]
    against: str
    general: bool = True  # whether the statement covers more cases than the samples do
    holds = Verdict.CONFIRMED

    def test(self, digits: int) -> Finding:
        samples, seen = list(self.samples()), []
        with balls(256):
            for sample in samples:
                low, high = (enclose(side, sample.values)[0] for side in (self.printed.lts, self.printed.gts))
                sides = f"{sample.at}, the side that should be the smaller is {shown(low)}, against {shown(high)}"
                if (low - high).real > float(sample.error):
                    return Finding(Verdict.DIFFERS, f"At {sides}.")
                if not (high - low).real > float(sample.error):
                    return Finding(Verdict.UNDECIDED, f"Too close to call. At {sides}.")
                below, above = float(low.real), float(high.real)
                ratio = f", a ratio of {above / below:.3g}" if below > 0 else ""
                seen.append(((0, above / below) if ratio else (1, above - below), sides + ratio))
        lead = "At" if len(samples) == 1 else "The margin is least at"
        where = _where(samples, self.general) if len(samples) > 1 or self.general else ""
        return Finding(Verdict.CONFIRMED, f"It holds, by {self.against}{where}. {lead} {min(seen)[1]}.")

    def model(self) -> str:
        return self.against


def _where(samples: Sequence[Sample], general: bool) -> str:
    points = samples[0].at if len(samples) == 1 else f"{len(samples):,} points"
    return f"; it was only sampled, at {points}" if general else f", at {points}"
