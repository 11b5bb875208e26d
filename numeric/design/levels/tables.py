"""Design tables for any sources, ranked by their rate to second order."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...controllers.table import Table
from ...model.levels import Levels, joint
from ...model.setup import Setup
from ...model.sources import Gaussian, Source
from .graph import Graph
from .locked_loop import locked
from .phases import Fitted, fitted
from .policies import Dating, moaaar
from .policy_iteration import improved
from .probes import PER_OCTAVE, Probes, design_levels, tracking_wait, wait_grid

Tick = Callable[[], None]
_NODES, _QUICK_NODES = 28_000, 9_000  # states times levels
_MOST_STATES, _FEWEST_STATES, _SEED_STATES = 1_500, 40, 300
_LOOP_STATES = 70
_BOLDER = (1, 2)  # places on the grid of waits
_ROUNDS, _QUICK_ROUNDS = 36, 10
_OCTAVES = 10  # of waits, at most
_DATING = (Dating(), Dating(shift=-1), Dating(shift=-2, doubt=0.1), Dating(shift=1, doubt=0.3))


def _natural_wait(source: Source) -> float:
    if isinstance(source, Gaussian):
        return tracking_wait(source)
    levels = joint([source])
    return float(3 / (np.ptp(levels.spectator) - np.diag(levels.generator) @ levels.stationary))


def natural_waits(setup: Setup) -> list[float]:
    """Roughly the wait that each source would call for alone."""
    return [_natural_wait(source) for source in setup.sources]


def _believed_clicks(setup: Setup, levels: Levels) -> tuple[float, float]:
    """An unknown error of either sign in the angle looks like a readout error."""
    typical = math.sqrt(levels.stationary @ levels.spectator**2)
    swing = abs(setup.values["angle_error"]) + typical * abs(setup.values["wait_error"])
    wrong, (false, missed) = math.sin(min(swing, 1.2) / 2) ** 2, setup.clicks
    return false + wrong * (1 - false - missed), missed + wrong * (1 - false - missed)


def _timings(setup: Setup, fixed: Setup, can_idle: bool, levels: Levels) -> Iterator[Probes]:
    """Each way to fill the dead time that is tried. All the states of a table idle alike."""
    values, natural = setup.values, natural_waits(setup)
    reset, dead, dephasing = values["reset_time"], values["dead_time"], values["dephasing"]
    usual = min(*natural, 1 / dephasing if dephasing else math.inf)
    shortest = max(usual / 4, 2 * abs(values["wait_error"]))
    longest = min(max(3 * min(max(natural), 30 * usual), 2 * shortest), shortest * 2**_OCTAVES)
    idles = [reset]
    if can_idle:
        idles += [max(reset, idle) for idle in (dead - usual / 2, dead - usual, fixed.values["reset_time"])]
    for idle in dict.fromkeys(idles):
        least, extras = dead - idle, wait_grid(shortest, longest)
        least, extras = (least, np.append(0, extras)) if least > shortest else (0.0, extras)
        yield Probes(levels, least, extras, idle, _believed_clicks(setup, levels), dephasing)


def _loops(probes: Probes, wait: float, states: int, tick: Tick) -> Iterator[Fitted]:
    """Locked loops, from a wait below the natural one upward, until they slip."""
    start, best = int(abs(probes.waits - wait).argmin()), math.inf
    for index in range(max(0, start - PER_OCTAVE), min(len(probes.waits), start + 2 * PER_OCTAVE)):
        found = fitted(probes, locked(probes, [index], 1.0, states).reachable(), tick)
        yield found
        if found.rate > 1.3 * (best := min(best, found.rate)):
            return


def _seeds(setup: Setup, probes: Probes, states: int, quick: bool, tick: Tick) -> Iterator[Fitted]:
    jumping = [source for source in setup.sources if not isinstance(source, Gaussian)]
    yield from _loops(probes, min(natural_waits(setup)), min(states, _LOOP_STATES), tick)
    if not jumping:
        return
    coarse, size = probes, min(states, max(_SEED_STATES // 3, min(_SEED_STATES, states // 2)))
    if len(jumping) < len(setup.sources):  # to these rules, Gaussian noise only blurs the fringe
        smooth = sum(source.K**2 for source in setup.sources if isinstance(source, Gaussian))
        coarse = probes.on(joint(jumping), smooth)
    for policy in _DATING[: 2 if quick else None]:
        yield fitted(probes, Graph(coarse, policy, tick).grown(size).reachable(), tick)


def _bolder(probes: Probes, seed: Fitted, states: int, tick: Tick) -> list[Fitted]:
    """Loops with longer waits than the seed's. They slip, but improving them adds the states that catch a slip."""
    indices = [index for place in _BOLDER if (index := seed.wiring.waits.max() + place) < len(probes.waits)]
    loops = [fitted(probes, locked(probes, [index], 1.0, states).reachable(), tick) for index in indices]
    return [loop for loop in loops if loop.rate < 10 * seed.rate]


def _size(levels: Levels, max_states: int, quick: bool) -> int:
    return min(max_states, _MOST_STATES, max(_FEWEST_STATES, (_QUICK_NODES if quick else _NODES) // len(levels)))


def designs(setup: Setup, fixed: Setup, can_idle: bool, max_states: int, quick: bool, tick: Tick) -> list[Table]:
    """The improved table, and then its seed. Only the sizes of the unknown errors are used."""
    levels = design_levels(setup.sources)
    states = _size(levels, max_states, quick)
    seeds = (
        (found, probes)
        for probes in _timings(setup, fixed, can_idle, levels)
        for found in _seeds(setup, probes, states, quick, tick)
    )
    seed, probes = min(seeds, key=lambda pair: pair[0].rate)
    starts = [seed] if quick else [seed, *_bolder(probes, seed, min(states, _LOOP_STATES), tick)]
    rounds = _QUICK_ROUNDS if quick else _ROUNDS
    best = min((improved(probes, start, states, rounds, tick) for start in starts), key=lambda found: found.rate)
    if not quick:  # with large changes allowed again
        best = improved(probes, best, states, rounds, tick)
    return [best.table] + [seed.table] * (best is not seed)


def moaaar_design(setup: Setup, max_states: int, quick: bool, tick: Tick) -> Table:
    """MOAAAR at the setup's own timing, with its beliefs merged."""
    levels, values = design_levels(setup.sources), setup.values
    probes = Probes(levels, 0, np.array([values["wait"]]), values["reset_time"], setup.clicks, values["dephasing"])
    graph, most = Graph(probes, moaaar, tick), _size(levels, max_states, quick)
    table = fitted(probes, graph.grown(most).reachable(), tick).table
    return replace(table, wait=np.full(len(table), values["wait"]))
