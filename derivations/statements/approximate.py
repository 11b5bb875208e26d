"""Statements that are not meant exactly. Limits and orders are tested; other approximations are only measured."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ...numeric.formulas.arithmetic import balls
from ..proving.verdict import Finding, Verdict
from .claim import Statement
from .samples import COARSEST, Sample

ORDER_SLACK = 0.25  # a measured order may fall short by this much, for the next term of the series
GROSS = 2  # off by this factor inside its own range, a formula is no approximation, however loosely it was offered
ORDER_DRIFT = 1.25  # the most that the constant of an order may vary; over six decades it fixes a power to 0.02


@dataclass(frozen=True, kw_only=True)
class Limit(Statement):
    """The printed formula's relative error shrinks as the power `order` of a small parameter, along every approach."""

    approaches: Callable[[], Sequence[Sequence[Sample]]]
    against: str
    regime: str
    small: str
    order: float
    holds = Verdict.APPROXIMATE

    def test(self, digits: int) -> Finding:
        reports = []
        with balls(256):
            for approach in self.approaches():
                compared = [sample.compare(self.printed) for sample in approach]
                errors = [float(distance / size) for _, _, distance, size in compared]
                if any(each[2] <= 5 * sample.error for each, sample in zip(compared, approach, strict=True)):
                    return Finding(Verdict.UNDECIDED, f"Near {approach[-1].at}, the reference hides the error.")
                order = math.log(errors[-1] / errors[-2]) / math.log(approach[-1].small / approach[-2].small)
                report = (
                    f"as {self.small} falls from {approach[0].small:.2g} to {approach[-1].small:.2g}, the relative "
                    f"error goes {' → '.join(f'{error:.2g}' for error in errors)} (order {order:z.2f})"
                )
                if order < self.order - ORDER_SLACK or errors[-1] > COARSEST:
                    lead = f"{approach[-1].mismatch(self.printed)} The error should shrink at order {self.order:g}"
                    return Finding(Verdict.DIFFERS, f"{lead}, but {report}.")
                reports.append((order, report))
        count = f", the slowest of {len(reports)} approaches" if len(reports) > 1 else ", on one approach"
        count += " sampled"
        return Finding(Verdict.APPROXIMATE, f"For {self.regime}, against {self.against}: {min(reports)[1]}{count}.")

    def model(self) -> str:
        return self.against


@dataclass(frozen=True, kw_only=True)
class Order(Statement):
    """The reference is of the order of the printed formula: their ratio stays level over `span`, whatever its size."""

    samples: Callable[[], Iterable[Sample]]
    against: str
    span: str
    holds = Verdict.APPROXIMATE

    def test(self, digits: int) -> Finding:
        with balls(256):
            compared = [sample.compare(self.printed) for sample in self.samples()]
            ratios = [abs(complex(reference / value)) for value, reference, _, _ in compared]
        evidence = (
            f"For {self.span}, {self.against} is between {min(ratios):.3g} and {max(ratios):.3g} times the formula "
            f"({len(ratios)} points sampled). An order may vary by a factor of {ORDER_DRIFT:g}."
        )
        return Finding(Verdict.APPROXIMATE if max(ratios) < ORDER_DRIFT * min(ratios) else Verdict.DIFFERS, evidence)

    def model(self) -> str:
        return self.against


def _percent(error: float) -> str:
    return f"{float(f'{100 * error:.2g}'):+g}%".replace("-", "−")


@dataclass(frozen=True, kw_only=True)
class MeasuredError:
    """A formula's largest relative error over `span`, positive where it is too large, and how well that is known."""

    largest: float
    uncertainty: float
    span: str

    def __str__(self) -> str:
        """Two digits; or, where the reference cannot resolve it, the next power of ten."""
        if self.uncertainty <= abs(self.largest) / 10:
            return _percent(self.largest)
        return f"below {_percent(10 ** math.ceil(math.log10(abs(self.largest) + self.uncertainty)))[1:]}"


@dataclass(frozen=True, kw_only=True)
class Measurement(Finding):
    """What a `Gauged` statement finds: a figure, and no pass."""

    error: MeasuredError


@dataclass(frozen=True, kw_only=True)
class Gauged(Statement):
    """An approximation, a fit, or a size given in words. It has no allowance to meet, so it is never said to hold.

    Its error is measured on `samples`, which cover `span`, and is shown wherever the claim is. `beyond` shows how the
    error goes on outside. Only a factor of `GROSS` fails it.
    """

    samples: Callable[[], Iterable[Sample]]
    against: str
    span: str
    beyond: Callable[[], Iterable[Sample]] = tuple
    holds = Verdict.APPROXIMATE

    def _error(self, sample: Sample) -> tuple[float, float]:
        """The formula's relative error, positive where it is too large in size, and its uncertainty."""
        value, reference, _, _ = sample.compare(self.printed)
        ratio = complex(value / reference)
        error = ratio.real - 1 if abs(ratio.imag) < 1e-12 else abs(ratio - 1)
        return error, abs(ratio) * float(sample.error) / abs(complex(reference))

    def _text(self, sample: Sample) -> str:
        error, uncertainty = self._error(sample)
        if abs(error) <= uncertainty:
            return f"within ±{_percent(abs(error) + uncertainty)[1:]} at {sample.at}"
        margin = f" ± {_percent(uncertainty)[1:]}" if uncertainty > abs(error) / 100 else ""
        return f"{_percent(error)}{margin} at {sample.at}"

    def test(self, digits: int) -> Finding:
        with balls(256):
            samples = sorted(self.samples(), key=self._error)
            errors = list(map(self._error, samples))
            for sample, (error, uncertainty) in zip(samples, errors, strict=True):
                if not uncertainty <= COARSEST * abs(1 + error):
                    return Finding(Verdict.UNDECIDED, f"The reference is too coarse. {sample.mismatch(self.printed)}")
                if not 1 / GROSS < 1 + error < GROSS:
                    return Finding(Verdict.DIFFERS, f"{sample.mismatch(self.printed)} That is inside {self.span}.")
            least, most = self._text(samples[0]), self._text(samples[-1])
            outside = "; ".join(map(self._text, self.beyond()))
        size = f"is {least}" if len(samples) == 1 else f"runs from {least} to {most} ({len(samples)} points sampled)"
        evidence = f"For {self.span}, against {self.against}, its relative error {size}."
        if outside:
            evidence += f" Beyond that it is {outside}."
        largest, uncertainty = max(errors, key=lambda pair: abs(pair[0]))
        measured = MeasuredError(largest=largest, uncertainty=uncertainty, span=self.span)
        return Measurement(Verdict.APPROXIMATE, evidence, error=measured)

    def model(self) -> str:
        return self.against
