"""The plot of a budget."""

import math
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, PercentFormatter

from ..device import Budget
from ..device.budgeting.gains import best_rate, gain, gain_if_fixed, given_rate, share, table_rate
from ..numeric.values.uncertain import UNKNOWN, Uncertain
from ..numeric.values.units import TIME, shown
from .scales import rate_unit
from .style import BLACK, BLUE, GREEN, ORANGE, PURPLE, RED, new_figure, own_settings

_ROW, _FRAME = 0.3, 1.0  # inches, for a bar and for a panel's title and axis


def _bars(axes: Any, bars: dict[str, Uncertain], labels: list[str], colours: list[str]) -> None:
    """The labels stand in a column beside the panel, where no bar or tick can meet them. What is unknown has no bar."""
    axes.barh(list(bars), [bar.value if bar.known else 0 for bar in bars.values()], color=colours, height=0.7)
    for row, label in enumerate(labels):
        axes.text(1.02, row, label, transform=axes.get_yaxis_transform(), va="center")
    axes.set_ylim(len(bars) - 0.4, -0.6)
    axes.grid(False, axis="y")


def _title(budget: Budget) -> str:
    best = gain(budget, best_rate(budget))
    if budget.blind:
        return "The spectator gains nothing"
    if not best.known:
        return f"The gain of the best settings found is {UNKNOWN}"
    if not budget.gain_found:
        return "No gain above 1 % was found"
    title = f"The best settings found gain a factor of {best.as_gain()}"
    return f"{title}\n(an upper bound, without data_dephasing)" if budget.upper_bound else title


def _compared(budget: Budget) -> dict[str, tuple[Uncertain, str]]:
    """The rates of the upper panel, with their colours."""
    rates, echo = {"no spectator": (Uncertain(budget.uncontrolled_rate), ORANGE)}, budget.echo
    if echo.interval is not None and echo.rate is not None:
        rates[f"echo every {shown(TIME, echo.interval, budget.device.si, brief=True)}"] = (Uncertain(echo.rate), PURPLE)
    rates |= {"as given": (given_rate(budget), BLUE), "best settings found": (best_rate(budget), GREEN)}
    if table := table_rate(budget):
        rates["designed table"] = (table, GREEN)
    return rates


def _gain_label(budget: Budget, cause: str) -> str:
    gained = gain_if_fixed(budget, cause)
    if gained is None:
        return "no rate if fixed"
    return f"{gained.as_gain('×')} if fixed" if gained.known else f"gain {UNKNOWN}"


@own_settings()
def plot_budget(budget: Budget) -> Figure:
    """Draw the rates to compare; and for the device as given, each cause's share and what removing it gains.

    Args:
        budget: The result of `spectaq.device.budget`.

    Returns:
        A matplotlib figure.

    Example:
        >>> from spectaq.device import budget, load
        >>> plot_budget(budget(load(reset_time=0.005))).savefig("budget.png")
    """
    rates, shares = _compared(budget), {cause: share(budget, cause) for cause in budget.shares}
    heights = [_ROW * len(rows) for rows in (rates, shares) if rows]
    size = (7.5, sum(heights) + _FRAME * len(heights) + 0.2)
    figure, panels = new_figure(len(heights), size=size, height_ratios=heights, squeeze=False)
    top, unit = panels[0, 0], rate_unit(budget.rate, budget.device.si)
    scaled = {name: Uncertain(*map(float, unit.of([rate.value, rate.error or 0]))) for name, (rate, _) in rates.items()}
    labels = [rate.text() if rate.is_rough(1e-3) else f"{rate.value:.4g}" for rate in scaled.values()]
    _bars(top, scaled, labels, [colour for _, colour in rates.values()])
    values = [rate.value for rate in scaled.values() if rate.known]
    lowest = min(value for value in values if value > 0)
    limits = 10 ** math.floor(math.log10(lowest / 2)), 10 ** math.ceil(math.log10(max(values) * 1.1))
    top.set(xscale="log", xlim=limits, xlabel=unit.label("decoherence rate"), title=_title(budget))
    top.xaxis.set(major_locator=LogLocator(numticks=8), minor_formatter=NullFormatter())
    if shares:
        bottom = panels[1, 0]
        _bars(bottom, shares, [_gain_label(budget, cause) for cause in shares], [RED])
        for row, part in enumerate(shares.values()):
            if not part.known:
                bottom.text(0.01, row, UNKNOWN, va="center")
            elif part.error:
                bottom.errorbar(part.value, row, xerr=part.error, fmt="none", ecolor=BLACK)
        bottom.set(xlabel="share of the excess rate", title="What is worth fixing, as given")
        bottom.set_xlim(
            min(0, bottom.get_xlim()[0]) if any(budget.shares.values()) else 0, max(1, bottom.get_xlim()[1])
        )
        bottom.locator_params(axis="x", nbins=5)
        bottom.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return figure
