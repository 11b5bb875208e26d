"""A budget on one screen."""

import io
import math
from contextlib import redirect_stdout

from ..device import Budget
from ..device.budgeting.gains import best_rate, gain, gain_if_fixed, given_rate, rate_if_fixed, share, table_rate
from ..numeric.model.setup import UNKNOWN_ERRORS
from ..numeric.values.kinds import ANGLE, KINDS, RATE, SENSITIVITY, TIME
from ..numeric.values.uncertain import UNKNOWN, Uncertain
from ..numeric.values.units import shown
from . import terminal

Rows = list[tuple[str, ...]]

_LINES = 24
_FEWEST_CAUSES = 4  # that keep a row of their own, however narrow the screen
_THREE_DIGITS = 0.005  # a rate of three digits with a larger relative error is shown with it
_STRATEGIES = {"paper_rule": "Eq. 78", "probe_throughout": "probing only", "idle_first": "idling"}


def _headline(result: Budget) -> str:
    if result.blind:
        return "no gain: the spectator does not help, since its readout is pure chance"
    best = gain(result, best_rate(result))
    if not result.gain_found:
        return "none found above 1 %; a search cannot rule one out" if best.known else UNKNOWN
    gains = [f"{best.as_gain()} times longer" if best.known else f"{UNKNOWN} with fixed settings"]
    if table := table_rate(result):
        gains.append(f"{gain(result, table).as_gain()} with a designed table")
    return terminal.listed(gains)


def _outcome(rate: Uncertain, si: bool) -> list[str]:
    return [f"rate {rate.as_rate(si)}", f"dephasing time {rate.as_time(si)}"]


def _listed(rows: dict[str, list[str]]) -> Rows:
    return [(label, terminal.listed(items)) for label, items in rows.items() if items]


def _echo(result: Budget) -> list[str]:
    """Echo is matched to the spectator's own part of a rate, which may be unknown where the whole is not."""
    si, echo, matches = result.device.si, result.echo, []
    for name, rate, interval in (
        ("as given", given_rate(result), echo.matching_interval),
        ("best found", best_rate(result), echo.best_matching_interval),
    ):
        if not (result.blind or Uncertain(rate.value - result.setup.data_rate, rate.error).known):
            matches.append(f"{UNKNOWN} ({name})")
        elif interval:
            matches.append(f"{shown(TIME, interval, si, brief=True)} ({name})")
    pulses = [f"matches with pulses every {' or '.join(matches)}" if matches else "free decay already does as well"]
    if echo.interval is not None and echo.rate is not None:
        pulses.insert(0, f"rate {shown(RATE, echo.rate, si)} at {shown(TIME, echo.interval, si)}")
    return pulses


def _gain(result: Budget) -> Rows:
    """The gain, and what it is measured against."""
    si, given = result.device.si, given_rate(result)
    rows = {
        "No spectator": _outcome(Uncertain(result.uncontrolled_rate), si),
        "As given": [*_outcome(given, si), f"gain {gain(result, given).as_gain()}"],
        "Echo instead": _echo(result),
    }
    bound = [("Upper bound", "without data_dephasing, each gain is an upper bound")] if result.upper_bound else []
    return [("Best gain", _headline(result)), *_listed(rows), *bound]


def _two_digits(kind: str, value: float, si: bool) -> str:
    """A value rounded in the unit that it is shown in."""
    unit = {ANGLE: math.radians(1), SENSITIVITY: math.tau if si else 1}.get(kind, 1)
    return shown(kind, float(f"{value / unit:.2g}") * unit, si, brief=kind == ANGLE)


def _margin(result: Budget, name: str) -> str:
    if not given_rate(result).known:
        return UNKNOWN
    kind = KINDS.get(name, KINDS["kappa"])
    ends = [each[name] for each in (result.negative_margins, result.margins) if name in each]
    words = ["never" if end is None else _two_digits(kind, end, result.device.si) for end in ends]
    if len(words) == 2 and ends.count(None) == 1:
        return f"{words[1]} (never below)" if ends[0] is None else f"{words[0]} (never above)"
    text, is_source = " to ".join(dict.fromkeys(words)), name not in KINDS
    return f"kappa {text}" if is_source and text != "never" else text


