"""From the maximum of a hidden chain's likelihood to what a user is told."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np

from ...numeric.array_types import Reals
from ...numeric.model.sources import Chain
from ...support.errors import InputError
from .checks import are_exponential, correlation, dwell_times, has_one_level, is_white, likeliest_levels
from .hidden_chain import Maximum
from .real_trace import could_be_gaussian, edge_shifts, fit_real_trace, has_a_spare_level
from .result import Fit, Picture
from .samples import Samples
from .shots import Shots, fit_shots
from .trace import FEW, Trace

_FEW_JUMPS = 20  # out of a level, below which an error is itself unsure
_COARSE, _CODES = 0.3, 12  # the share of the commonest value, and the number of values, in a record of counts
_STRAY = 0.002  # the share of a third value, from which it could move a readout error
_QUICK = 1.5  # jumps out of a level in a step
_NEVER = 0.05  # expected jumps, below which a chain's rate is given as 0
# A filter hides the shortest stays. With b relaxation times in a thinned step, simulated records lose about these
# shares, times b, of a rate and of the levels' distance; they are added to the errors.
_HIDDEN_RATE, _HIDDEN_LEVEL, _BLURRED = 0.4, 0.1, 0.5
_MISFIT = "the model does not fit"


def _rates(best: Maximum, kind: str) -> tuple[dict[str, Any], dict[str, Any], Reals]:
    """The fields and their errors, and the jumps expected out of each level. No error is below one jump's worth."""
    model, rates = best.model, best.model.rates(best.point)
    stays = model.levels(best.point).stationary[:, None] * model.samples.step * len(model.samples)
    errors, jumps = np.maximum(best.error_of(model.rates), model.off_diagonal / stays), rates * stays
    if kind == "telegraph":
        names = {"gamma_up": (0, 1), "gamma_down": (1, 0)}
        return (
            {name: rates[at] for name, at in names.items()},
            {name: errors[at] for name, at in names.items()},
            jumps.sum(axis=1),
        )
    sparse = np.where(jumps < _NEVER, 0, rates)
    is_joined = len(Chain(1, 1, range(model.count), sparse.tolist()).steady().levels) == model.count
    return {"rates": sparse if is_joined else rates}, {"rates": errors}, jumps.sum(axis=1)


def _described(best: Maximum, kind: str, values: Reals, means: Reals, white: float, si: bool) -> Fit:
    """What shots and traces share. `values` and `means` are in the record's units."""
    model, samples, levels = best.model, best.model.samples, best.model.levels(best.point)
    (fields, errors, jumps), leaving = _rates(best, kind), -levels.generator.diagonal()
    path = likeliest_levels(best)
    dwells, is_flat = dwell_times(samples, path, model.count), has_one_level(best)
    few, rough = f"only about {jumps.min():.0f} out of one level", "so the rates and their errors are rough"
    is_memoryless = all(are_exponential(each, samples.step) for each in dwells)
    causes = "as when the rates change, one level hides two states, or the signal is periodic"
    warnings = {
        "there is no second level: the samples are about as likely in any order, so the rates mean nothing": is_flat,
        f"there are too few jumps, {few}, {rough}": jumps.min() < _FEW_JUMPS,
        f"the jumps are about as quick as the samples, {rough}": leaving.max() * samples.step > _QUICK,
        "the record does not fix every parameter, so some errors are unknown": best.covariance is None,
        f"{_MISFIT}: the dwell times are not exponential, {causes}": not is_memoryless,
    }
    said = [words for words, applies in warnings.items() if applies][: 1 if is_flat else None]
    if is_flat:
        errors = {name: np.full(np.shape(value), np.inf) for name, value in errors.items()}
    decays, modes = np.linalg.eig(levels.generator)
    offsets = means - means @ levels.stationary
    powers = (offsets @ modes) * np.linalg.solve(modes, offsets * levels.stationary)
    kept = np.argsort(abs(decays))[1:]
    spectrum, stays = (powers[kept], -decays[kept], white), (tuple(dwells), tuple(leaving))
    picture = Picture(samples.times, values, path, means, samples.step, *spectrum, *stays)
    fit = Fit(kind, fields, errors, means.tolist(), si, said, [], best.found.log_likelihood, float(jumps.sum()))
    return replace(fit, found_noise=not is_flat, picture=picture)


def of_shots(samples: Samples, outcomes: Reals, reset: bool, kind: str, si: bool, tick: Callable[[], None]) -> Fit:
    """`outcomes` are the record's two values, for a 0 and for a 1."""
    shots = samples.with_values((samples.values == outcomes[1]).astype(float))
    best = fit_shots(shots, reset, tick)
    model, seen = cast(Shots, best.model), shots.values if reset else abs(np.diff(shots.values, prepend=0))
    ones = Shots.ones(model, best.point) if reset else abs(np.array([0, 1]) - _change_errors(best.point))
    white = float(model.levels(best.point).stationary @ (ones * (1 - ones)))
    fit, names = _described(best, kind, seen, ones, white, si), ("false_click", "missed_click")
    if fit.found_noise and not is_white(model.surprises(best.point)):
        cure = "; if the qubit was not reset between shots, give --no-reset" if reset else ""
        fit.warnings.append(f"{_MISFIT}: what it leaves unexplained is still correlated{cure}")
    counts = model.levels(best.point).stationary * len(shots)
    errors = np.maximum(best.error_of(model.errors), 1 / counts) if fit.found_noise else np.full(2, np.inf)
    values = fit.values | dict(zip(names, model.errors(best.point), strict=True))
    return replace(
        fit, values=values, errors=fit.errors | dict(zip(names, errors, strict=True)), levels=outcomes.tolist()
    )


