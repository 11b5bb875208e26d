"""A policy over the belief, as a finite table: states are added where merging costs most, and moved to their means."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from ...array_types import Indices, Reals
from ...controllers.table import Table
from . import lookahead
from .moments import moments
from .phases import Fit, fit, recurrent
from .programme import Programme

_GROWTH = 1.6
_FEW = 200  # states, below which each action is worth a search of its own
_LONGEST = 1_000  # states of the first table
_WORTHWHILE = 3e-6  # the least gain of a round of polishing


@dataclass(frozen=True)
class Draft:
    """A graph with its actions, in the programme's units."""

    index: Indices
    angle: Reals
    links: Indices
    fit: Fit

    @property
    def beliefs(self) -> Reals:
        """The odds and the gap, given only the state."""
        weight, past = self.fit.weight, self.fit.past
        return np.column_stack([np.log(weight[:, 0] / weight[:, 1]), past[:, 0] - past[:, 1]])

    def table(self, programme: Programme) -> Table:
        """In the setup's units, with the most visited states first."""
        order = np.argsort(-self.fit.weight.sum(axis=1), kind="stable")
        return Table(
            angle=self.angle[order],
            wait=programme.waits[self.index[order]],
            reset_time=np.full(len(order), programme.reset),
            next=np.argsort(order)[self.links[order]],
            phase=self.fit.phase[order] * (programme.setup.values["kappa"] * programme.unit),
        )


def _chances(beliefs: Reals) -> Reals:
    return np.array(1 / (1 + np.exp(beliefs[:, :1] * [-1, 1])))


def _updated(programme: Programme, beliefs: Reals, index: Indices, angle: Reals) -> tuple[Reals, Reals]:
    """The chance of each outcome, and the belief after it, in the order 2·state + y."""
    chance, first, _ = moments(programme.steps, index, angle) * _chances(beliefs)[:, None, None, :]
    first[..., 0] += chance[..., 0] * (beliefs[:, 1] + 2 * programme.steps.time[index])[:, None, None]
    weight = np.maximum(chance.sum(axis=-1), 1e-100).reshape(-1, 2)
    mean = first.sum(axis=-1).reshape(-1, 2) / weight
    return weight.sum(axis=1), np.column_stack([np.log(weight[:, 0] / weight[:, 1]), mean[:, 0] - mean[:, 1]])


def _places(programme: Programme, beliefs: Reals) -> Reals:
    """Points whose squared distance is about the variance that merging two beliefs adds."""
    plus, minus = np.sqrt(_chances(beliefs)).T
    # The gap grows by little in a step, and stalls if states are too far apart; so a long memory counts for less.
    scale = min(2.5 * programme.memory, math.sqrt(10 * max(5, programme.memory)))
    return np.column_stack([scale * np.arctan2(minus, plus), plus * minus * beliefs[:, 1]])


def _fitted(programme: Programme, index: Indices, angle: Reals, links: Indices, weight: Reals) -> Draft | None:
    """The recurrent part of a graph. `weight` is a guess at the stationary chances."""
    kept = recurrent(links)
    index, angle, links = index[kept], angle[kept], np.searchsorted(kept, links[kept])
    anchor = int(weight[kept].argmax())
    try:
        found = fit(moments(programme.steps, index, angle), programme.steps.time[index], links, anchor)
    except RuntimeError:  # singular
        return None
    return Draft(index, angle, links, found) if found and 0 < found.rate < math.inf else None


def _linked(programme: Programme, beliefs: Reals, visits: Reals) -> Draft | None:
    """Give each belief the policy's action, and send each outcome to the nearest belief."""
    index, angle = programme.actions(beliefs, len(beliefs) < _FEW)
    after = _places(programme, _updated(programme, beliefs, index, angle)[1])
    links, others = KDTree(_places(programme, beliefs)).query(after, 2)[1].T.reshape(2, -1, 2)
    stuck = (links == np.arange(len(links))[:, None]).all(axis=1) & (len(links) > 1)
    links[stuck] = others[stuck]
    return _fitted(programme, index, angle, links, visits[:, None] * _chances(beliefs))


