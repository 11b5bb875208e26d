"""The paper's figures, computed afresh with its parameters, and figures of our own. `gallery` has the captions."""

import csv
import io
import math
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ..derivations.paper.engines import fitted, paper_setup, value_of
from ..numeric import evaluate_array, rate
from ..numeric.engines.asymptotic.closed_forms import READOUT_SLOPE, closed_form
from ..support.files import write_text
from .style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, SKY, new_figure, own_settings, save

SCALED = r"scaled rate, $2K^2\,\bar\Gamma/\kappa^2\breve\gamma$"
_FIT = {"color": RED, "marker": "s", "linestyle": "", "markersize": 4.5, "markerfacecolor": "none"}
_LAW = {"color": BLACK, "linewidth": 1.2}
_FIT_END = 0.04  # the largest ε for which the paper offers Eq. 86
_LIMIT = {"color": BLUE, "marker": "o", "linestyle": "", "markersize": 3.5}


class Drawing:
    """A figure that keeps every series drawn on it, so that its data file is what it shows."""

    def __init__(self, rows: int = 1, columns: int = 1, **options: Any) -> None:
        self.figure: Figure
        self.figure, self.axes = new_figure(rows, columns, **options)
        self.rows: list[tuple[str, str, float, float, float | str]] = []

    def plot(
        self, axes: Any, name: str, x: Iterable[float], y: Iterable[float], errors: Any = None, **style: Any
    ) -> None:
        """Draw one series. `name` is its name in the data, and in the legend unless `style` has a label."""
        x, y = list(map(float, x)), list(map(float, y))
        axes.plot(x, y, **{"label": name} | style)
        panel = axes.get_gid() or "main"
        self.rows += [(panel, name, *point) for point in zip(x, y, errors or [""] * len(x), strict=True)]

    def both_methods(
        self, axes: Any, x: Iterable[float], drop: int, changes: Callable[[float], dict[str, float]]
    ) -> None:
        """A slope through the sum over paths, and the long-time rate."""
        x = list(map(float, x))
        limits = [rate(paper_setup(**changes(z)), rtol=1e-3, max_states=10_000) for z in x]
        self.plot(axes, f"slope, steps {drop + 1}–18 (our window)", x, [fitted(drop, **changes(z)) for z in x], **_FIT)
        self.plot(axes, "long-time rate", x, [r.scaled_rate for r in limits], [r.error for r in limits], **_LIMIT)

    def save(self, stem: Path) -> list[Path]:
        """Write it as PDF and SVG, and its data as CSV."""
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([("panel", "series", "x", "y", "error"), *self.rows])
        pictures = [save(self.figure, stem.with_suffix(suffix)) for suffix in (".pdf", ".svg")]
        return [*pictures, write_text(stem.with_suffix(".csv"), text.getvalue())]


@own_settings()
def before_time() -> Drawing:
    """Fig. 2."""
    drawing = Drawing(1, 2, size=(8, 3.6), width_ratios=(3, 2))
    curves = (("π/2", math.pi / 2, BLUE, "-"), ("Θ*", value_of("theta_star"), RED, "--"), ("1.43", 1.43, GREEN, ":"))
    for axes, panel, start, stop in zip(drawing.axes, ("all", "tail"), (0, 2.7), (4.7, 4.7), strict=True):
        axes.set(gid=panel, xlabel=r"Before-time, $K t_\mathrm{B}$", xlim=(start, stop))
        for name, angle, colour, dashes in curves:
            times = np.union1d(np.linspace(start, stop, 300), [z for z in (angle, 2 * angle) if z > start])
            chance = angle * evaluate_array("before_time_density", t=times, theta=angle, K=1)
            drawing.plot(axes, f"Θ = {name}", times, chance, color=colour, linestyle=dashes)
    drawing.axes[0].set_xticks(np.arange(3) * math.pi / 2, ["0", "π/2", "π"])
    drawing.axes[0].set_ylabel("chance of the record, given the flip")
    drawing.axes[0].legend()
    drawing.axes[1].set(ylim=(-0.002, 0.03), title="the tail", ylabel="chance of the record")
    return drawing


@own_settings()
def angle_error() -> Drawing:
    """Fig. 4."""
    drawing, errors = Drawing(), np.linspace(-0.2, 0.2, 161)
    for law, name, colour, dashes in (
        ("printed", "Eq. 65", GREEN, "--"),
        ("corrected", "our law (an extension)", BLACK, "-"),
    ):
        curve = [closed_form(paper_setup(angle_error=float(z)), law)[0] for z in errors]
        drawing.plot(drawing.axes, name, errors, curve, color=colour, linestyle=dashes, linewidth=1.2)
    drawing.both_methods(drawing.axes, errors[::10], 5, lambda z: {"angle_error": z})
    drawing.axes.set(xlabel="angle error δΘ (rad)", ylabel=SCALED, ylim=(0, None), xticks=errors[::40])
    drawing.axes.legend(loc="upper center")
    return drawing


