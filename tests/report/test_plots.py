import io

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from spectaq.device import budget, load, sweep
from spectaq.numeric import coherence
from spectaq.report import figures
from spectaq.report.plots import plot_budget, plot_coherence, plot_sweep
from spectaq.report.style import save

pytestmark = pytest.mark.usefixtures("one_worker")

HOSTILE = {
    "text.usetex": True,
    "text.parse_math": False,
    "text.color": "red",
    "font.size": 31,
    "font.family": "monospace",
    "figure.dpi": 33,
    "figure.facecolor": "black",
    "axes.facecolor": "black",
    "axes.xmargin": 0.4,
    "axes.unicode_minus": False,
    "axes.formatter.limits": (0, 0),
    "xtick.major.size": 20,
    "ytick.minor.visible": True,
    "lines.linewidth": 9,
    "legend.frameon": False,
    "image.cmap": "gray",
    "savefig.bbox": "tight",
    "savefig.dpi": 20,
    "savefig.transparent": True,
    "svg.fonttype": "none",
    "pdf.compression": 0,
}
DEVICE = {"kappa": "5 kHz", "K": "5 MHz", "gamma_up": "40 kHz", "gamma_down": "25 kHz"}


@pytest.fixture
def swept(tmp_path):
    def run(*vary):
        fixed = {name: value for name, value in DEVICE.items() if not any(v.startswith(f"{name}=") for v in vary)}
        return sweep(None, vary, tmp_path / "out.csv", method="asymptotic", workers=1, **fixed)

    return run


def _drawer(name, swept):
    device = load(**DEVICE)
    if name == "sweep":
        result = swept("K=1MHz:9MHz:3:log", "angle_error=-2deg:-0.02deg:3:log")
        return lambda: plot_sweep(result)
    if name == "budget":
        result = budget(device)
        return lambda: plot_budget(result)
    if name == "coherence":
        return lambda: plot_coherence(device.setup, coherence(device.setup, 4), True)
    return lambda: figures.before_time().figure


@pytest.mark.parametrize(
    ("name", "suffix"), [("sweep", "png"), ("budget", "pdf"), ("coherence", "svg"), ("report", "svg")]
)
def test_a_plot_is_the_same_under_any_settings_and_leaves_them_alone(name, suffix, swept, tmp_path):
    draw = _drawer(name, swept)

    def pictures():
        figure, saved_later = draw(), io.BytesIO()
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        shown = bytes(canvas.buffer_rgba())
        figure.savefig(saved_later, format="png")
        return shown, saved_later.getvalue(), save(figure, tmp_path / f"plot.{suffix}").read_bytes()

    with matplotlib.rc_context(HOSTILE):
        before = dict(dict.items(matplotlib.rcParams))
        hostile = pictures()
        assert dict(dict.items(matplotlib.rcParams)) == before
    assert [a == b for a, b in zip(hostile, pictures(), strict=True)] == [True] * 3


def test_the_command_ignores_a_matplotlibrc_and_a_missing_backend(spectaq, tmp_path):
    spectaq("coherence", "--steps", 3, "--plot", "plain.png", env={})
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 31\nsavefig.bbox: tight\n")
    spectaq("coherence", "--steps", 3, "--plot", "other.png", env={"MPLBACKEND": "absent"})
    assert (tmp_path / "plain.png").read_bytes() == (tmp_path / "other.png").read_bytes()


@pytest.mark.parametrize(
    ("vary", "label", "values"),
    [
        ("K=1MHz:3MHz:3", "K (MHz)", [1, 2, 3]),
        ("reset_time=0:30ns:3", "reset_time (ns)", [0, 15, 30]),
        ("angle_error=1deg:2deg:2", "angle_error (deg)", [1, 2]),
        ("angle_error=0.1:0.2:2", "angle_error (rad)", [0.1, 0.2]),
        ("readout_error=1%:2%:2", "readout_error (%)", [1, 2]),
        ("kappa_error=1%:2%:2", "kappa_error (% of kappa)", [1, 2]),
        ("gamma_up=0.01/us:0.02/us:2", "gamma_up (1/us)", [0.01, 0.02]),
        ("dephasing=10us:1000us:3:log", "1/dephasing (us)", [10, 100, 1000]),
    ],
)
def test_a_sweep_is_drawn_in_the_units_typed(swept, vary, label, values):
    (axes,) = plot_sweep(swept(vary)).axes
    assert axes.get_xlabel() == label
    assert axes.lines[0].get_xdata() == pytest.approx(values)


def test_a_curve_in_si_has_a_prefixed_time():
    setup = load(**DEVICE).setup
    (axes,) = plot_coherence(setup, coherence(setup, 4), True).axes
    assert axes.get_xlabel() == "time (ns)"
    assert axes.lines[1].get_xdata() == pytest.approx(47.764 * np.arange(1, 5), rel=1e-4)  # Θ*/K


@pytest.mark.parametrize(("before", "after"), [((), ()), ((), ("K=1MHz:2MHz:2",)), (("K=1MHz:2MHz:2",), ())])
def test_a_log_grid_of_small_negative_values_is_evenly_spaced_and_fills_its_axis(swept, before, after):
    figure = plot_sweep(swept(*before, "angle_error=-1e-3:-1e-7:5:log", *after))
    axes, side, grid = figure.axes[0], len(before), -np.geomspace(1e-3, 1e-7, 5)
    figure.draw_without_rendering()
    places = (axes.transData - axes.transAxes).transform(np.column_stack([grid, grid]))[:, side]
    margin = 0.1 if before or after else 0.05 / 1.1  # half a cell, or the usual room round a curve
    assert places == pytest.approx(np.linspace(margin, 1 - margin, 5))
    assert sorted((axes.xaxis, axes.yaxis)[side].get_majorticklocs()) == pytest.approx(grid)
