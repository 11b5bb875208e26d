"""The plots of the commands on a setup or a device."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import ScalarFormatter

from ..device import Sweep
from ..numeric import Coherence, InputError, Setup
from ..numeric.baselines.decay_times import Alone
from ..numeric.rates import with_unseen
from ..numeric.values.uncertain import Uncertain
from .budget_plot import draw_curves, plot_budget
from .fit_plot import plot_fit
from .scales import cell_edges, rate_unit, set_logarithmic, time_unit, typed_unit
from .style import BLUE, GREY, ORANGE, new_figure, own_settings

__all__ = ["check_plottable", "plot_budget", "plot_coherence", "plot_fit", "plot_sweep"]

_RATE = "decoherence rate"


@own_settings()
def plot_coherence(setup: Setup, curve: Coherence, si: bool = False) -> Figure:
    """Draw a curve of decoherence beside that without a spectator.

    Args:
        setup: The `Setup` of the curve.
        curve: The result of `coherence`.
        si: Whether the times are in seconds, and so get a unit.

    Returns:
        A matplotlib figure.

    Example:
        >>> from spectaq.numeric import Setup, coherence
        >>> setup = Setup(kappa=0.2, K=100, gamma_up=1, gamma_down=1)
        >>> plot_coherence(setup, coherence(setup, 8)).savefig("curve.png")
    """
    figure, axes = new_figure()
    if curve.echo is not None:
        draw_curves(axes, curve, si)
        return figure
    unit, alone = time_unit(curve.time[-1], si), Alone.of(setup)
    times, free_decay = unit.of(curve.time[1:]), [-np.expm1(-alone.free(time)) for time in curve.time[1:]]
    axes.plot(times, free_decay, "s--", color=ORANGE, ms=4, label="without the spectator")
    axes.plot(times, curve.decoherence[1:], "o-", color=BLUE, ms=4, label="with the spectator")
    if setup.data_rate:
        floor = with_unseen(setup, curve.time[1:], [0.0] * len(free_decay))
        axes.plot(
            times, floor, ":", color=GREY, label="data_dephasing alone" if setup.seen is setup else "what it cannot see"
        )
    axes.set(xlabel=unit.label("time"), ylabel="decoherence, 1 − C", yscale="log")
    axes.legend()
    return figure


def _in_full() -> ScalarFormatter:
    """Ticks without an offset, which would hide a floor such as `data_dephasing`."""
    return ScalarFormatter(useOffset=False)


def check_plottable(counts: Sequence[int]) -> None:
    """Refuse a sweep, given its axes' lengths, that varies more than a plot can show."""
    if (varying := sum(count > 1 for count in counts)) > 2:
        raise InputError(f"plot: it can show one or two varied fields, not {varying}")


@own_settings()
def plot_sweep(sweep: Sweep) -> Figure:
    """Draw one varied field as a curve, or two as a heat map, in the units typed.

    A failed or unknown rate is left out.

    Args:
        sweep: The result of `spectaq.device.sweep`.

    Returns:
        A matplotlib figure.

    Example:
        >>> from spectaq.device import sweep
        >>> plot_sweep(sweep(None, ["K=50:200:4"], "K.csv")).savefig("K.png")
    """
    check_plottable([axis.count for axis in sweep.axes])
    varying = [axis for axis in sweep.axes if axis.count > 1] or list(sweep.axes[:1])
    known = [row["rate"] if Uncertain(row["rate"], row["rate_error"]).known else None for row in sweep.rows()]
    rates = np.array(known, float).reshape([axis.count for axis in varying])
    finite = rates[rates > 0]
    wide = len(finite) > 0 and finite.max() > 20 * finite.min()
    per_time = rate_unit(finite.min(initial=np.inf), sweep.device.si)
    figure, axes = new_figure()
    places = []
    for axis, side in zip(varying, "xy", strict=False):
        unit = typed_unit(sweep, axis)
        values = unit.of([axis.value(n) for n in range(axis.count)])
        places.append(values if len(varying) == 1 else cell_edges(values, axis.log or unit.inverse))
        getattr(axes, f"set_{side}label")(unit.label(axis.name), parse_math=False)
        if axis.log:
            set_logarithmic(axes, side, places[-1], margin=0.05 if len(varying) == 1 else 0)
    if len(varying) == 1:
        axes.plot(places[0], per_time.of(rates), "o-" if len(rates) <= 60 else "-", color=BLUE, ms=4)
        axes.set(ylabel=per_time.label(_RATE), yscale="log" if wide else "linear")
        if not wide:
            axes.yaxis.set_major_formatter(_in_full())
    else:
        axes.grid(False)
        norm = LogNorm() if wide else Normalize()
        mesh = axes.pcolormesh(*places, np.ma.masked_invalid(per_time.of(rates).T), norm=norm, rasterized=True)
        figure.colorbar(mesh, label=per_time.label(_RATE), format=None if wide else _in_full())
    return figure
