"""Any controller at work on any sources. The true physics comes straight from the parameters."""

from typing import Any

import numpy as np

from ...array_types import Reals
from ...controllers import Moaaar, Table
from ...model.noise import Noise
from ...model.problem import Problem
from ...model.resolution import cuts_for
from ...model.sources import Process
from ...runtime.blas import one_thread
from ...steps.gaussian import bridge
from ...steps.levels_moaaar import TIE, views
from .experiment import Experiment
from .sources_kernel import Actions, Belief, Processes, run

_FAINT = 1e-14  # an element of the believed map that is left out, if the noise is Gaussian
_ELEMENTS = 100  # of the believed map, which count as one step of work


def _cumulative(weights: Reals) -> Reals:
    sums = np.maximum(weights, 0).cumsum(axis=-1)
    return np.asarray(sums / sums[..., -1:])


def processes_of(noise: Noise) -> Processes:
    """As arrays for a kernel."""
    chains = noise.chains
    shape = (len(chains), max((len(chain.levels) for chain in chains), default=1))
    values = np.zeros(shape)
    leave = np.ones(shape)
    stationary = np.ones(shape)
    destinations = np.ones(shape + shape[1:])
    for n, chain in enumerate(chains):
        count = len(chain.levels)
        rates = np.array(chain.rates, float) * (1 - np.eye(count))
        values[n, :count], leave[n, :count] = chain.levels, rates.sum(axis=1)
        destinations[n, :count, :count] = _cumulative(rates)
        stationary[n, :count] = _cumulative(chain.as_levels().stationary)
    every: list[Process] = [*chains, *noise.gaussians]
    kappa, K = np.array([each.kappa for each in every], float), np.array([each.K for each in every], float)
    times = np.array([source.correlation_time for source in noise.gaussians], float)
    return Processes(kappa, K, values, leave, destinations, stationary, times)


@one_thread()
def moaaar_on_levels(problem: Problem) -> tuple[Table, Belief]:
    """A state for each guess, of which only the action and the start count; and the belief that picks among them."""
    view = views(problem, cuts_for(problem.believed, problem.values["wait"]))[-1]
    chance, versine, sine = view.maps.harmonics.swapaxes(0, 1)
    count, stationary = len(view.levels), view.levels.stationary
    harmonics = np.stack([chance - versine, sine], axis=1).reshape(6, count, count).swapaxes(0, 1).copy()
    kept = abs(chance[0]) >= (_FAINT if problem.believed.gaussians else 0)
    bands = np.stack([kept.argmax(axis=1), count - kept[:, ::-1].argmax(axis=1)], axis=1)
    work = 1 + int(np.diff(bands).sum()) // _ELEMENTS
    wait, idle = (np.full(count, problem.values[name]) for name in ("wait", "reset_time"))
    start = int((stationary >= (1 - TIE) * stationary.max()).argmax())
    table = Table(view.angles, wait, idle, np.zeros((count, 2), np.int64), np.zeros((count, 2)), start)
    return table, Belief(harmonics, bands.astype(np.uint64), view.weights, stationary.copy(), (1 - TIE) ** 2, work)


class SourcesExperiment(Experiment):
    """Every step costs work."""

    def __init__(self, problem: Problem, controller: Moaaar | Table) -> None:
        self.belief = Belief(np.zeros((0, 6, 0)), np.zeros((0, 2), np.uint64), np.zeros((0, 2, 3)), np.zeros(0), 1.0, 1)
        if isinstance(controller, Table):
            table = controller
        else:
            table, self.belief = moaaar_on_levels(Problem(problem.setup.seen or problem.setup))
        false, missed, dephasing = problem.readout
        self.processes, wait = processes_of(problem.true), problem.true_wait(table.wait)
        times = np.stack([wait, table.reset_time], axis=1)
        self.actions = Actions(
            angle=problem.true_angle(table.angle),
            times=times,
            floor=false + (1 - false - missed) * -np.expm1(-dephasing * wait) / 2,
            contrast=(1 - false - missed) * np.exp(-dephasing * wait),
            bridges=np.ascontiguousarray(bridge(times[..., None], self.processes.correlation_time)),
            next=np.array(table.next, np.int64, order="C"),
            phase=np.array(table.phase, float, order="C"),
            start=int(table.start),
        )
        self.step, self.work = float(np.median(times.sum(axis=1))), self.belief.work
        self.noise_columns = (
            2 + np.argsort([each.continuous for each in problem.true.processes], kind="stable").argsort()
        )

    def run(self, random: Any, every: int, errors: Reals, trace: Reals, limit: Any) -> tuple[int, int]:
        return run(self.processes, self.actions, self.belief, random, every * self.step, errors, trace, limit)

    def work_per_step(self, seed: int) -> float:
        return (
            self.work + float((np.diff(self.processes.stationary, prepend=0) * self.processes.leave).sum()) * self.step
        )

    @property
    def details(self) -> dict[str, Any]:
        return {"levels": len(self.belief.stationary)} if len(self.belief.stationary) else {}
