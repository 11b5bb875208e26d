"""The plot of a fit: the trace, the dwell times and the spectrum, each against the model."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.figure import Figure

from .scales import Unit, time_unit
from .style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, new_figure, own_settings

if TYPE_CHECKING:
    from ..device import Fit
    from ..device.fitting.result import Picture

_COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY)
_JUMPS, _POINTS = 30, 6_000  # that the trace shows
_MOST = 2**22  # samples in the spectrum
_BANDS = 40


def _trace(axes: Any, picture: "Picture", si: bool) -> None:
    jumps = np.flatnonzero(np.diff(picture.path))
    stop = max(200, int(jumps[_JUMPS])) if len(jumps) > _JUMPS else len(picture.values)
    restarts = np.flatnonzero(np.diff(picture.times[:stop]) <= 0)
    stop = int(restarts[0]) + 1 if len(restarts) else stop
    times, shown = picture.times[:stop] - picture.times[0], slice(0, stop, 1 + stop // _POINTS)
    unit, fitted = time_unit(times[-1], si), picture.means[picture.path[shown]]
    axes.plot(unit.of(times[shown]), picture.values[shown], ".", color=GREY, ms=2, label="samples", rasterized=True)
    name = "likeliest level" if picture.dwells else "mean"
    axes.step(unit.of(times[shown]), fitted, where="mid", color=BLUE, lw=1.2, label=name)
    low, high = np.quantile(np.r_[picture.values[shown], fitted], [0.002, 0.998])
    room = 0.2 * (high - low) or 1
    title = "The trace" if stop == len(picture.values) else "The start of the trace"
    axes.set(xlabel=unit.label("time"), ylabel="value", title=title, ylim=(low - room, high + 1.8 * room))
    axes.legend(loc="upper right", ncols=2)


def _dwells(axes: Any, picture: "Picture", si: bool) -> None:
    """The shortest stays are missed, so each fitted line starts from the median one."""
    unit = time_unit(max([picture.step, *(each.max() for each in picture.dwells if len(each))]), si)
    for level, (dwells, rate) in enumerate(zip(picture.dwells, picture.leaving, strict=True)):
        if len(dwells):
            lengths, counts = np.unique(dwells.round(-int(np.log10(picture.step)) + 3), return_counts=True)
            longer, middle = counts[::-1].cumsum()[::-1], int(np.searchsorted(lengths, np.median(dwells)))
            middle = min(middle, len(lengths) - 1)
            axes.step(unit.of(lengths), longer, color=_COLOURS[level], label=f"level {level + 1}")
            fitted = longer[middle] * np.exp(np.minimum(rate * (lengths[middle] - lengths), 50))
            axes.plot(unit.of(lengths), fitted, "--", color=BLACK, lw=1)
    axes.plot([], [], "--", color=BLACK, lw=1, label="fitted rate")
    axes.set(xlabel=unit.label("dwell time"), ylabel="stays at least this long", title="Dwell times", yscale="log")
    axes.set_ylim(0.7, 2 * max(1, *map(len, picture.dwells)))
    axes.legend()


def _spectrum(axes: Any, picture: "Picture", si: bool) -> None:
    """Of the samples as if they were evenly spaced, averaged in bands."""
    values, step = picture.values[:_MOST], picture.step
    reach = 10 * np.sqrt(picture.powers.real.sum() + picture.white)  # without the far outliers
    window, offsets = np.hanning(len(values)), np.clip(values - np.median(values), -reach, reach)
    power = 2 * step * abs(np.fft.rfft((offsets - offsets.mean()) * window))[1:] ** 2 / (window @ window)
    edges = np.unique(np.geomspace(1, len(power) + 1, _BANDS).astype(int)) - 1
    frequencies = np.fft.rfftfreq(len(values), step)[1:]
    frequencies, power = (
        np.add.reduceat(each[: edges[-1]], edges[:-1]) / np.diff(edges) for each in (frequencies, power)
    )
    kept, turn = np.exp(-picture.rates * step), np.cos(2 * np.pi * frequencies * step)[:, None]
    model = (
        2 * step * (picture.white + (picture.powers * (1 - kept**2) / (1 - 2 * kept * turn + kept**2)).sum(axis=1).real)
    )
    axes.loglog(frequencies, power, "o", color=GREY, ms=3, label="samples")
    axes.loglog(frequencies, model, color=BLUE, label="fit")
    axes.set(xlabel=Unit("Hz" if si else "").label("frequency"), ylabel="power density", title="Spectrum")
    axes.legend()


@own_settings()
def plot_fit(fit: "Fit") -> Figure:
    """Draw a record's trace with its levels, its dwell times and its spectrum, each against the fit.

    Args:
        fit: The result of `spectaq.device.fit`. A drift has no dwell times.

    Returns:
        A matplotlib figure.

    Example:
        >>> import numpy as np
        >>> from spectaq.device import fit
        >>> level = np.cumsum(np.random.default_rng(1).random(5_000) < 0.02) % 2
        >>> plot_fit(fit(level, interval=1)).savefig("fit.png")
    """
    figure, panels = new_figure(2, 2, size=(9, 6.4))
    grid, picture = panels[0, 0].get_gridspec(), fit.picture
    for each in (*panels[0], *(() if picture.dwells else panels[1, 1:])):
        each.remove()
    _trace(figure.add_subplot(grid[0, :]), picture, fit.si)
    if picture.dwells:
        _dwells(panels[1, 0], picture, fit.si)
    else:
        panels[1, 0].set_subplotspec(grid[1, :])
    _spectrum(panels[1, 1 if picture.dwells else 0], picture, fit.si)
    return figure
