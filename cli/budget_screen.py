"""A budget on one screen."""

import io
import math
import sys
from contextlib import redirect_stdout

from ..device import Budget
from ..device.budgeting.gains import best_rate, gain, given_rate, rate_if_fixed, share, time_gain_if_fixed
from ..device.budgeting.times import Headline, is_exponential
from ..device.controlling.choice import Choice
from ..numeric.controllers.table_file import TIMES
from ..numeric.model.readout import Readout
from ..numeric.model.setup import UNKNOWN_ERRORS
from ..numeric.values.kinds import ANGLE, KINDS, RATE, SENSITIVITY, TIME
from ..numeric.values.uncertain import UNKNOWN, Uncertain
from ..numeric.values.units import shown
from . import terminal

Rows = list[tuple[str, ...]]

_LINES, _LABELS = 24, 14  # the second is the width of the first column
_FEWEST_CAUSES = 4  # that keep a row of their own, however narrow the screen
_THREE_DIGITS = 0.005  # a rate of three digits with a larger relative error is shown with it
_STRATEGIES = {"paper_rule": "Eq. 78", "probe_throughout": "probing only", "idle_first": "idling"}


def _controller(choice: Choice, si: bool) -> list[str]:
    settings = choice.as_json()
    if choice.controller is None:
        return []
    kind = {"moaaar": "MOAAAR", "tracker": "a tracker"}.get(settings["controller"])
    words = [f"{kind or 'a table of ' + terminal.counted(settings['states'], 'state')}, in lock"]
    words += [f"{name} {shown(KINDS[name], settings[name], si)}" for name in ("theta", *TIMES) if settings.get(name)]
    if choice.slip_rate:
        words.append(f"it slips about every {_two_digits(TIME, 1 / choice.slip_rate, si)}, and must then be relocked")
    return words


def _headline(headline: Headline) -> Rows:
    si, setup, time, at = headline.device.si, headline.device.setup, headline.time, headline.at_run_time
    running = headline.for_run or headline.chosen
    free, echo = (shown(TIME, each, si, brief=True) for each in (headline.free, headline.echo))
    gained = f"{time.as_duration(si)} with the spectator, {(time / Uncertain(headline.free)).as_gain()} times longer"
    if Readout(*setup.clicks).blind:
        gained = "no gain: the spectator does not help, since its readout is pure chance"
    elif not setup.shares_noise:
        gained = "no gain: the spectator feels none of the data qubit's noise"
    elif not time.known:
        gained = f"{UNKNOWN} with the spectator"
    elif headline.chosen.value - headline.chosen.error < 1.01 * headline.free:
        gained = "none found above 1 % longer with the spectator; a search cannot rule one out"
    rows = {"Coherence time": [gained, f"{free} alone", f"{echo} with one echo"]}
    if at and headline.run_time:
        error = Uncertain(at["spectator"], max(at["spectator_error"], 1e-3 * at["spectator"]))
        value = error.text() if at["spectator_error"] > 1e-3 * at["spectator"] else f"{at['spectator']:.3g}"
        lead = f"1 − C after {shown(TIME, headline.run_time, si)} is {value} with the spectator"
        rows = {"Run's error": [lead, f"{at['free']:.3g} alone", f"{at['echo']:.3g} with one echo"]} | rows
    if headline.echo_is_better or headline.echo_lasts_longer:
        rival, where = (
            (running, "in this run, ") if headline.echo_is_better else (headline.chosen, "in coherence time, ")
        )
        beaten = "the best controller found for the spectator" if rival.controller else "doing nothing"
        is_both = headline.echo_is_better and headline.echo_lasts_longer
        rows["Echo is better"] = [f"{'' if is_both else where}one echo pulse on the data qubit beats {beaten}"]
    rows["Controller"] = _controller(headline.chosen, si)
    if running is not headline.chosen and (for_run := _controller(running, si)) != rows["Controller"]:
        rows["Controller"] = [f"for the coherence time, {(rows['Controller'] or ['none'])[0]}", *rows["Controller"][1:]]
        rows["  for the run"] = for_run or ["none, since no coherence is left" if running.value == 1 else "none"]
    return _listed(rows)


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


def _describes(result: Budget, rate: Uncertain) -> bool:
    """Whether the decay is exponential, so that this rate is worth showing."""
    return is_exponential(result.device.setup, rate.value)


def _shows_rates(result: Budget) -> bool:
    """Whether the rate as given is shown, with all that is derived from it."""
    if result.rate is None or not _describes(result, given_rate(result)):
        return False
    return given_rate(result).known or not any(source.continuous for source in result.device.setup.sources)


def _shows_best(result: Budget) -> bool:
    """The same for the rate at the best settings."""
    if result.best is None or not _describes(result, best_rate(result)):
        return False
    return best_rate(result).known or _shows_rates(result)


def _gain(result: Budget) -> Rows:
    """The long-time rates, and what they are measured against."""
    si, rows = result.device.si, dict[str, list[str]]()
    if result.rate is not None and _describes(result, free := Uncertain(result.uncontrolled_rate)):
        rows["No spectator"] = _outcome(free, si)
    if _shows_rates(result):
        gained = [f"gain {gain(result, given_rate(result)).as_gain()}"] if rows else []
        rows |= {"As given": [*_outcome(given_rate(result), si), *gained], "Echo instead": _echo(result)}
    elif result.echo.rate is not None and result.echo.interval is not None:
        rows["Echo train"] = [f"rate {shown(RATE, result.echo.rate, si)} at {shown(TIME, result.echo.interval, si)}"]
    bound = [("Upper bound", "without data_dephasing, each gain is an upper bound")] if result.upper_bound else []
    return [*_listed(rows), *bound]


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
    text += " (set by Eq. 78's wait)" if name in result.margins_by_rule else ""
    return f"kappa {text}" if is_source and text != "never" else text


