"""Fig. 11: three controllers follow one history of the noise."""

import numpy as np

from ..derivations.paper.engines import paper_setup
from ..derivations.paper.readout_rate import FIGURE_11_CASES, figure_11_run
from .figures import Drawing
from .style import BLACK, BLUE, GREEN, RED, own_settings

_STEPS, _FLIP, _CLICK, _FALSE = 30, 20.4, 21, (9, 10)  # in steps; measurements count from one
_STYLES = {"ideal": (BLACK, "-", "o"), "δΘ": (BLUE, "--", "^"), "ε": (RED, ":", "v")}
_NAMES = {"ideal": "no error", "δΘ": "δΘ = 0.2, unknown", "ε": "ε = 0.01, known"}


@own_settings()
def single_runs() -> Drawing:
    """One flip on the left; the same with a false pair before it on the right."""
    drawing = Drawing(4, 2, size=(9, 7.2), sharex=True, sharey="row", height_ratios=(1, 1.2, 2, 2.4))
    setup, steps = paper_setup(), np.arange(1, _STEPS + 1)
    kappa, time = setup.values["kappa"], steps * setup.step
    phase = kappa * setup.step * np.minimum(steps, 2 * _FLIP - steps)
    for column, title in enumerate(("the same record", "with a false pair under δΘ and ε")):
        noise, record, error, lost = panels = drawing.axes[:, column]
        for axes, name in zip(panels, ("noise", "outcome", "estimate less phase", "decoherence"), strict=True):
            axes.set_gid(f"{('left', 'right')[column]} {name}")
        noise.set(title=title, yticks=(-1, 1), ylim=(-1.5, 1.5))
        drawing.plot(noise, "z", np.array([0, _FLIP, _FLIP, _STEPS]) * setup.step, [1, 1, -1, -1], color=GREEN)
        for offset, case in enumerate(FIGURE_11_CASES):
            clicks = (_CLICK, *(_FALSE if column and case != "ideal" else ()))
            run, (colour, dashes, marker) = figure_11_run(case, tuple(int(n in clicks) for n in steps)), _STYLES[case]
            line = {"color": colour, "linestyle": dashes}
            dots = line | {"marker": marker, "linestyle": "", "markersize": 8 - 2.5 * offset, "markerfacecolor": "none"}
            drawing.plot(record, _NAMES[case], time, run.outcomes, **dots)
            drawing.plot(error, _NAMES[case], time, run.estimate - phase, **line)
            drawing.plot(lost, _NAMES[case], time, run.decoherence, **line, marker=marker, markersize=3)
        record.set(yticks=(0, 1), ylim=(-0.3, 1.3))
        lost.set(xlabel="time, in units of 1/γ")
    for axes, label in zip(
        drawing.axes[:, 0], ("noise z", "outcome y", "estimate − phase (rad)", "expected 1 − C"), strict=True
    ):
        axes.set_ylabel(label)
    drawing.axes[3, 0].legend()
    return drawing
