"""The model's symbols, and the values that each may take."""

from dataclasses import dataclass

from sympy import Symbol

gamma_up = Symbol("gamma_up", nonnegative=True)
gamma_down = Symbol("gamma_down", nonnegative=True)
gamma_bar = (gamma_up + gamma_down) / 2
gamma_breve = 2 * gamma_up * gamma_down / (gamma_up + gamma_down)

kappa = Symbol("kappa", real=True)
K = Symbol("K", positive=True)
k = Symbol("k", real=True)
x = Symbol("x", real=True)
t = Symbol("t", nonnegative=True)
tau = Symbol("tau", nonnegative=True)
reset_time = Symbol("reset_time", nonnegative=True)
correlation_time = Symbol("correlation_time", positive=True)

theta = Symbol("theta", real=True)  # the angle of one measurement, of either sign
Theta = Symbol("Theta", positive=True)  # its size in the adaptive protocol
theta_sr = Symbol("theta_sr", nonnegative=True)
angle_error = Symbol("angle_error", real=True)
angle_variance = Symbol("angle_variance", nonnegative=True)
kappa_error = Symbol("kappa_error", real=True)
epsilon = Symbol("epsilon", nonnegative=True)
false_click = Symbol("false_click", nonnegative=True)
missed_click = Symbol("missed_click", nonnegative=True)
chi = Symbol("chi", nonnegative=True)
mean_d = Symbol("mean_d", positive=True)
mean_d2 = Symbol("mean_d2", positive=True)

y = Symbol("y", integer=True, nonnegative=True)
s = Symbol("s", integer=True, nonzero=True)
m = Symbol("m", integer=True, positive=True)
w = Symbol("w", integer=True, positive=True)
steps = Symbol("steps", integer=True, positive=True)
index = Symbol("index", integer=True, nonnegative=True)


@dataclass(frozen=True)
class Argument:
    """How a symbol is typed, written and typeset; `domain` is a key of `numeric.values.domains.DOMAINS`."""

    name: str
    glyph: str
    latex: str
    domain: str


ARGUMENTS: dict[Symbol, Argument] = {
    gamma_up: Argument("gamma_up", "γ↑", r"\gamma_\uparrow", "nonnegative"),
    gamma_down: Argument("gamma_down", "γ↓", r"\gamma_\downarrow", "nonnegative"),
    kappa: Argument("kappa", "κ", r"\kappa", "real"),
    K: Argument("K", "K", "K", "positive"),
    k: Argument("k", "k", "k", "real"),
    x: Argument("x", "x", "x", "real"),
    t: Argument("t", "t_B", r"t_{\mathrm{B}}", "nonnegative"),
    tau: Argument("tau", "τ", r"\tau", "nonnegative"),
    reset_time: Argument("reset_time", "τ_sr", r"\tau_{\mathrm{sr}}", "nonnegative"),
    correlation_time: Argument("correlation_time", "t_c", r"t_{\mathrm{c}}", "positive"),
    theta: Argument("theta", "θ", r"\theta", "real"),
    Theta: Argument("theta", "Θ", r"\Theta", "positive"),
    theta_sr: Argument("theta_sr", "θ_sr", r"\theta_{\mathrm{sr}}", "nonnegative"),
    angle_error: Argument("angle_error", "δΘ", r"\delta\Theta", "real"),
    angle_variance: Argument("angle_variance", "⟨δΘ²⟩", r"\langle\delta\Theta^2\rangle", "nonnegative"),
    kappa_error: Argument("kappa_error", "δκ", r"\delta\kappa", "real"),
    epsilon: Argument("readout_error", "ε", r"\epsilon", "error probability"),
    false_click: Argument("false_click", "ε_f", r"\epsilon_{\mathrm{f}}", "error probability"),
    missed_click: Argument("missed_click", "ε_m", r"\epsilon_{\mathrm{m}}", "error probability"),
    chi: Argument("dephasing", "χ", r"\chi", "nonnegative"),
    mean_d: Argument("mean_d", "⟨d⟩", r"\langle d\rangle", "positive"),
    mean_d2: Argument("mean_d2", "⟨d²⟩", r"\langle d^2\rangle", "positive"),
    y: Argument("y", "y", "y", "outcome"),
    s: Argument("s", "s", "s", "sign"),
    m: Argument("m", "m", "m", "count"),
    w: Argument("w", "w", "w", "count"),
    steps: Argument("steps", "N₂", "N_2", "count"),
    index: Argument("index", "i", "i", "index"),
}