def _percent(part: Uncertain) -> str:
    if not part.known:
        return UNKNOWN
    text = f"{part.value:z.0%}".rjust(4)
    return f"{text} ± {part.error:.0%}" if part.error else text


def _as_given(result: Budget, name: str) -> tuple[str, ...]:
    rate = rate_if_fixed(result, name)
    if not rate.is_rough(_THREE_DIGITS):
        rate = Uncertain(float(f"{rate.value:.3g}"))
    return rate.as_rate(result.device.si), _percent(share(result, name)), _margin(result, name)


def _causes(result: Budget, count: int) -> Rows:
    """The causes whose removal gains most time. The rest share one row."""
    names, with_rates, si = list(result.fixed_times), _shows_rates(result), result.device.si
    more = ("rate as given", "share", f"margin (rate ×{result.factor:g})") if with_rates else ()
    rows: Rows = [("Cause", "time if fixed", "gains", *more)]
    for name in names[:count]:
        time, gained = result.fixed_times[name], time_gain_if_fixed(result, name)
        cells = (time.as_duration(si), gained.as_gain("×")) if time and gained else ("no limit", "all")
        rows.append((name, *cells, *(_as_given(result, name) if with_rates else ())))
    if rest := names[count:]:
        blanks = ("", "", "", _percent(share(result, *rest))) if with_rates else ("",)
        rows.append((f"{len(rest)} more", *blanks, "see --json"))
    return rows if names else []


def _advice(result: Budget) -> Rows:
    """The margins of what is now zero, and how to run MOAAAR or a table, where their rates describe the decay."""
    unused = () if _shows_rates(result) else ("theta", "wait")  # only the rates as given depend on them
    used = {name: value for name, value in result.device.setup.values.items() if name not in unused}
    ending = {"Device": result.device.described(used if unused else None), "Left out": result.left_out}
    if not _shows_best(result):
        return _listed(ending)
    si, best, swap, values = result.device.si, result.best, result.swap, result.best.setup.values
    zero = [name for name in result.margins if name not in result.if_fixed and _shows_rates(result)]
    rows = {f"Margins (×{result.factor:g})": [f"{name} {_margin(result, name)}" for name in zero]}
    if swap and swap.helps and _shows_rates(result):
        gained = given_rate(result) / Uncertain(swap.rate, swap.error)
        rows["Swap the null"] = [f"count the other state as null: as given, it gains {gained.as_gain('×')}"]
    rows["Best found"] = _outcome(best_rate(result), si)
    if any(values[name] for name in UNKNOWN_ERRORS):
        rows["Best found"].append("for these errors")
    rows["  by setting"] = [f"theta {shown(ANGLE, values['theta'], si)}", f"wait {shown(TIME, values['wait'], si)}"]
    if best.idle_time:
        rows["  by setting"].append(f"idle {shown(TIME, best.idle_time, si)}")
    named = (result.headline.for_run or result.headline.chosen).as_json()
    if named["controller"] == "moaaar" and named["wait"] == values["wait"]:  # the headline has them
        rows["  by setting"] = rows["  by setting"][2:]
    if table := result.best_controller:
        states = [terminal.counted(table.states, "state")] if table.states else []
        rows["Designed table"] = [*_outcome(Uncertain(table.rate, table.rate_error), si), *states]
    rows["Dead time"] = [
        f"{_STRATEGIES[name]} {shown(RATE, rate, si, brief=not result.setup.data_rate)}"
        for name, rate in best.strategies.items()
        if best_rate(result).known
    ]
    return _listed(rows | ending)


def _print(*tables: Rows) -> None:
    """Tables whose first columns line up."""
    for rows in filter(None, tables):
        terminal.print_table([(label.ljust(_LABELS), *cells) for label, *cells in rows])


def _fits(*tables: Rows) -> bool:
    with redirect_stdout(io.StringIO()) as trial:
        _print(*tables)
    return trial.getvalue().count("\n") <= _LINES


def print_headline(headline: Headline) -> None:
    """The first lines, which need not wait for the rest."""
    _print(_headline(headline))
    sys.stdout.flush()


def print_budget(result: Budget, first: Headline) -> None:
    """What follows the `first` headline, as much as fits. Causes are joined only after lesser rows have gone."""
    head, top, bottom, count = _headline(first), _gain(result), _advice(result), len(result.fixed_times)
    if result.headline.time != first.time or result.headline.at_run_time != first.at_run_time:
        top = [("Better still", "a longer search beats that:"), *_headline(result.headline), *top]
    if result.rate is None or _shows_best(result):
        terminal.warn(result.warnings)  # they are all about the rates
    for label in ("Dead time", "Left out"):
        if not _fits(head, top, _causes(result, count), bottom):
            bottom = [row for row in bottom if row[0] != label]
    if not _fits(head, top, _causes(result, min(count, max(_FEWEST_CAUSES, count - 3))), bottom):
        short = ("Device", "too long for this screen; --json gives the values as understood")
        bottom = [short if row[0] == "Device" else row for row in bottom]
    while count > _FEWEST_CAUSES and not _fits(head, top, _causes(result, count), bottom):
        count -= 1
    _print(top, _causes(result, count), bottom)
