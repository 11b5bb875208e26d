"""A Gaussian or a 1/f source, from a tracked frequency."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...numeric import OneOverF
from ...numeric.array_types import Reals
from .checks import is_white
from .drift import DriftFit, Shape, fit_drift, fit_one_mode, one_mode, without_outliers
from .result import Fit, Picture
from .samples import Samples

Tick = Callable[[], None]

_EXPONENTS = (0.0, 2.0)
_FEW = 30_000  # samples, on which the shortest time and the baseline are chosen
_RUNS = 20  # at most, for each to have its own offset
_BASELINE_GAIN = 5.0  # of log-likelihood, beyond 2 for each of its numbers
_LEAST_GAIN = 8.0  # of log-likelihood over white noise alone
_FEW_TIMES = 20  # correlation times in the record, below which an error is itself unsure


def _power_law(shortest: float, longest: float) -> Shape:
    def shape(exponent: float) -> tuple[Reals, Reals]:
        modes = OneOverF(1, 1, shortest, longest, exponent).processes()
        return np.array([each.K**2 for each in modes]), np.array([each.correlation_time for each in modes])

    return shape


def _of_power_law(samples: Samples, edges: list[float], longest: float, tick: Tick) -> tuple[DriftFit, float]:
    """With the likeliest of these shortest times, which depends on how the samples were averaged.

    Half the change to the next likeliest is added to the errors.
    """
    few = samples.head(_FEW)
    fits = {edge: fit_drift(few, _power_law(edge, longest), _EXPONENTS, tick) for edge in edges}
    edge, second = (sorted(fits, key=lambda each: -fits[each].log_likelihood) * 2)[:2]
    best, other = fits[edge], fits[second]
    change = np.array([best.parameter - other.parameter, best.size - other.size, best.white - other.white])
    found = best if len(few) == len(samples) else fit_drift(samples, _power_law(edge, longest), _EXPONENTS, tick)
    return replace(found, errors=np.hypot(found.errors, change / 2)), edge


def _baseline(samples: Samples) -> tuple[Reals, int]:
    """A cubic through the record, and an offset for each run if they are few; and how many numbers that takes."""
    run, place = (samples.kinds == 0).cumsum() - 1, np.linspace(-1, 1, len(samples))
    run *= run[-1] < _RUNS
    sizes = np.bincount(run)
    *powers, values = (
        each - (np.bincount(run, each) / sizes)[run] for each in (place, place**2, place**3, samples.values)
    )
    weights = np.linalg.lstsq([[a @ b for a in powers] for b in powers], [each @ values for each in powers])[0]
    line = samples.values - values + sum(weight * each for weight, each in zip(weights, powers, strict=True))
    return line - line.mean(), len(powers) + len(sizes) - 1


def _of_one_mode(samples: Samples, tick: Tick) -> tuple[DriftFit, Samples]:
    """With the samples that were fitted. A baseline is taken off if that gains far more than chance would."""
    baseline, size = _baseline(samples)
    both, stride = (samples, samples.with_values(samples.values - baseline)), 1 + len(samples) // _FEW
    plain, level = fits = [fit_one_mode(each.thinned(stride), tick) for each in both]
    drifts = level.log_likelihood - plain.log_likelihood > _BASELINE_GAIN + 2 * size
    return fits[drifts] if stride == 1 else fit_one_mode(both[drifts], tick), both[drifts]


def of_drift(whole: Samples, kind: str, edges: list[float], longest: float, si: bool, tick: Tick) -> Fit:
    """1/f noise reaches from one of the `edges` to the `longest` time."""
    samples = without_outliers(whole)
    centre, unit = float(samples.values.mean()), float(samples.values.std()) or 1.0
    scaled = samples.with_values((samples.values - centre) / unit)
    if kind == "gaussian":
        (found, level), band = _of_one_mode(scaled, tick), {}
        powers, times = one_mode(found.parameter)
    else:
        found, shortest = _of_power_law(scaled, edges, longest, tick)
        level, band = scaled, {"shortest_time": shortest, "longest_time": longest}
        powers, times = _power_law(shortest, longest)(found.parameter)
    has_drift, surprises = found.gain > _LEAST_GAIN, found.surprises
    errors = found.errors * [times[0] if kind == "gaussian" else 1, unit, unit] + (0 if has_drift else np.inf)
    own = {"correlation_time": times[0]} if kind == "gaussian" else {"exponent": found.parameter}
    values = own | {"rms": unit * found.size, "noise": unit * found.white}
    notes = [f"{len(whole) - len(samples):,} outliers were left out"] if len(samples) < len(whole) else []
    if kind == "1/f":
        notes.append("the record cannot tell shortest_time and longest_time; rms is that of the noise between them")
    drift = unit * np.ptp(scaled.values - level.values)
    kurtosis, length = float((surprises**4).mean()) - 3, samples.duration / times[0]
    spans = [4**power for power in range(6) if 15 * 4**power < len(samples)]
    warnings = {
        "there is no drift: the samples are about as likely in any order, so the fit means nothing": not has_drift,
        f"the record lasts only {length:.2g} correlation times, so the fit and its errors are rough": (
            kind == "gaussian" and length < _FEW_TIMES
        ),
        f"a baseline that drifts by {drift:.3g} was taken off; --kind 1/f counts it as noise": drift > 0,
        "the model does not fit: what it leaves over is correlated; try another --kind": not is_white(surprises, spans),
        "the model does not fit: the changes are not Gaussian; if the frequency jumps, try --kind telegraph": (
            kurtosis > 0.5 + 5 * math.sqrt(24 / len(samples))
        ),
    }
    mean = np.array([centre + unit * found.mean])
    spectrum = powers * values["rms"] ** 2, 1 / times, values["noise"] ** 2
    picture = Picture(
        samples.times, centre + unit * level.values, np.zeros(len(samples), int), mean, samples.step, *spectrum
    )
    return Fit(
        kind=kind,
        values=values | band,
        errors=dict(zip(values, errors, strict=True)) | {"levels": [unit * found.mean_error]},
        levels=mean.tolist(),
        si=si,
        warnings=[words for words, applies in warnings.items() if applies][: None if has_drift else 1],
        notes=notes,
        log_likelihood=found.log_likelihood - (len(samples) - 1) * math.log(unit),
        found_noise=has_drift,
        picture=picture,
    )