@own_settings()
def kappa_error() -> Drawing:
    """Fig. 5."""
    drawing, errors = Drawing(), np.linspace(-0.02, 0.02, 81)
    curve = [closed_form(paper_setup(K=20, kappa_error=float(z)))[0] for z in errors]
    drawing.plot(drawing.axes, "Eq. 70", errors, curve, **_LAW)
    drawing.both_methods(drawing.axes, errors[::4], 5, lambda z: {"K": 20, "kappa_error": z})
    drawing.axes.set(xlabel="error in the sensitivity, δκ/γ", ylabel=SCALED, ylim=(0, None), xticks=errors[::20])
    drawing.axes.legend(loc="upper center")
    return drawing


@own_settings()
def reset_time() -> Drawing:
    """Fig. 7."""
    drawing, angles = Drawing(), np.linspace(0, 4, 81)
    curve = evaluate_array("H_theta_reset", theta="theta_star", theta_sr=angles)
    drawing.plot(drawing.axes, "Eq. 77", angles, curve, **_LAW)
    drawing.both_methods(drawing.axes, angles[::5], 5, lambda z: {"reset_time": z / 100})
    drawing.axes.set(xlabel=r"reset time, $\theta_\mathrm{sr} = K\tau_\mathrm{sr}$", ylabel=SCALED, ylim=(0, None))
    drawing.axes.legend()
    return drawing


@own_settings()
def dead_time() -> Drawing:
    """Fig. 9."""
    drawing, best = Drawing(size=(7.2, 4.8)), value_of("theta_star")
    axes, waits = drawing.axes, np.linspace(best, 3 * math.pi - 0.02, 700)
    curve, name = evaluate_array("H_theta", theta=waits), r"$H_\Theta$ at $\Theta = K\tau'$"
    drawing.plot(axes, "H_theta", waits, curve, label=name, **_LAW)
    drawing.both_methods(axes, waits[::14], 10, lambda z: {"wait": z / 100})
    for index in range(2):
        ends = [value_of("theta_threshold", index=index), value_of("theta_minimum", index=index + 1)]
        level = [value_of("H_theta", theta=ends[1])] * 2
        label = "wait for the next minimum (Eq. 78)" if index == 0 else None
        drawing.plot(axes, f"plateau {index}", ends, level, color=ORANGE, linestyle=":", linewidth=2.5, label=label)
    axes.set(xlabel=r"time between measurements, $K\tau'$", ylabel=SCALED, yscale="log", ylim=(1, 3e4))
    drawing.figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return drawing


@own_settings()
def idling() -> Drawing:
    """Our extension: a spectator that is parked for the first part of a dead time."""
    drawing, dead = Drawing(), np.linspace(math.pi / 2, 2.5 * math.pi, 400)
    chosen = dead
    for index in range(2):
        start, end = value_of("theta_threshold", index=index), value_of("theta_minimum", index=index + 1)
        chosen = np.where((start <= dead) & (dead <= end), end, chosen)
    sensing = evaluate_array("H_theta", theta=chosen)
    parked = evaluate_array("H_theta_reset", theta="pi/2", theta_sr=dead - math.pi / 2)
    drawing.plot(drawing.axes, "sensing throughout (Eq. 78)", dead, sensing, **_LAW)
    drawing.plot(drawing.axes, "idle first, then probe at π/2 (ours)", dead, parked, color=GREEN, linestyle="--")
    drawing.axes.set(xlabel=r"dead time, $K\tau_\mathrm{dd}$", ylabel=SCALED, ylim=(0, None))
    drawing.axes.legend()
    return drawing


@own_settings()
def readout_error() -> Drawing:
    """Fig. 10."""
    drawing, errors = Drawing(1, 2, size=(9, 4)), np.geomspace(1e-4, 0.2, 14).tolist()
    whole, slopes = drawing.axes
    slopes.set(gid="per unit error")

    @cache
    def excess(error: float, K: float) -> float:
        noisy = rate(paper_setup(K=K, readout_error=error), rtol=min(1e-3, error), max_states=30_000)
        return noisy.rate / rate(paper_setup(K=K)).rate - 1

    covered = [errors[0], _FIT_END]
    drawing.plot(whole, "Eq. 86, a fit", covered, np.multiply(covered, READOUT_SLOPE), color=GREY, linestyle="--")
    fits = [fitted(10, readout_error=z) / fitted(10) - 1 for z in errors]
    drawing.plot(whole, "slope, steps 11–18 (the paper's window)", errors, fits, **_FIT)
    drawing.plot(whole, "long-time rate", errors, [excess(z, 100) for z in errors], **_LIMIT)
    whole.set(ylabel=r"$\bar\Gamma^\epsilon/\bar\Gamma^0-1$", title="K = 100")
    small = errors[:-2]
    drawing.plot(slopes, "Eq. 86, a fit", covered, [READOUT_SLOPE] * 2, color=GREY, linestyle="--")
    for K, colour, marker in zip((20, 40, 100, 400, 10_000), (ORANGE, PURPLE, BLUE, GREEN, SKY), "v^oDs", strict=True):
        drawing.plot(
            slopes, f"K = {K:,}", small, [excess(z, K) / z for z in small], color=colour, marker=marker, markersize=3.5
        )
    slopes.set(ylabel=r"$(\bar\Gamma^\epsilon/\bar\Gamma^0-1)/\epsilon$", title="long-time rate, per unit of ε")
    for axes in drawing.axes:
        axes.set(xscale="log", yscale="log", xlabel="readout error ε")
        axes.legend(fontsize="small")
    return drawing
