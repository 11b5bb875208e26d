"""A budget on one screen."""

import io
import math
from contextlib import redirect_stdout
from typing import TYPE_CHECKING

from . import terminal

if TYPE_CHECKING:
    from ..device import Budget

Rows = list[tuple[str, ...]]

_LINES = 24
_FEWEST_CAUSES = 4  # that keep a row of their own, however narrow the screen
_PRINTED = 1e-5  # a rate with a larger relative error is shown with it
_STRATEGIES = {"paper_rule": "Eq. 78", "probe_throughout": "probing only", "idle_first": "idling"}


def _headline(result: "Budget") -> str:
    from ..numeric.values.units import factor_text

    if result.blind:
        return "no gain: the spectator does not help, since its readout is pure chance"
    if not result.gain_found:
        return "none found above 1 %; a search cannot rule one out"
    gains = [f"{factor_text(result.best_gain)} times longer"]
    if result.best_controller:
        gains.append(f"{factor_text(result.uncontrolled_rate / result.best_controller.rate)} with a designed table")
    return terminal.listed(gains)


def _outcome(rate: float, error: float, si: bool) -> list[str]:
    from ..numeric.values.units import RATE, TIME, shown

    rough = error > _PRINTED * rate
    text = f"{terminal.rounded(rate, error)} ± {error:.1g}{' /s' * si}" if rough else shown(RATE, rate, si)
    return [f"rate {text}", f"dephasing time {shown(TIME, 1 / rate, si, rough)}"]


def _listed(rows: dict[str, list[str]]) -> Rows:
    return [(label, terminal.listed(items)) for label, items in rows.items() if items]


def _gain(result: "Budget") -> Rows:
    """The gain, and what it is measured against."""
    from ..numeric.values.units import RATE, TIME, factor_text, shown

    si, echo = result.device.si, result.echo
    ends = {"as given": echo.matching_interval, "best found": echo.best_matching_interval}
    matches = [f"{shown(TIME, end, si, brief=True)} ({name})" for name, end in ends.items() if end]
    pulses = [f"matches with pulses every {' or '.join(matches)}" if matches else "free decay already does as well"]
    if echo.interval is not None and echo.rate is not None:
        pulses.insert(0, f"rate {shown(RATE, echo.rate, si)} at {shown(TIME, echo.interval, si)}")
    rows = {
        "No spectator": _outcome(result.uncontrolled_rate, 0, si),
        "As given": [*_outcome(result.rate, result.error, si), f"gain {factor_text(result.gain)}"],
        "Echo instead": pulses,
    }
    bound = [("Upper bound", "without data_dephasing, each gain is an upper bound")] * result.upper_bound
    return [("Best gain", _headline(result)), *_listed(rows), *bound]


def _two_digits(kind: str, value: float, si: bool) -> str:
    """A value rounded in the unit that it is shown in."""
    from ..numeric.values.kinds import ANGLE, SENSITIVITY
    from ..numeric.values.units import shown

    unit = {ANGLE: math.radians(1), SENSITIVITY: math.tau if si else 1}.get(kind, 1)
    return shown(kind, float(f"{value / unit:.2g}") * unit, si, brief=kind == ANGLE)


def _margin(result: "Budget", name: str) -> str:
    from ..numeric.values.units import KINDS

    kind = KINDS.get(name, KINDS["kappa"])
    ends = [each[name] for each in (result.negative_margins, result.margins) if name in each]
    words = ["never" if end is None else _two_digits(kind, end, result.device.si) for end in ends]
    if len(words) == 2 and ends.count(None) == 1:
        return f"{words[1]} (never below)" if ends[0] is None else f"{words[0]} (never above)"
    return "kappa " * (name not in KINDS and words != ["never"]) + " to ".join(dict.fromkeys(words))


def _causes(result: "Budget", count: int) -> Rows:
    """The causes whose removal gains most. The rest share one row."""
    from ..numeric.values.units import RATE, factor_text, shown

    def share(value: float, error: float) -> str:
        return f"{value:z.0%}".rjust(4) + f" ± {error:.0%}" * (error >= 0.01)

    names = list(result.if_fixed)
    rows: Rows = [("Fix, as given", "rate if fixed", "gains", "share", f"margin (rate ×{result.factor:g})")]
    for name in names[:count]:
        rate, error = result.if_fixed[name], result.if_fixed_errors[name]
        text = shown(RATE, float(f"{rate:.3g}"), result.device.si)
        if error > 0.005 * rate:
            text = f"{terminal.rounded(rate, error)} ± {error:.1g}{' /s' * result.device.si}"
        gains = f"×{factor_text(result.rate / rate)}" if rate else "all"
        rows.append((name, text, gains, share(result.shares[name], result.share_errors[name]), _margin(result, name)))
    if rest := names[count:]:
        together = share(sum(result.shares[name] for name in rest), sum(result.share_errors[name] for name in rest))
        rows.append((f"{len(rest)} more", "", "", together, "see --json"))
    return rows if names else []


def _advice(result: "Budget") -> Rows:
    """The margins of what is now zero, and how to run the device."""
    from ..numeric.model.setup import UNKNOWN_ERRORS
    from ..numeric.values.units import ANGLE, RATE, TIME, factor_text, shown

    si, best, table, swap = result.device.si, result.best, result.best_controller, result.swap
    values = best.setup.values
    settings = [f"theta {shown(ANGLE, values['theta'], si)}", f"wait {shown(TIME, values['wait'], si)}"]
    settings += [f"idle {shown(TIME, best.idle_time, si)}"] * bool(best.idle_time)
    signed = ["for these errors"] * any(values[name] for name in UNKNOWN_ERRORS)
    states = [f"{table.states:,} state{'s' * (table.states != 1)}"] if table and table.states else []
    rows = {
        f"Margins (×{result.factor:g})": [
            f"{name} {_margin(result, name)}" for name in result.margins if name not in result.if_fixed
        ],
        "Swap the null": [f"count the other state as null: as given, it gains ×{factor_text(swap.gain)}"]
        if swap and swap.helps
        else [],
        "Best found": [*_outcome(best.rate, best.error, si), *signed],
        "  by setting": settings,
        "Designed table": [*_outcome(table.rate, table.rate_error or 0, si), *states] if table else [],
        "Dead time": [
            f"{_STRATEGIES[name]} {shown(RATE, rate, si, brief=not result.setup.data_rate)}"
            for name, rate in best.strategies.items()
        ],
        "Device": result.device.described(),
        "Left out": result.left_out,
    }
    return _listed(rows)


def _print(top: Rows, causes: Rows, bottom: Rows) -> None:
    """Three tables whose first columns line up."""
    width = max(len(row[0]) for row in (*top, *causes, *bottom))
    for rows in filter(None, (top, causes, bottom)):
        terminal.print_table([(label.ljust(width), *cells) for label, *cells in rows])


def _fits(*tables: Rows) -> bool:
    with redirect_stdout(io.StringIO()) as trial:
        _print(*tables)
    return trial.getvalue().count("\n") <= _LINES


def print_budget(result: "Budget") -> None:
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
