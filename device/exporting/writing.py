"""From a controller to its program: check the request, round, rate and write."""

from pathlib import Path
from typing import Any

from ...numeric import InputError, Table
from ...numeric.values.domains import whole_number
from ...numeric.values.entries import read_time
from ...support.errors import quoted
from ...support.files import output_file, write_text
from ..reading.saving import same_file
from .fixed_point import FixedTracker
from .program import Program, as_comment
from .rating import Rating
from .rounding import round_for
from .source import Source, read_source
from .targets import TARGETS
from .ticks import in_ticks

_STEPS, _MOST_STEPS = 100, 10**9
_COSTLY = 0.05


def _output(out: object, kept: dict[str, Path | None]) -> Path:
    if not isinstance(out, str | Path):
        raise InputError(f"out = {quoted(out)}: it must be the path of a file")
    for name, path in kept.items():
        if path is not None and same_file(Path(out), path):
            raise InputError(f"cannot write {str(out)!r}: it would replace the {name}; choose another name")
    return output_file(out)


def _warnings(rating: Rating | str) -> list[str]:
    if isinstance(rating, str):
        return [f"the rounded controller could not be rated: {rating}"]
    if rating.cost <= _COSTLY:
        return rating.warnings
    if (rating.truncation or 0) > rating.cost / 2:
        advice = "much of that is the worst case of the target's fixed-point arithmetic"
    else:
        advice = "use a shorter tick, or design the controller for times that the hardware can keep"
    return [f"rounding costs {100 * rating.cost:,.1f}%; {advice}", *rating.warnings]


def _figures(rating: Rating | str) -> dict[str, Any]:
    if isinstance(rating, str):
        return {}
    figures = rating.rounded | {f"unrounded_{name}": each for name, each in rating.unrounded.items()}
    values = {name: float(each.value) for name, each in figures.items()}
    errors = {f"{name}_error": float(each.error or 0) for name, each in figures.items()}
    return values | errors | {"cost": float(rating.cost), "truncation": rating.truncation}


def _heading(source: Source, tick: float, rating: Rating | str) -> list[str]:
    kind = "table" if isinstance(source.controller, Table) else "tracker"
    unit = "s" if source.si else "in the controller's unit of time"
    lines = [f"A spectator's {kind}, written by `spectaq export`. A tick is {tick:.15g} {unit}."]
    lines += [f"From: {as_comment(name)}" for name in source.names]
    if isinstance(rating, str):
        return [*lines, "It was not rated on any device."]
    return lines + [
        f"Its {name} is {each.value:.4g} as written, and {rating.unrounded[name].value:.4g} unrounded."
        for name, each in rating.rounded.items()
    ]


def written(controller: Any, out: object, to: object, tick: object, device: Any, steps: object) -> dict[str, Any]:
    """The fields of an `Export`, once its file is written."""
    if not isinstance(to, str) or to not in TARGETS:
        raise InputError(f"to = {quoted(to)}: it must be {', '.join(list(TARGETS)[:-1])} or {list(TARGETS)[-1]}")
    target = TARGETS[to]
    if steps is not None and not target.has_loop:
        raise InputError(f"steps = {quoted(steps)}: it has no effect on {target.description}, whose loop is yours")
    count = _STEPS if steps is None else whole_number("steps", steps, 1, _MOST_STEPS)
    source = read_source(controller, device, tick)
    period = read_time("tick", tick, source.si)
    ticks = in_ticks(source.controller, source.device.setup if source.device else None, target.clock(period, source.si))
    designed_for = getattr(getattr(controller, "device", None), "source", None)
    kept = {"controller": source.path, "device file": source.device.source if source.device else None}
    path = None if out is None else _output(out, kept | {"controller's device file": designed_for})
    rounded, adjusted, rating = round_for(source, ticks, period, target.precision)
    notes = ["" if note is None else as_comment(note) for note in source.notes]
    text = target.write(Program(rounded, ticks, period, source.si, count, _heading(source, period, rating), notes))
    if path:
        write_text(path, text)
    return {
        "text": text,
        "controller": rounded.rounded if isinstance(rounded, FixedTracker) else rounded,
        "device": source.device,
        "si": source.si,
        "to": to,
        "tick": period,
        "steps": count if target.has_loop else None,
        "wait_ticks": [int(ticks.wait.min()), int(ticks.wait.max())],
        "reset_ticks": [int(ticks.reset_time.min()), int(ticks.reset_time.max())],
        "adjusted": list(adjusted),
        "warnings": _warnings(rating),
        "run_time": None if isinstance(rounded, Table) else source.recorded_time("run_time"),
        **_figures(rating),
    }