def of_counts(samples: Samples, kind: str, si: bool, tick: Callable[[], None]) -> Fit | None:
    """Photon counts, or a digitiser's few codes, are far from normal. Cut at a threshold, they are single shots.

    None for any other record, and where those shots do not fit.
    """
    few = samples.part(FEW).values
    codes, counts = np.unique(few, return_counts=True)
    if counts.max() < _COARSE * len(few) or not 2 < len(codes) <= _CODES:
        return None

    def memory(threshold: float) -> float:
        return correlation((few >= threshold) - (few >= threshold).mean(), 1) * min((few >= threshold).sum(), 50)

    threshold = float(max(codes[1:], key=memory))
    is_high = samples.values >= threshold
    fit = of_shots(samples.with_values(is_high.astype(float)), np.array([0.0, 1.0]), True, kind, si, tick)
    fit.notes.append(f"the values are few, so they were fitted as single shots: 1 from {threshold:g} up, and 0 below")
    if len(codes) == 3 and counts.min() > _STRAY * len(few):
        fit.warnings.append(
            "there are three values: if one marks a failed shot, leave it empty, or it counts as an error"
        )
    return None if any(_MISFIT in warning for warning in fit.warnings) else fit


def _change_errors(point: Reals) -> Reals:
    """Without a reset, the chances that a change, or its lack, is wrong. Either of two shots may be misread."""
    wrong, misread = 1 / (1 + np.exp(-point[2:4])), 1 / (1 + np.exp(-point[4]))
    return np.asarray((1 - (1 - 2 * wrong) * (1 - 2 * misread) ** 2) / 2)


def of_trace(samples: Samples, count: int, kind: str, si: bool, tick: Callable[[], None]) -> Fit:
    """Its `values` also have `amplitude`, half the distance between the outermost levels."""
    low, centre, high = np.quantile(samples.values[:: 1 + len(samples) // FEW], [0.02, 0.5, 0.98])
    unit = float(high - low) / 4 or float(np.ptp(samples.values))
    if not np.isfinite(unit * np.ptp(samples.values)):
        raise InputError("the record's values are too large to compute with")
    found = fit_real_trace(samples.with_values((samples.values - centre) / unit), count, tick)
    best, baseline = found.best, found.baseline
    model = cast(Trace, best.model)
    (means, spreads, outliers), used = model.parts(best.point), model.samples
    is_filtered = used.stride > 1 or found.is_squared
    blur = is_filtered * model.levels(best.point).relaxation_rate * used.step
    shifts = edge_shifts(best) if is_filtered else np.zeros(count)
    means = means + shifts
    noise = float(model.levels(best.point).stationary @ spreads**2) * unit**2
    fit = _described(best, kind, used.values * unit + centre, centre + unit * means, noise, si)
    if used.stride > 1:
        fit.notes.append(f"the noise is correlated, so the trace was thinned to one sample in {used.stride}")
    if baseline is not None:
        fit.notes.append(f"a baseline that drifts by {unit * np.ptp(baseline):.2g} was taken off")
    if found.is_squared:
        fit.notes.append("the jumps are rounded, so samples between two levels count as the nearer")
    if outliers * len(used) > 3 and best.error_of(lambda point: point[-1]) < 0.5:  # two errors above none
        fit.notes.append(f"{100 * outliers:.2g}% of the samples lie at no level, and count as outliers")
    if fit.found_noise and could_be_gaussian(best):
        fit.warnings.append("there may be no second level: Gaussian noise fits as well; try --kind gaussian")
    elif fit.found_noise and found.hides_a_level:
        fit.warnings.append(f"{_MISFIT}: there seems to be a further level; try --levels {count + 1}")
    elif fit.found_noise and not found.is_settled:
        fit.warnings.append(f"{_MISFIT}: what it leaves unexplained is still correlated, however the trace is thinned")
    if fit.found_noise and (np.diff(means) < 0.2 * np.minimum(spreads[1:], spreads[:-1])).any():
        fit.warnings.append("two of the levels all but coincide, so there may be fewer")
    elif fit.found_noise and has_a_spare_level(best):
        fit.warnings.append(f"one level fewer fits about as well; try --levels {count - 1}")
    if fit.found_noise and blur > _BLURRED:
        fit.warnings.append("the filter is nearly as slow as the jumps, so the rates are rough, and may be too low")
    errors = {
        name: np.hypot(np.array(error, float), _HIDDEN_RATE * blur * np.array(fit.values[name]))
        for name, error in fit.errors.items()
    }
    # Levels that overlap cannot be taken from between the jumps, and the filter draws them together.
    doubts = shifts / 2 if shifts.any() else _HIDDEN_LEVEL * blur * (means - means.mean())
    unsure = 0.02 * (is_filtered + (baseline is not None)) * spreads  # what correlated noise or a baseline leaves
    doubts = np.hypot(doubts, unsure) * np.sign(means - means.mean())
    of_levels = np.hypot(best.error_of(lambda point: model.parts(point)[0]), doubts)
    of_distance = np.hypot(best.error_of(lambda point: np.ptp(model.parts(point)[0])), doubts[-1] - doubts[0])
    blank = 0 if fit.found_noise else np.inf
    errors |= {"levels": unit * of_levels + blank, "amplitude": unit * of_distance / 2 + blank}
    return replace(
        fit,
        values=fit.values | {"amplitude": unit * np.ptp(means) / 2, "noise": noise**0.5},
        errors=errors,
        log_likelihood=fit.log_likelihood - len(used) * float(np.log(unit)),
    )
