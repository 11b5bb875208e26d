"""What each field measures, and a unit applied to it. This is the only place that decides where a 2π belongs."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...support.errors import InputError, quoted
from .constants import PI, Constant, Converted
from .measures import Measure

SENSITIVITY, RATE, TIME, ANGLE, CHANCE = "sensitivity", "rate", "time", "angle", "chance"
LEVEL, NUMBER = "level", "number"
# Each kind of noise adds its own fields.
KINDS = {
    "kappa": SENSITIVITY, "K": SENSITIVITY, "gamma_up": RATE, "gamma_down": RATE, "theta": ANGLE, "wait": TIME,
    "reset_time": TIME, "readout_error": CHANCE, "dephasing": RATE, "dead_time": TIME, "angle_error": ANGLE,
    "kappa_error": SENSITIVITY, "wait_error": TIME, "false_click": CHANCE, "missed_click": CHANCE,
    "data_dephasing": RATE, "k": SENSITIVITY, "tau": TIME, "t": TIME, "x": TIME, "theta_sr": ANGLE,
}  # fmt: skip
DIMENSIONAL = (SENSITIVITY, RATE, TIME)
SI_UNITS = {SENSITIVITY: "rad/s", RATE: "1/s", TIME: "s", ANGLE: "rad", CHANCE: "", LEVEL: "", NUMBER: ""}
WANTED = {
    SENSITIVITY: 'a frequency such as "5 MHz" (multiplied by 2π), or "3e7 rad/s"',
    RATE: 'events per time, such as "40 kHz" or "0.04 /us" (no 2π), or their inverse, such as "25 us"',
    TIME: 'a time such as "30 ns"',
    ANGLE: 'an angle such as "2 deg", or a number of radians',
    CHANCE: 'a probability such as 0.01 or "1 %"',
    LEVEL: "a plain number: a level multiplies kappa and K, which carry the unit",
    NUMBER: "a plain number",
}
_SHAPES = {SENSITIVITY: (-1, 1), RATE: (-1, 0), TIME: (1, 0), ANGLE: (0, 1)} | dict.fromkeys(
    (CHANCE, LEVEL, NUMBER), (0, 0)
)
_TWO_PI = PI.times(Constant(Fraction(2)))


@dataclass(frozen=True)
class Entry:
    """A value as understood. `relative` means of κ.

    `system` is "SI", "bare", None where either would do, or "converted" for a value taken from a setup in SI.
    """

    value: Any
    system: str | None
    origin: str
    relative: bool = False
    unit: str = ""  # as typed
    scale: float = 1.0  # the stored value of one such unit, any 2π included
    inverted: bool = False  # a rate that was given as a time
    label: str = ""  # its name in a message, if that is more than its field


def field_of(name: str) -> str:
    """The key in a name such as noise.1.K or noise.1.rates.1.2; a flat field is its own."""
    return name.split(".")[2] if name.count(".") > 1 else name


def converted(field: str, number: Constant, unit: Measure, two_pi: bool = False) -> Entry:
    """So many of a unit, in SI. `two_pi` says that a 2π was written before the number."""
    kind, typed = KINDS[field], unit.text
    relative = field == "kappa_error" and unit.shape == (0, 0)
    if inverted := kind == RATE and unit.shape == (1, 0):
        if two_pi:
            raise InputError("a rate that is given as a time takes no 2π")
        number, unit = number.inverse(), unit.inverse()
    cycles = kind == SENSITIVITY and unit.shape == (-1, 0)
    if cycles and (unit.pis or not (unit.hertz or two_pi)):
        raise InputError(f"{quoted(typed)} leaves open whether a 2π belongs in it; give {WANTED[kind]}")
    if not (relative or cycles) and (unit.shape != _SHAPES[kind] or (unit.hertz and _SHAPES[kind][1])):
        raise InputError(f"{quoted(typed)} has the wrong dimension; give {WANTED[kind]}")
    exact, rough = number.times(Constant(unit.size)), unit.rough
    if unit.pis:
        exact = exact.times(PI if unit.pis > 0 else PI.inverse())
    if cycles or two_pi:
        exact, rough = exact.times(_TWO_PI), rough * Fraction(math.tau)
    # Sweeps are resumed by comparing these doubles, so they come from the rounded factors and not from `exact`.
    double = float(number.times(Constant(rough)))
    si = kind in DIMENSIONAL and not relative
    value, scale = Converted(Constant(exact.value, double), si), float(rough if cycles else unit.rough)
    return Entry(value, "SI" if si else None, "", relative, unit.text, scale, inverted)
