"""Design tables for any sources, ranked by their rate to second order."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...controllers.table import Table
from ...model.levels import Levels
from ...model.noise import Noise
from ...model.problem import Problem
from ...model.readout import Readout
from ...model.setup import Setup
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
_SLOWER = (1, 2)  # places on the grid of waits
_ROUNDS, _QUICK_ROUNDS = 36, 10
_OCTAVES = 10  # of waits, at most
_DATING = (Dating(), Dating(shift=-1), Dating(shift=-2, unsure_above=0.1), Dating(shift=1, unsure_above=0.3))


def natural_waits(noise: Noise) -> list[float]:
    """Roughly the wait that each process would call for alone."""
    jumping = [chain.as_levels() for chain in noise.chains]
    return [float(3 / (np.ptp(each.spectator) + each.jump_rate)) for each in jumping] + [
        *map(tracking_wait, noise.gaussians)
    ]


def _believed_readout(problem: Problem, levels: Levels) -> Readout:
    """An unknown error of either sign in the angle looks like a readout error."""
    typical = math.sqrt(levels.stationary @ levels.spectator**2)
    mismatch = abs(problem.values["angle_error"]) + typical * abs(problem.values["wait_error"])
    return problem.readout.blurred(2 * math.sin(min(mismatch, 1.2) / 2) ** 2)


def _timings(problem: Problem, fixed: Setup, can_idle: bool, levels: Levels) -> Iterator[Probes]:
    """Each way to fill the dead time that is tried. All the states of a table idle alike."""
    values, natural = problem.values, natural_waits(problem.believed)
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
        yield Probes(levels, least, extras, idle, _believed_readout(problem, levels))


def _loops(probes: Probes, wait: float, states: int, tick: Tick) -> Iterator[Fitted]:
    """Locked loops, from a wait below the natural one upward, until they slip."""
    start, best = int(abs(probes.waits - wait).argmin()), math.inf
    for index in range(max(0, start - PER_OCTAVE), min(len(probes.waits), start + 2 * PER_OCTAVE)):
        found = fitted(probes, locked(probes, [index], 1.0, states).reachable(), tick)
        yield found
        if found.rate > 1.3 * (best := min(best, found.rate)):
            return


def _seeds(problem: Problem, probes: Probes, states: int, quick: bool, tick: Tick) -> Iterator[Fitted]:
    noise = problem.believed
    yield from _loops(probes, min(natural_waits(problem.believed)), min(states, _LOOP_STATES), tick)
    if not noise.chains:
        return
    coarse, size = probes, min(states, max(_SEED_STATES // 3, min(_SEED_STATES, states // 2)))
    if noise.gaussians:  # to these rules, Gaussian noise only blurs the fringe
        coarse = probes.on(Noise(noise.chains).levels(), sum(source.K**2 for source in noise.gaussians))
    for policy in _DATING[: 2 if quick else None]:
        yield fitted(probes, Graph(coarse, policy, tick).grown(size).reachable(), tick)


def _slower_loops(probes: Probes, seed: Fitted, states: int, tick: Tick) -> list[Fitted]:
    """Loops with longer waits than the seed's. They slip, but improving them adds the states that catch a slip."""
    indices = [index for place in _SLOWER if (index := seed.wiring.waits.max() + place) < len(probes.waits)]
    loops = [fitted(probes, locked(probes, [index], 1.0, states).reachable(), tick) for index in indices]
    return [loop for loop in loops if loop.rate < 10 * seed.rate]


def _size(levels: Levels, max_states: int, quick: bool) -> int:
    return min(max_states, _MOST_STATES, max(_FEWEST_STATES, (_QUICK_NODES if quick else _NODES) // len(levels)))


def designs(problem: Problem, fixed: Setup, can_idle: bool, max_states: int, quick: bool, tick: Tick) -> list[Table]:
    """The improved table, and then its seed. Only the sizes of the unknown errors are used."""
    levels = design_levels(problem.believed)
    states = _size(levels, max_states, quick)
    seeds = (
        (found, probes)
        for probes in _timings(problem, fixed, can_idle, levels)
        for found in _seeds(problem, probes, states, quick, tick)
    )
    seed, probes = min(seeds, key=lambda pair: pair[0].rate)
    starts = [seed] if quick else [seed, *_slower_loops(probes, seed, min(states, _LOOP_STATES), tick)]
    rounds = _QUICK_ROUNDS if quick else _ROUNDS
    best = min((improved(probes, start, states, rounds, tick) for start in starts), key=lambda found: found.rate)
    if not quick:  # with large changes allowed again
        best = improved(probes, best, states, rounds, tick)
    return [best.table] if best is seed else [best.table, seed.table]


def moaaar_design(problem: Problem, max_states: int, quick: bool, tick: Tick) -> Table:
    """MOAAAR at the setup's own timing, with its beliefs merged."""
    levels, values = design_levels(problem.believed), problem.values
    probes = Probes(levels, 0, np.array([values["wait"]]), values["reset_time"], problem.readout)
    graph, most = Graph(probes, moaaar, tick), _size(levels, max_states, quick)
    table = fitted(probes, graph.grown(most).reachable(), tick).table
    return replace(table, wait=np.full(len(table), values["wait"]))
