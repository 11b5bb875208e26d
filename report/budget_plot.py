"""The plot of a budget."""

import math
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..device import Budget
from ..device.budgeting.gains import time_gain_if_fixed
from ..numeric import Coherence
from ..numeric.baselines.decay_times import Alone
from ..numeric.engines.runs import exponents
from ..numeric.values.uncertain import UNKNOWN, Uncertain
from .scales import time_unit
from .style import BLACK, BLUE, GREY, ORANGE, PURPLE, RED, new_figure, own_settings

_CURVES, _ROW, _FRAME = 3.0, 0.3, 1.0  # inches, for the curves, for a bar, and for a panel's title and axis
_POINTS = 160
_STYLES = {"alone": ("--", ORANGE), "with one echo": ("-.", PURPLE), "with the spectator": ("-", BLUE)}


def draw_curves(axes: Any, curve: Coherence, si: bool, notes: tuple[str, ...] = ("", "", "")) -> None:
    """The coherence alone, with one echo and with the spectator. `notes` follow their names."""
    unit, losses = time_unit(curve.time[-1], si), (curve.free, curve.echo, curve.decoherence)
    times = unit.of(curve.time)
    for (name, (dashes, colour)), lost, note in zip(_STYLES.items(), losses, notes, strict=True):
        axes.plot(times, 1 - np.array(lost), dashes, color=colour, label=name + note)
    left, error = 1 - np.array(curve.decoherence), np.array(curve.error)
    axes.fill_between(times, left - error, left + error, color=BLUE, alpha=0.25, linewidth=0)
    axes.axhline(1 / math.e, color=GREY, linewidth=0.8, linestyle=":", label="1/e")
    axes.set(xlabel=unit.label("length of the run"), ylabel="coherence, C", ylim=(0, 1.03))
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=2, frameon=False)  # curves may lie anywhere


def _curves(budget: Budget) -> Coherence:
    """On a logarithmic grid that shows all three falls."""
    headline, setup = budget.headline, budget.device.setup
    times = [each for each in (headline.free, headline.echo, headline.chosen.value, headline.run_time) if each]
    time, alone = np.geomspace(min(times) / 10, 2.5 * max(times), _POINTS).tolist(), Alone.of(setup)
    free, echo = ([-math.expm1(-exponent(each)) for each in time] for exponent in (alone.free, alone.echo))
    if (running := headline.chosen.controller) is None:
        return Coherence(time, free, [], [0.0] * _POINTS, free, echo)
    shown = [each for each in time if each <= 3 * headline.chosen.value]
    lost, error = zip(*(point.decoherence for point in exponents(setup, running, shown)), strict=True)
    gone = [math.nan] * (_POINTS - len(shown))
    return Coherence(time, [*lost, *gone], [], [*error, *gone], free, echo)


def _title(budget: Budget) -> str:
    headline = budget.headline
    if budget.blind or not budget.setup.shares_noise:
        return "The spectator gains nothing"
    if not headline.time.known:
        return f"The spectator's gain is {UNKNOWN}"
    if headline.chosen.value - headline.chosen.error < 1.01 * headline.free:
        return "No gain above 1 % was found"
    title = f"The best controller found gains a factor of {(headline.time / Uncertain(headline.free)).as_gain()}"
    title += ", less than one echo" if headline.echo_lasts_longer else ""
    return f"{title}\n(an upper bound, without data_dephasing)" if budget.upper_bound else title


def _draw_fixes(axes: Any, budget: Budget) -> None:
    """The labels stand in a column beside the panel, where no bar or tick can meet them."""
    si, now = budget.device.si, budget.headline.chosen.value
    times = {cause: time if time and time.known else None for cause, time in budget.fixed_times.items()}
    unit = time_unit(max([now, *(time.value for time in times.values() if time)]), si)
    lengths, errors = zip(*((time.value, time.error or 0) if time else (0, 0) for time in times.values()), strict=True)
    axes.barh(list(times), unit.of(lengths), xerr=unit.of(errors), color=RED, ecolor=BLACK, height=0.7)
    for row, cause in enumerate(times):
        gained = time_gain_if_fixed(budget, cause)
        label = "no limit" if gained is None else gained.as_gain("×")
        if gained is None:  # a bar that runs off the scale
            axes.axhspan(row - 0.35, row + 0.35, facecolor="none", edgecolor=RED, hatch="///")
        axes.text(1.02, row, label, transform=axes.get_yaxis_transform(), va="center")
    axes.axvline(float(unit.of(now)), color=BLUE)
    axes.set(xlabel=f"{unit.label('coherence time without it')}; the line is today's", title="What is worth fixing")
    axes.set(ylim=(len(times) - 0.4, -0.6), xlim=(0, None))
    axes.grid(False, axis="y")


@own_settings()
def plot_budget(budget: Budget) -> Figure:
    """Draw the coherence alone, with one echo and with the spectator; and the time without each cause.

    Args:
        budget: The result of `spectaq.device.budget`.

    Returns:
        A matplotlib figure.

    Example:
        >>> from spectaq.device import budget, load
        >>> plot_budget(budget(load(reset_time=0.005), quick=True)).savefig("budget.png")
    """
    headline, si = budget.headline, budget.device.si
    heights = [_CURVES, *([_ROW * len(budget.fixed_times)] if budget.fixed_times else [])]
    size = (7.5, sum(heights) + _FRAME * len(heights) + 0.7)
    figure, panels = new_figure(len(heights), size=size, height_ratios=heights, squeeze=False)
    times = (Uncertain(headline.free), Uncertain(headline.echo), headline.time)
    draw_curves(panels[0, 0], _curves(budget), si, tuple(f": {time.as_duration(si)}" for time in times))
    panels[0, 0].set(xscale="log", title=_title(budget))
    if budget.fixed_times:
        _draw_fixes(panels[1, 0], budget)
    return figure
