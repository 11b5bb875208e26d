"""The programme's policy, and its value as its grids are refined. `gallery` has the caption."""

import math
from functools import cache

import numpy as np

from ..derivations.paper.engines import paper_setup, value_of
from ..numeric import rate
from ..numeric.controllers.two_modes import BEST_THETA, two_mode_table
from ..numeric.design.fluctuator.programme import Programme
from .figures import SCALED, Drawing
from .style import BLACK, BLUE, GREEN, GREY, ORANGE, RED, own_settings

_K = 1e6
_GRIDS = (0.5, 1, 2, 4)


@cache
def _solved(grid: float) -> Programme:
    return Programme(paper_setup(K=_K), 0, grid).solve()


@own_settings()
def policy() -> Drawing:
    """The best wait and angle against the belief, beside the rates that bracket the optimum."""
    setup, drawing = paper_setup(K=_K), Drawing(1, 3, size=(9.6, 3.7))
    programmes = [_solved(grid) for grid in _GRIDS]
    waits, angles, values = drawing.axes
    odds, star = np.linspace(0, programmes[-1].odds[-1], 81), value_of("theta_star")
    for axes, panel, label in ((waits, "wait", r"wait, $K\tau$"), (angles, "angle", r"angle, $\theta$")):
        axes.set(gid=panel, xlabel=r"belief, $\ln(p_+/p_-)$", ylabel=label, ylim=(1.3, 1.7))
        drawing.plot(axes, "Θ*", odds[[0, -1]], [star, star], color=GREY, linestyle="--")
    for gap, colour, dashes in ((1, BLUE, "-"), (2, ORANGE, "-."), (3, GREEN, ":")):
        wait, angle = programmes[-1].policy(odds, gap / _K)
        style = {"color": colour, "linestyle": dashes}
        drawing.plot(waits, f"gap {gap}/K", odds, _K * wait, **style)
        drawing.plot(angles, f"gap {gap}/K", odds, angle % math.pi, **style)
    waits.legend(loc="lower left")

    values.set(gid="value", xscale="log", xlabel="fineness of the grids", ylabel=SCALED, ylim=(1.21, 1.26))
    values.set_xticks(_GRIDS, [f"{grid:g}" for grid in _GRIDS])
    values.set_xticks([], minor=True)
    ends, checked = [_GRIDS[0], _GRIDS[-1]], rate(setup, controller=two_mode_table(setup.values["kappa"], _K)).rate
    drawing.plot(values, "H*", ends, [value_of("H_theta", theta="theta_star")] * 2, color=GREY, linestyle="--")
    drawing.plot(
        values, f"two modes, Θ = {BEST_THETA}", ends, [checked / setup.rate_unit] * 2, color=BLACK, linewidth=1
    )
    estimates = [programme.rate / setup.rate_unit for programme in programmes]
    drawing.plot(values, "programme (estimate)", _GRIDS, estimates, color=RED, marker="o", markersize=4)
    values.legend(loc="center")
    return drawing
