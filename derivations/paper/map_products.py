"""Section 2.3: the coherence as a product of maps (Eqs. 17, 18, 21 and 27–31)."""

from functools import partial
from typing import Any

from sympy import I, Sum, exp

from ...numeric.formulas.arithmetic import Number
from ...numeric.routes import maps
from ...numeric.routes.tools import Context, Matrix
from ...numeric.routes.two_qubits import TwoQubits
from ...symbolic import noise
from ...symbolic.notation import GAMMA_BAR, GAMMA_BREVE, H_MAP, modulus, named
from ...symbolic.symbols import kappa
from ..proving.names import F_MAP, START, SUM_OVER_Z
from ..statements.approximate import Limit
from ..statements.claim import Claim, Correction, Identity, wording
from ..statements.measured import Measured
from ..statements.samples import approaching, by_route
from .common import CONTROL, DECADES, OTHER_RATES, QUBITS, RATES, T
from .qubits import RECORDS, arbitrary_phases, corrected_coherence

Y2, Y3 = (named(f"y_{n}", f"y_{n}", integer=True) for n in (2, 3))
TAU1, TAU2, TAU3, TAU4 = (named(f"tau_{n}", rf"\tau_{n}", positive=True) for n in (1, 2, 3, 4))
THETA2, THETA3 = (named(f"theta_{n}", rf"\theta_{n}", real=True) for n in (2, 3))

_OUTCOMES = ((Y2, 0, 1), (Y3, 0, 1))
_PROBES = F_MAP(THETA3, TAU3, Y3) * F_MAP(THETA2, TAU2, Y2)
_AMPLITUDE = SUM_OVER_Z * H_MAP(TAU4, kappa) * _PROBES * H_MAP(TAU1, kappa) * START
_PRINTED_RATE = kappa**2 * GAMMA_BREVE / (2 * GAMMA_BAR**2)
_BY_DENSITY_MATRICES = "the density matrices of both qubits, evolved and measured"


def _schedules() -> list[dict[Any, str]]:
    """Four unequal intervals and two unrelated angles, for both signs of γ↑ − γ↓; nothing is small."""
    schedule = {TAU1: "0.3", TAU2: "0.21", THETA2: "1.3", TAU3: "0.37", THETA3: "-0.6", TAU4: "0.11"}
    return [qubits | schedule for qubits in QUBITS]


def _long_waits() -> list[dict[Any, str]]:
    """A time that holds several flips, for both signs of γ↑ − γ↓."""
    return [qubits | {T: "1.7"} for qubits in QUBITS]


def _weak_coupling(rates: dict[Any, str], small: str) -> dict[Any, str]:
    """κ → 0 at fixed rates."""
    return {kappa: small, **rates}


def _records(ctx: Context, values: tuple[Number, ...], *, idle: bool) -> tuple[TwoQubits, list[Matrix]]:
    """The state after each record of a schedule, with or without its two unread intervals."""
    *model, before, first_wait, first_angle, second_wait, second_angle, after = values
    system, states = TwoQubits(ctx, *model), []
    for first, second in RECORDS:
        state = system.idled(system.start, before) if idle else system.start
        state = system.measured(system.evolved(state, first_wait), first_angle, first)
        state = system.measured(system.evolved(state, second_wait), second_angle, second)
        states.append(system.idled(state, after) if idle else state)
    return system, states


def _best(ctx: Context, *values: Number, idle: bool) -> Number:
    system, states = _records(ctx, values, idle=idle)
    return sum(map(system.coherence, states))


def _controlled(ctx: Context, *values: Number) -> tuple[dict[Any, Any], Number]:
    system, states = _records(ctx, values, idle=True)
    phases = arbitrary_phases(ctx)
    control = {CONTROL: lambda first, second: phases[RECORDS.index((int(first), int(second)))]}
    return control, corrected_coherence(system, states, phases)


def _left_alone(ctx: Context, *values: Number) -> Number:
    *model, time = values
    system = TwoQubits(ctx, *model)
    return system.coherence(system.evolved(system.start, time))


CLAIMS = (
    Claim(
        id="one-norm",
        sources=("Eq. 17", "Sec. 2.3"),
        title="The name of the total noise",
        statement=wording(
            "The total noise is the 1-norm of the four intervals' noises",
            conflict="A 1-norm adds absolute values. Each noise can be negative, and the text writes out their "
            "plain sum.",
        ),
        correction=Correction(
            replacement=wording("The total noise is the signed sum of the four intervals' noises"),
            consequence="It is called a 1-norm, but is written out and used as a signed sum.",
            slip=True,
            ambiguous=True,
        ),
    ),
    Claim(
        id="four-intervals",
        sources=("Eq. 17", "Eq. 18", "Eq. 21"),
        title="The coherence as a product of maps",
        statement=Measured(
            label=r"\mathcal{C}^{\mathrm{c}}",
            printed=Sum(modulus(_AMPLITUDE), *_OUTCOMES),
            samples=by_route(partial(_best, idle=True), *_schedules()),
            against=_BY_DENSITY_MATRICES,
        ),
        note="The maps reproduce the full quantum evolution of both qubits, with no parameter small.",
    ),
    Claim(
        id="coherence-vector",
        sources=("Eq. 27", "Eq. 28"),
        title="The coherence from the coherence vector",
        statement=Measured(
            label=r"\mathcal{C}_{c(Y)}",
            printed=modulus(Sum(exp(-I * CONTROL(Y2, Y3)) * _AMPLITUDE, *_OUTCOMES)),
            samples=by_route(_controlled, *_schedules()),
            against=_BY_DENSITY_MATRICES,
        ),
    ),
    Claim(
        id="uncontrolled-coherence",
        sources=("Eq. 29",),
        title="The coherence without control",
        statement=Measured(
            label=r"\mathcal{C}^{\mathrm{nc}}",
            printed=modulus(SUM_OVER_Z * H_MAP(T, kappa) * START),
            samples=by_route(_left_alone, *_long_waits()),
            against="the density matrices of both qubits",
        ),
    ),
    Claim(
        id="uncontrolled-rate",
        sources=("Eq. 30",),
        title="The uncontrolled rate at second order in κ",
        repeats="uncontrolled-limit",
        statement=Identity(label=r"\Gamma^{\mathrm{nc}}", printed=_PRINTED_RATE, derived=noise.uncontrolled_rate_weak),
        stated_as="approximation",
    ),
    Claim(
        id="uncontrolled-limit",
        sources=("Eq. 30",),
        title="The exact uncontrolled rate tends to Eq. 30",
        statement=Limit(
            label=r"\Gamma^{\mathrm{nc}}",
            printed=_PRINTED_RATE,
            approaches=approaching(
                maps.uncontrolled_rate, DECADES, partial(_weak_coupling, RATES), partial(_weak_coupling, OTHER_RATES)
            ),
            against="the generator's slower eigenvalue",
            regime="κ ≪ γ̄",
            small="κ",
            order=2,
        ),
        stated_as="approximation",
    ),
    Claim(
        id="continual-measurement",
        sources=("Eq. 31",),
        title="The coherence under continual measurement",
        statement=Measured(
            label=r"\mathcal{C}^{\mathrm{c}}",
            printed=Sum(modulus(SUM_OVER_Z * _PROBES * START), *_OUTCOMES),
            samples=by_route(partial(_best, idle=False), *_schedules()),
            against=_BY_DENSITY_MATRICES,
        ),
    ),
)