def _percent(part: Uncertain) -> str:
    if not part.known:
        return UNKNOWN
    text = f"{part.value:z.0%}".rjust(4)
    return f"{text} ± {part.error:.0%}" if part.error else text


def _causes(result: Budget, count: int) -> Rows:
    """The causes whose removal gains most. The rest share one row."""
    names = list(result.if_fixed)
    rows: Rows = [("Fix, as given", "rate if fixed", "gains", "share", f"margin (rate ×{result.factor:g})")]
    for name in names[:count]:
        rate, gained = rate_if_fixed(result, name), gain_if_fixed(result, name)
        if not rate.is_rough(_THREE_DIGITS):
            rate = Uncertain(float(f"{rate.value:.3g}"))
        gains = "all" if gained is None else gained.as_gain("×")
        rows.append((name, rate.as_rate(result.device.si), gains, _percent(share(result, name)), _margin(result, name)))
    if rest := names[count:]:
        rows.append((f"{len(rest)} more", "", "", _percent(share(result, *rest)), "see --json"))
    return rows if names else []


def _advice(result: Budget) -> Rows:
    """The margins of what is now zero, and how to run the device."""
    si, best, swap, values = result.device.si, result.best, result.swap, result.best.setup.values
    zero = [name for name in result.margins if name not in result.if_fixed]
    rows = {f"Margins (×{result.factor:g})": [f"{name} {_margin(result, name)}" for name in zero]}
    if swap and swap.helps:
        gained = given_rate(result) / Uncertain(swap.rate, swap.error)
        rows["Swap the null"] = [f"count the other state as null: as given, it gains {gained.as_gain('×')}"]
    rows["Best found"] = _outcome(best_rate(result), si)
    if any(values[name] for name in UNKNOWN_ERRORS):
        rows["Best found"].append("for these errors")
    rows["  by setting"] = [f"theta {shown(ANGLE, values['theta'], si)}", f"wait {shown(TIME, values['wait'], si)}"]
    if best.idle_time:
        rows["  by setting"].append(f"idle {shown(TIME, best.idle_time, si)}")
    if table := result.best_controller:
        states = [terminal.counted(table.states, "state")] if table.states else []
        rows["Designed table"] = [*_outcome(Uncertain(table.rate, table.rate_error), si), *states]
    rows["Dead time"] = [
        f"{_STRATEGIES[name]} {shown(RATE, rate, si, brief=not result.setup.data_rate)}"
        for name, rate in best.strategies.items()
        if best_rate(result).known
    ]
    return _listed(rows | {"Device": result.device.described(), "Left out": result.left_out})


def _print(top: Rows, causes: Rows, bottom: Rows) -> None:
    """Three tables whose first columns line up."""
    width = max(len(row[0]) for row in (*top, *causes, *bottom))
    for rows in filter(None, (top, causes, bottom)):
        terminal.print_table([(label.ljust(width), *cells) for label, *cells in rows])


def _fits(*tables: Rows) -> bool:
    with redirect_stdout(io.StringIO()) as trial:
        _print(*tables)
    return trial.getvalue().count("\n") <= _LINES


def print_budget(result: Budget) -> None:
    """Print as much as fits. The least causes are joined only after the rows that matter less have gone."""
    top, bottom, count = _gain(result), _advice(result), len(result.if_fixed)
    for label in ("Dead time", "Left out"):
        if not _fits(top, _causes(result, count), bottom):
            bottom = [row for row in bottom if row[0] != label]
    if not _fits(top, _causes(result, min(count, max(_FEWEST_CAUSES, count - 3))), bottom):
        short = ("Device", "too long for this screen; --json gives the values as understood")
        bottom = [short if row[0] == "Device" else row for row in bottom]
    while count > _FEWEST_CAUSES and not _fits(top, _causes(result, count), bottom):
        count -= 1
    _print(top, _causes(result, count), bottom)
