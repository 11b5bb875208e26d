"""Each imperfection on its own, on an otherwise ideal device."""

from dataclasses import replace
from typing import NamedTuple

from ...numeric import Setup
from ...numeric.design.tolerances import IMPERFECTIONS, tolerance
from ...numeric.model.setup import PAPER, UNKNOWN_ERRORS
from ...support.progress import Progress, within
from ..controlling.settings import FinalRates
from .variants import CLICKS, DATA, QuickRates


class Contributions(NamedTuple):
    """The fields of `Budget` that have these names, and warnings."""

    ideal_rate: float
    contributions: dict[str, float]
    tolerances: dict[str, float | None] | None
    negative_tolerances: dict[str, float | None] | None
    warnings: list[str]


def _pairs(setup: Setup, ideal: Setup) -> dict[str, tuple[Setup, Setup]]:
    """For each imperfection or setting in use, the setups without and with it."""
    values = setup.values
    clicks = [name for name in CLICKS if getattr(setup, name) is not None]
    names = [name for name in (*IMPERFECTIONS, *clicks) if name != "wait_error"]
    pairs = {name: (ideal, replace(ideal, **{name: values[name]})) for name in names}
    if clicks:  # readout_error then stands only for the error that was not given
        others = {name: values["readout_error"] for name in CLICKS if name not in clicks}
        pairs["readout_error"] = (ideal, replace(ideal, **others))
    if setup.theta is not None or setup.wait is not None:  # the dead time then only bounds what was chosen
        angled = replace(ideal, theta=setup.theta)
        pairs |= {
            "dead_time": (ideal, ideal),
            "theta": (ideal, angled),
            "wait": (angled, replace(angled, wait=setup.wait)),
        }
    elif values["dead_time"]:  # a reset time fills part of it
        pairs["dead_time"] = (ideal, replace(ideal, dead_time=max(0, values["dead_time"] - values["reset_time"])))
    base = (
        ideal if ideal.step + values["wait_error"] > 0 else replace(ideal, theta=values["theta"], wait=values["wait"])
    )
    return pairs | {"wait_error": (base, replace(base, wait_error=setup.wait_error))}


def _tolerances(ideal: Setup, factor: float, progress: Progress) -> dict[int, dict[str, float | None]]:
    """By sign, and then by imperfection."""
    limits: dict[int, dict[str, float | None]] = {1: {}, -1: {}}
    for number, name in enumerate(IMPERFECTIONS):
        progress(number / len(IMPERFECTIONS), name)
        for sign in (1, -1) if name in UNKNOWN_ERRORS else (1,):
            limits[sign][name] = tolerance(ideal, name, factor, sign)
    return limits


def contributions_of(
    setup: Setup, factor: float, final: FinalRates, quick: QuickRates, progress: Progress
) -> Contributions:
    """For anything but one fluctuator the rates are quick ones, and no tolerances are sought."""
    single = setup.two_level
    setup = single or setup
    ideal = Setup(**{name: getattr(setup, name) for name in PAPER}, noise=setup.noise)
    pairs = _pairs(setup, ideal)
    labels = {after: f"{name} alone" for name, (_, after) in pairs.items()} | {ideal: "ideal"}
    needed = list(dict.fromkeys([ideal, *(each for pair in pairs.values() for each in pair)]))
    rates, warnings = {}, []
    for number, each in enumerate(needed):
        part = within(progress, number / len(needed) / 2, (number + 1) / len(needed) / 2, "contributions")
        part(0, "")
        found = final.of(each, part) if single else quick.of(each)
        rates[each] = float(found.rate)
        warnings += [f"{labels.get(each, 'ideal')}: {text}" for text in found.warnings if single and each != setup]
    added = {name: rates[after] - rates[before] for name, (before, after) in pairs.items()}
    added |= {DATA: setup.data_rate} if setup.data_dephasing is not None else {}
    limits = _tolerances(ideal, factor, within(progress, 0.5, 1, "tolerances")) if single else {}
    largest_first = dict(sorted(added.items(), key=lambda item: -item[1]))
    return Contributions(rates[ideal], largest_first, limits.get(1), limits.get(-1), warnings)
