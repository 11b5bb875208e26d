"""A Gaussian or a 1/f source, from a tracked frequency."""

import math
from collections.abc import Callable

import numpy as np

from ...numeric import OneOverF
from ...numeric.array_types import Reals
from .checks import is_white
from .drift import fit_drift, fit_one_mode, one_mode, without_outliers
from .result import Fit, Picture
from .samples import Samples

_LEAST_GAIN = 8.0  # of log-likelihood over white noise alone
_FEW_TIMES = 20  # correlation times in the record, below which an error is itself unsure


def of_drift(whole: Samples, kind: str, band: tuple[float, float], si: bool, tick: Callable[[], None]) -> Fit:
    """`band` is the shortest and the longest time of 1/f noise, which a record cannot tell."""
    samples = without_outliers(whole)
    centre, unit = float(samples.values.mean()), float(samples.values.std()) or 1.0

    def power_law(exponent: float) -> tuple[Reals, Reals]:
        modes = OneOverF(1, 1, *band, exponent).processes()
        return np.array([each.K**2 for each in modes]), np.array([each.correlation_time for each in modes])

    shape, scaled = one_mode if kind == "gaussian" else power_law, samples.with_values((samples.values - centre) / unit)
    found = fit_one_mode(scaled, tick) if kind == "gaussian" else fit_drift(scaled, shape, (0.0, 2.0), tick)
    (powers, times), has_drift, surprises = shape(found.parameter), found.gain > _LEAST_GAIN, found.surprises
    errors = found.errors * [times[0] if kind == "gaussian" else 1, unit, unit] * (1 if has_drift else np.inf)
    own = {"correlation_time": times[0]} if kind == "gaussian" else {"exponent": found.parameter}
    values = own | {"rms": unit * found.size, "noise": unit * found.white}
    notes = [f"{len(whole) - len(samples):,} outliers were left out"] if len(samples) < len(whole) else []
    if kind == "1/f":
        notes.append("the record cannot tell shortest_time and longest_time; rms is that of the noise between them")
    kurtosis, length = float((surprises**4).mean()) - 3, samples.duration / times[0]
    warnings = {
        "there is no drift: the samples are about as likely in any order, so the fit means nothing": not has_drift,
        f"the record lasts only {length:.2g} correlation times, so the fit and its errors are rough": (
            kind == "gaussian" and length < _FEW_TIMES
        ),
        "the model does not fit: what it leaves over is still correlated; try another --kind": not is_white(surprises),
        "the model does not fit: the changes are not Gaussian; if the frequency jumps, try --kind telegraph": (
            kurtosis > 0.5 + 5 * math.sqrt(24 / len(samples))
        ),
    }
    smooth = np.full(len(samples), centre + unit * found.mean)
    spectrum = powers * values["rms"] ** 2, 1 / times, values["noise"] ** 2
    picture = Picture(samples.times, samples.values, smooth, samples.step, *spectrum)
    return Fit(
        kind=kind,
        values=values | (dict(zip(("shortest_time", "longest_time"), band, strict=True)) if kind == "1/f" else {}),
        errors=dict(zip(values, errors, strict=True)),
        levels=[centre + unit * found.mean],
        si=si,
        warnings=[words for words, applies in warnings.items() if applies][: None if has_drift else 1],
        notes=notes,
        log_likelihood=found.log_likelihood - (len(samples) - 1) * math.log(unit),
        found_noise=has_drift,
        picture=picture,
    )
