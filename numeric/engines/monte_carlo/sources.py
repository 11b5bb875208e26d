"""What the Monte Carlo kernel needs: the true physics straight from the parameters, and the controller."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...controllers.table import Table
from ...model.levels import Reals
from ...model.problem import true_sources
from ...model.resolution import counts
from ...model.setup import Setup
from ...model.sources import Chain, Gaussian, Source, Telegraph
from ...steps.fluctuator_table import true_angles
from ...steps.levels_moaaar import TIE, views
from .sources_kernel import Actions, Belief, Noise

_FAINT = 1e-14  # an element of the believed map that is left out, if the noise is Gaussian
_ELEMENTS = 100  # of the believed map, which count as one step of work


class Laboratory(NamedTuple):
    """The kernel's first arguments. `order` gives the place among the kernel's sources of each of the setup's."""

    noise: Noise
    actions: Actions
    belief: Belief
    order: list[int]


def bridge(time: Reals, correlation_time: Reals) -> Reals:
    """The joint law of Ornstein–Uhlenbeck noise and its integral over a time, as (a, b, c, d) along the last axis.

    With independent standard normals n and m, x′ = a·x + b·n, and the integral is c·(x + x′) + d·m.
    """
    u = time / correlation_time
    small = np.minimum(u, 0.03)
    series = small**3 * (1 / 6 - small**2 * (1 / 60 - small**2 * 17 / 10080))  # of what cancels in the next line
    variance = np.where(u < 0.03, series, 2 * u - 4 * np.tanh(u / 2))
    integral = correlation_time * np.tanh(u / 2), correlation_time * np.sqrt(variance)
    return np.stack([np.exp(-u), np.sqrt(-np.expm1(-2 * u)), *integral], axis=-1)


def _cumulative(weights: Reals) -> Reals:
    sums = np.maximum(weights, 0).cumsum(axis=-1)
    return np.asarray(sums / sums[..., -1:])


def _as_chain(source: Telegraph | Chain) -> Chain:
    if isinstance(source, Chain):
        return source
    return Chain(source.kappa, source.K, [1, -1], [[0, source.gamma_down], [source.gamma_up, 0]])


def _noise(sources: Sequence[Source]) -> Noise:
    chains = [_as_chain(source) for source in sources if not isinstance(source, Gaussian)]
    smooth = [source for source in sources if isinstance(source, Gaussian)]
    shape = (len(chains), max((len(chain.levels) for chain in chains), default=1))
    values, leave, stationary, destinations = (
        np.zeros(shape),
        np.ones(shape),
        np.ones(shape),
        np.ones(shape + shape[1:]),
    )
    for n, chain in enumerate(chains):
        count = len(chain.levels)
        rates = np.array(chain.rates, float) * (1 - np.eye(count))
        values[n, :count], leave[n, :count] = chain.levels, rates.sum(axis=1)
        destinations[n, :count, :count] = _cumulative(rates)
        # The jumps' own chain has a steady state; a level's chance is that, times its mean stay.
        balance = np.vstack([(rates / leave[n, :count, None]).T - np.eye(count), np.ones(count)])
        stationary[n, :count] = _cumulative(np.linalg.lstsq(balance, np.eye(count + 1)[-1])[0] / leave[n, :count])
    every: list[Source] = [*chains, *smooth]
    kappa, K = np.array([each.kappa for each in every], float), np.array([each.K for each in every], float)
    times = np.array([source.correlation_time for source in smooth], float)
    return Noise(kappa, K, values, leave, destinations, stationary, times)


def moaaar(setup: Setup) -> tuple[Table, Belief]:
    """A state for each guess, of which only the action and the start count; and the belief that picks among them."""
    fluctuators = counts(setup.sources, setup.values["wait"])
    view = views(setup, fluctuators)[-1]
    chance, versine, sine = view.maps.harmonics.swapaxes(0, 1)
    count, stationary = len(view.levels), view.levels.stationary
    harmonics = np.stack([chance - versine, sine], axis=1).reshape(6, count, count).swapaxes(0, 1).copy()
    kept = abs(chance[0]) >= _FAINT * bool(fluctuators)
    bands = np.stack([kept.argmax(axis=1), count - kept[:, ::-1].argmax(axis=1)], axis=1)
    work = 1 + int(np.diff(bands).sum()) // _ELEMENTS
    wait, idle = (np.full(count, setup.values[name]) for name in ("wait", "reset_time"))
    start = int((stationary >= (1 - TIE) * stationary.max()).argmax())
    table = Table(view.angles, wait, idle, np.zeros((count, 2), np.int64), np.zeros((count, 2)), start)
    return table, Belief(harmonics, bands.astype(np.uint64), view.weights, stationary.copy(), (1 - TIE) ** 2, work)


def laboratory(setup: Setup, table: Table | None) -> Laboratory:
    """For a table, or for MOAAAR if there is none."""
    belief = Belief(np.zeros((0, 6, 0)), np.zeros((0, 2), np.uint64), np.zeros((0, 2, 3)), np.zeros(0), 1.0, 1)
    if table is None:
        table, belief = moaaar(setup)
    values, (false, missed), sources = setup.values, setup.clicks, true_sources(setup)
    noise, times = _noise(sources), np.stack([table.wait + values["wait_error"], table.reset_time], axis=1)
    contrast = (1 - false - missed) * np.exp(-values["dephasing"] * times[:, 0])
    actions = Actions(
        angle=true_angles(setup, table),
        times=times,
        floor=false + (1 - false - missed) * -np.expm1(-values["dephasing"] * times[:, 0]) / 2,
        contrast=contrast,
        smooth=np.ascontiguousarray(bridge(times[..., None], noise.correlation_time)),
        next=np.array(table.next, np.int64, order="C"),
        phase=np.array(table.phase, float, order="C"),
        start=int(table.start),
    )
    order = np.argsort([isinstance(source, Gaussian) for source in sources], kind="stable").argsort()
    return Laboratory(noise, actions, belief, order.tolist())
