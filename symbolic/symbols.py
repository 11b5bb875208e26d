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

theta = Symbol("theta", real=True)  # the angle of one measurement, of either sign
Theta = Symbol("Theta", positive=True)  # its size in the adaptive protocol
theta_sr = Symbol("theta_sr", nonnegative=True)
angle_error = Symbol("angle_error", real=True)
kappa_error = Symbol("kappa_error", real=True)
epsilon = Symbol("epsilon", nonnegative=True)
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
    """How a symbol is typed and typeset; `domain` is a key of `numeric.domains.DOMAINS`."""

    name: str
    latex: str
    domain: str


ARGUMENTS: dict[Symbol, Argument] = {
    gamma_up: Argument("gamma_up", r"\gamma_\uparrow", "nonnegative"),
    gamma_down: Argument("gamma_down", r"\gamma_\downarrow", "nonnegative"),
    kappa: Argument("kappa", r"\kappa", "real"),
    K: Argument("K", "K", "positive"),
    k: Argument("k", "k", "real"),
    x: Argument("x", "x", "real"),
    t: Argument("t", r"t_{\mathrm{B}}", "nonnegative"),
    tau: Argument("tau", r"\tau", "nonnegative"),
    theta: Argument("theta", r"\theta", "real"),
    Theta: Argument("theta", r"\Theta", "positive"),
    theta_sr: Argument("theta_sr", r"\theta_{\mathrm{sr}}", "nonnegative"),
    angle_error: Argument("angle_error", r"\delta\Theta", "real"),
    kappa_error: Argument("kappa_error", r"\delta\kappa", "real"),
    epsilon: Argument("readout_error", r"\epsilon", "error probability"),
    chi: Argument("dephasing", r"\chi", "nonnegative"),
    mean_d: Argument("mean_d", r"\langle d\rangle", "positive"),
    mean_d2: Argument("mean_d2", r"\langle d^2\rangle", "positive"),
    y: Argument("y", "y", "outcome"),
    s: Argument("s", "s", "sign"),
    m: Argument("m", "m", "count"),
    w: Argument("w", "w", "count"),
    steps: Argument("steps", "N_2", "count"),
    index: Argument("index", "i", "index"),
}
