"""The methods for a rate: their options, and the engine that serves each for a given setup."""

from typing import Any

from ...support.errors import InputError, quoted, unknown
from ...support.machine import cores
from ..model.setup import Setup
from ..values.domains import checked, whole_number

MAX_PATH_STEPS, MAX_TABLE_STEPS = 30, 10_000
MAX_RUN_STEPS = 1_000_000
FINEST_RATE, FINEST_CURVE, FINEST_TABLE_CURVE = 1e-12, 1e-15, 1e-11

# Each method's options, with their defaults.
METHODS: dict[str, dict[str, Any]] = {
    "auto": {"rtol": 1e-6, "max_states": 300_000},
    "long-time": {"rtol": 1e-6, "max_states": 300_000},
    "belief-grid": {"rtol": 1e-4},
    "sampled": {"rtol": 0.01},
    "paths": {"rtol": 1e-6, "steps": 18, "drop": 10},
    "monte-carlo": {"rtol": 0.01, "seed": 0, "threads": None, "max_steps": 2_000_000_000},
    "asymptotic": {"rtol": 1e-6, "angle_law": "corrected"},
}
RANGES = {
    "max_states": (2, 5_000_000),
    "steps": (2, MAX_PATH_STEPS),
    "seed": (0, 2**64 - 1),
    "threads": (1, 1024),
    "max_steps": (1, 10**15),
}

# Modules of `engines`, by whether the noise is one telegraph source and whether a table is run.
_ENGINES = {
    (True, False): {
        "auto": "auto.choice",
        "long-time": "long_time.refinement",
        "belief-grid": "belief_grid.refinement",
        "sampled": "sampled.norm_loss",
        "paths": "paths.fluctuator",
        "monte-carlo": "monte_carlo.windows",
        "asymptotic": "asymptotic.closed_forms",
    },
    (True, True): {"long-time": "long_time.fluctuator_table", "monte-carlo": "monte_carlo.table"},
    (False, False): {
        "sampled": "sampled.norm_loss",
        "monte-carlo": "monte_carlo.sources_rate",
        "asymptotic": "asymptotic.any_sources",
    },
    (False, True): {"long-time": "long_time.tables", "monte-carlo": "monte_carlo.sources_rate"},
}


def tolerance(value: object, finest: float = FINEST_RATE) -> float:
    """Read an `rtol`."""
    rtol = float(checked("rtol", value, "positive"))
    if not finest <= rtol < 1:
        raise InputError(f"rtol = {quoted(value)}: it must be at least {finest:g}, and below 1")
    return rtol


def method_options(method: str, **given: Any) -> dict[str, Any]:
    """A method's options, checked, with the defaults filled in for those that are None."""
    if not isinstance(method, str) or method not in METHODS:
        raise unknown("method", str(method), METHODS)
    given = {name: value for name, value in given.items() if value is not None}
    for name in given.keys() - METHODS[method].keys():
        owner = next(other for other, options in METHODS.items() if name in options and other != "auto")
        raise InputError(f"{name} = {quoted(given[name])}: it belongs to the method {owner}, not {method}")
    options = METHODS[method] | given
    options["rtol"] = tolerance(options["rtol"])
    for name in options.keys() & RANGES.keys():
        options[name] = whole_number(name, cores() if options[name] is None else options[name], *RANGES[name])
    if method == "paths":
        steps = options["steps"]
        drop = given.get("drop", min(options["drop"], steps * 5 // 9, steps - 2))  # 10 of 18, or that share of fewer
        options["drop"] = whole_number("drop", drop, 0, steps - 2)
    if options.get("angle_law", "printed") not in ("corrected", "printed"):
        raise unknown("angle_law", str(options["angle_law"]), ("corrected", "printed"))
    return options


def method_for(setup: Setup, method: str, with_table: bool = False) -> str:
    """The method that stands for "auto" or "long-time" here, and whose defaults apply. Others stay as they are."""
    if not isinstance(method, str) or method not in ("auto", "long-time"):
        return method
    if with_table:
        return "long-time"
    return method if setup.two_level else "sampled"


def engine_for(setup: Setup, method: str, with_table: bool, max_states: int | None) -> str:
    """The module that computes this rate. Refuse a method, or a cap on states, that does not apply."""
    engines = _ENGINES[setup.two_level is not None, with_table]
    if method not in engines:
        cause = "cannot run a controller table" if with_table else "needs the noise to be exactly one telegraph source"
        raise InputError(f"method = {method!r} {cause}; use {' or '.join(engines)}")
    if with_table and max_states is not None:
        raise InputError(f"max_states = {quoted(max_states)}: a controller table has its own states; leave it out")
    return engines[method]