def _extended(programme: Programme, beliefs: Reals, visits: Reals, size: int) -> tuple[Reals, Reals]:
    """Add the successors whose merging costs most, and theirs, until there are `size` beliefs or none is left."""
    offers, flows, fresh = np.empty((0, 2)), np.empty(0), 0
    batch = min(400, max(1, (size - len(beliefs)) // 4))
    while len(beliefs) < size:
        chance, after = _updated(programme, beliefs[fresh:], *programme.actions(beliefs[fresh:], size < _FEW))
        offers, flows = np.vstack([offers, after]), np.append(flows, visits[fresh:].repeat(2) * chance)
        places, fresh = _places(programme, offers), len(beliefs)
        costs = flows * KDTree(_places(programme, beliefs)).query(places)[0] ** 2
        short = np.argsort(-costs)[: 3 * batch]
        costs, chosen, (across, up) = costs[short], [], places[short].T
        for _ in range(min(batch, size - fresh)):
            if costs[worst := costs.argmax()] > 0:
                chosen.append(short[worst])
                costs = np.minimum(costs, flows[short] * ((across - across[worst]) ** 2 + (up - up[worst]) ** 2))
        if not chosen:
            break
        beliefs, visits = np.vstack([beliefs, offers[chosen]]), np.append(visits, flows[chosen])
    return beliefs, visits


def _retuned(programme: Programme, draft: Draft) -> Draft | None:
    """Move each action downhill by the table's own value, which has no error of interpolation."""
    beliefs, found, index, turn = draft.beliefs, draft.fit, draft.index.copy(), programme.steps.turn
    own = found.cost[np.arange(len(index)), found.weight.argmax(axis=1)]
    ahead = (found.future[:, 0] - found.future[:, 1])[draft.links]
    plans = np.dstack([found.cost[draft.links] - own[:, None, None], ahead])
    side = np.where(beliefs[:, 0] >= 0, 1, -1)
    offset, value = side * draft.angle - turn[index], programme.value._replace(rate=found.rate)
    lookahead.improve(programme.steps, value, plans, beliefs, index[:0], index, offset)
    return _fitted(programme, index, side * (turn[index] + offset), draft.links, found.weight)


def _relinked(programme: Programme, draft: Draft) -> Draft | None:
    """Send each outcome to the nearby state from which the table itself does best."""
    after, found = _updated(programme, draft.beliefs, draft.index, draft.angle)[1], draft.fit
    nearby = KDTree(_places(programme, draft.beliefs)).query(_places(programme, after), min(4, len(draft.links)))[1]
    options, chances = np.column_stack([draft.links.ravel(), nearby]), _chances(after)
    gaps = after[:, 1:] + (found.future[:, 0] - found.future[:, 1])[options]
    costs = np.einsum("eoz,ez->eo", found.cost[options], chances) + chances.prod(axis=1)[:, None] * gaps**2
    links = options[np.arange(len(options)), costs.argmin(axis=1)].reshape(-1, 2)
    return _fitted(programme, draft.index, draft.angle, links, found.weight)


def polished(programme: Programme, draft: Draft, rounds: int) -> Draft:
    """Improve the actions and the links in turn, for as long as that pays."""
    for _ in range(rounds):
        before = draft.fit.rate
        for move in (_retuned, _relinked):
            programme.tick()
            trial = move(programme, draft)
            draft = trial if trial and trial.fit.rate < draft.fit.rate else draft
        if draft.fit.rate > before * (1 - _WORTHWHILE):
            break
    return draft


def _evenly_spaced(programme: Programme, max_states: int) -> Reals:
    """Beliefs from one certainty to the other, close enough that no outcome falls short of the next."""
    reach = programme.value.reach
    count = min(max_states, _LONGEST, 2 * math.ceil(reach / max(min(2.0, programme.stride / 2), 1e-3)))
    return np.column_stack([np.linspace(-reach, reach, count), np.full(count, programme.memory)])


def drafts(programme: Programme, max_states: int) -> Iterator[tuple[int, Draft | None]]:
    """Tables of growing size, each with the number of states that it was allowed."""
    beliefs = _evenly_spaced(programme, max_states)
    visits, size, best = np.full(len(beliefs), 1 / len(beliefs)), len(beliefs), math.inf
    spare = 3 if max_states < _FEW else 0  # rounds at the full size, where a small table still gains from them
    while True:
        draft = _linked(programme, beliefs, visits)
        yield size, draft
        if draft and draft.fit.rate < 1.2 * best:  # a worse one may have closed on a corner of the beliefs
            beliefs, visits, best = draft.beliefs, draft.fit.weight.sum(axis=1), min(best, draft.fit.rate)
        if size == max_states and (spare := spare - 1) < 0:
            return
        size = min(max_states, math.ceil(size * _GROWTH))
        beliefs, visits = _extended(programme, beliefs, visits, size)
