"""Fit a record: choose the model, and put the sensitivity to it."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ...numeric.values.domains import whole_number
from ...numeric.values.entries import read_entry, read_time
from ...support.errors import InputError, quoted, unknown
from ...support.progress import Progress, ticker, within

if TYPE_CHECKING:
    from ..records.record import Record
    from .result import Fit
    from .samples import Samples

KINDS = ("telegraph", "chain", "gaussian", "1/f")
QUBITS = {"spectator": "K", "data": "kappa"}

_LEAST_SAMPLES = 20
_PASSES = 30  # after which the progress shown is one half


def _per_unit(unit: str) -> float:
    """The angular frequency of one such unit."""
    try:
        return float(read_entry("K", f"1 {unit}").value)
    except InputError:
        raise InputError(f'unit = {quoted(unit)}: it must be a frequency, such as "kHz" or "rad/s"') from None


def _unit_warnings(unit: str, stated: str) -> list[str]:
    """Refuse a `unit` that contradicts the frequency `stated` in the record, which may be spelled as in KHZ."""
    spelled, refusal = stated.replace(" ", "").lower(), f"the record says that its values are in {stated}"
    if not spelled.endswith(("hz", "rad/s")):
        return [f"{refusal}, but they are taken as {unit}"] if stated else []
    try:
        agrees = math.isclose(_per_unit(stated), _per_unit(unit))
    except InputError:
        agrees = spelled == unit.strip().lower()
    if not agrees:
        raise InputError(f"unit = {quoted(unit)}: {refusal}")
    return []


def _fitted(
    record: "Record", samples: "Samples", kind: str, count: int, reset: bool, band: tuple[Any, Any], progress: Progress
) -> "Fit":
    import numpy as np

    from .jumps import of_counts, of_shots, of_trace
    from .sources import of_drift

    if len(record.values) - len(record.starts) < _LEAST_SAMPLES:
        raise InputError(
            f"the record has {len(record.values):,} samples, and a fit needs over {_LEAST_SAMPLES} in a row"
        )
    tick = ticker(progress, _PASSES, "fitting")
    ends = np.array([samples.values.min(), samples.values.max()])
    if ends[0] == ends[1]:
        raise InputError(f"every sample is {ends[0]:g}: there is no second level, and nothing to fit")
    are_shots = kind in KINDS[:2] and all(np.isin(each, ends).all() for each in (samples.values[:1000], samples.values))
    if not (reset or are_shots):
        raise InputError("--no-reset is for single shots, and this record has more than two different values")
    if are_shots and count > 2:
        raise InputError(f"levels = {count}: single shots, which have two values, tell only two levels")
    if are_shots:
        return of_shots(samples, ends, reset, kind, record.si, tick)
    if kind in KINDS[:2]:
        counted = of_counts(samples, kind, record.si, tick) if count == 2 and not record.unit else None
        return counted or of_trace(samples, count, kind, record.si, tick)
    names, usual = ("shortest_time", "longest_time"), (samples.step, samples.duration)
    shortest, longest = (
        a if given is None else read_time(name, given, record.si)
        for name, given, a in zip(names, band, usual, strict=True)
    )
    if shortest >= longest:
        raise InputError(f"longest_time = {longest:g}: it must be longer than shortest_time, {shortest:g}")
    edges = [shortest / each for each in (1, 2, 4)] if band[0] is None else [shortest]
    return of_drift(samples, kind, edges, longest, record.si, tick)


def fit(
    record: Any,
    *,
    interval: float | str | None = None,
    kind: str | None = None,
    levels: int = 2,
    reset: bool = True,
    unit: str | None = None,
    qubit: str = "spectator",
    column: str | int | None = None,
    time_column: str | int | None = None,
    time_unit: str | None = None,
    run_column: str | int | None = None,
    shortest_time: float | str | None = None,
    longest_time: float | str | None = None,
    progress: Progress | None = None,
) -> "Fit":
    """Find the noise behind a measured record, by maximum likelihood in continuous time.

    A record with just two values is one of single shots, and also gives both readout errors.

    Args:
        record: the path of a file, an array, or a pandas or xarray object.
        interval: the time between samples, where the record has no times.
        kind: `telegraph`, or `chain` with more than two `levels`; for a tracked frequency, `gaussian` or `1/f`.
        levels: from 2 to 6.
        reset: False for shots without a reset, where it is a change of outcome that tells the high level.
        unit: the values are a qubit's frequency in this unit, so that its sensitivity follows.
        qubit: whose frequency that is: `spectator`, which gives `K`, or `data`, which gives `kappa`.
        column: the one with the values, by name or by number from 1, where the record leaves a choice.
        time_column: likewise, the one with the times.
        time_unit: its unit, if its name has none.
        run_column: likewise, one that says which run a sample belongs to.
        shortest_time: of 1/f noise; by default the interval, or a half or a quarter of it, whichever fits best.
        longest_time: of 1/f noise; by default the record's length.
        progress: called with the fraction done and a few words.

    Returns:
        The fitted fields with their standard errors. Always read its `warnings`.

    Example:
        >>> import numpy as np
        >>> from spectaq.device import fit
        >>> random = np.random.default_rng(1)
        >>> level = np.cumsum(random.random(100_000) < 0.01) % 2
        >>> found = fit(level ^ (random.random(100_000) < 0.05), interval="10 us")
        >>> print(f"{found.values['gamma_up'] / 1e3:.0f} kHz, false clicks {found.values['false_click']:.0%}")
        1 kHz, false clicks 5%
    """
    from ...numeric.runtime.blas import one_thread
    from ..records.reading import read_record
    from .real_trace import MAX_LEVELS
    from .samples import Samples

    count = whole_number("levels", levels, 2, MAX_LEVELS)
    kind = KINDS[count > 2] if kind is None else str(kind).lower()
    if kind not in KINDS:
        raise unknown("kind", kind, KINDS)
    if qubit not in QUBITS:
        raise unknown("qubit", str(qubit), QUBITS)
    if count > 2 and kind != "chain":
        raise InputError(f"levels = {count}: it belongs to the kind chain, not {kind}")
    if kind != "1/f" and (shortest_time, longest_time) != (None, None):
        raise InputError(f"shortest_time and longest_time belong to the kind 1/f, not {kind}")
    scale = None if unit is None else _per_unit(unit)
    columns: dict[str, Any] = {"column": column, "time_column": time_column, "run_column": run_column}
    read = read_record(record, interval=interval, time_unit=time_unit, **columns, progress=within(progress, 0, 0.2))
    if scale and not read.si:
        raise InputError(
            f'unit = {quoted(unit)}: the times then need a unit too, as in --interval "1 ms" or --time-unit'
        )
    if unit is not None:
        read.warnings.extend(_unit_warnings(unit, read.unit))
    read = replace(read, unit=unit or "")
    samples = Samples.of_record(read).without_wild_values()
    if wild := len(read.values) - len(samples):
        read.warnings.append(f"values far from all the rest, as of failed readings, are left as gaps: {wild:,}")
    with one_thread():
        found = _fitted(read, samples, kind, count, reset, (shortest_time, longest_time), within(progress, 0.2, 1))
    values, errors, size = found.values, found.errors, "amplitude" if kind in KINDS[:2] else "rms"
    if scale and size not in values:
        raise InputError(f"unit = {quoted(unit)}: single shots are no frequency, and tell no sensitivity")
    if scale:
        values = {QUBITS[qubit]: scale * values[size]} | values
        errors = {QUBITS[qubit]: errors[size] and scale * errors[size]} | errors
    notes, warnings = [*read.notes, *found.notes], [*read.warnings, *found.warnings]
    return replace(found, values=values, errors=errors, notes=notes, warnings=warnings, source=read.source)
