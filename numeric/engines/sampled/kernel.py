"""Walk along sampled records, and add up the share of the norm Σ|A| that each step loses.

A vector is kept as three rows: |A|, |A| − Re A and Im A, with the phase of its sum divided out. The loss is then formed
from small numbers only. Random numbers are hashes of a count of events, so like events get like numbers in like setups.
"""

import math

import numpy as np

from ...array_types import Indices, Reals
from ...runtime.compiling import kernel, summing_kernel

_STEADY = 1e-7  # a null that changes no element by more than this share has reached its fixed point
_STEP_WORK, _LEVEL_WORK = 60, 14  # in units of one element of a map
THRESHOLDS = 12  # of the splitting
BINS, BINS_PER_E = 2_000, 8  # of the histogram of −ln(merging loss)

# The entries of a record's `state`. CLICK_DRAW is a uniform number over the chance of all nulls since the last click,
# so that a click comes when it reaches 1. CLICK_COUNT is since the last jump, and JUMP_PLACE a share of a step.
CLICK_DRAW, JUMP_COUNT, CLICK_COUNT, LEVEL, STEPS_TO_JUMP, JUMP_PLACE = range(6)
# The entries of a row of `splits`: the stages that a record climbed from and to, its copies still to run, and the stage
# at which the record itself was made.
FROM_STAGE, TO_STAGE, COPIES_LEFT, MADE_AT = range(4)


@kernel
def _uniform(seed: int, state: Reals, use: int) -> float:
    """SplitMix64 of the counts, strictly between 0 and 1."""
    bits = np.uint64(0)
    for word in (seed, int(state[JUMP_COUNT]), int(state[CLICK_COUNT]) * 4 + use):
        bits += np.uint64(word) + np.uint64(0x9E3779B97F4A7C15)
        bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        bits ^= bits >> np.uint64(31)
    return (float(bits >> np.uint64(12)) + 0.5) / 2.0**52


@summing_kernel
def _advance(maps: Reals, bands: Indices, weights: Reals, floor: float, vector: Reals, after: Reals) -> int:
    """Fill `after[outcome]` with the chance, the chance less Re A, and Im A. Return the work."""
    size, work = vector.shape[1], 0
    null, cosine, sine = weights[0], weights[1], weights[2]
    first, last = 0, size
    while first < size - 1 and vector[0, first] < floor:
        first += 1
    while last > first and vector[0, last - 1] < floor:
        last -= 1
    for j in range(size):
        low = max(first, bands[j, 0])
        high = max(low, min(last, bands[j, 1]))
        work += high - low
        still_0 = still_1 = still_2 = turning_0 = turning_1 = turning_2 = 0.0
        for i in range(np.uint64(low), np.uint64(high)):
            norm, short, imaginary = vector[0, i], vector[1, i], vector[2, i]
            real = norm - short
            chance, versine, turn = maps[j, 0, i], maps[j, 1, i], maps[j, 2, i]
            still_0 += chance * norm
            still_1 += chance * short + versine * real + turn * imaginary
            still_2 += turn * real + (chance - versine) * imaginary
            chance = cosine * maps[j, 3, i] + sine * maps[j, 6, i]
            versine = cosine * maps[j, 4, i] + sine * maps[j, 7, i]
            turn = cosine * maps[j, 5, i] + sine * maps[j, 8, i]
            turning_0 += chance * norm
            turning_1 += chance * short + versine * real + turn * imaginary
            turning_2 += turn * real + (chance - versine) * imaginary
        after[0, 0, j], after[1, 0, j] = null * still_0 + turning_0, (1 - null) * still_0 - turning_0
        after[0, 1, j], after[1, 1, j] = null * still_1 + turning_1, (1 - null) * still_1 - turning_1
        after[0, 2, j], after[1, 2, j] = null * still_2 + turning_2, (1 - null) * still_2 - turning_2
    return int(work + _STEP_WORK + _LEVEL_WORK * size)


@summing_kernel
def _loss(after: Reals, outcome: int) -> tuple[float, float]:
    """The norm that this outcome keeps, and that which it loses."""
    kept = lost = 0.0
    for j in range(after.shape[2]):
        chance, short, imaginary = max(after[outcome, 0, j], 0.0), after[outcome, 1, j], after[outcome, 2, j]
        norm = math.sqrt((chance - short) ** 2 + imaginary**2)
        kept += norm
        lost += max((short * (2 * chance - short) - imaginary**2) / (chance + norm + 1e-300), 0.0)
    return kept, lost


@summing_kernel
def _accept(after: Reals, outcome: int, kept: float, floor: float, vector: Reals) -> tuple[float, float, bool]:
    """Put this outcome's vector in place. Return its sum before it is turned, and whether it has changed."""
    x = y = spread = change = 0.0
    for j in range(after.shape[2]):
        x += max(after[outcome, 0, j], 0.0) - after[outcome, 1, j]
        y += after[outcome, 2, j]
    length = math.sqrt(x * x + y * y)
    cosine, sine = (x / length / kept, y / length / kept) if length > 0 else (1 / (kept + 1e-300), 0.0)
    moved = 0
    for j in range(after.shape[2]):
        first, second = max(after[outcome, 0, j], 0.0) - after[outcome, 1, j], after[outcome, 2, j]
        real, imaginary = first * cosine + second * sine, second * cosine - first * sine
        norm = math.sqrt(real * real + imaginary * imaginary)
        moved += abs(norm - vector[0, j]) > _STEADY * norm + floor
        spread += abs(imaginary)
        change += abs(imaginary - vector[2, j])
        vector[0, j], vector[2, j] = norm, imaginary
        vector[1, j] = imaginary * imaginary / (norm + real) if real > 0 else norm - real
    return x, y, moved > 0 or change > _STEADY * spread + 1e-14 * abs(sine)


@kernel
def _dwell(seed: int, state: Reals, exit_rate: float, now: float) -> None:
    """Draw the next jump, from the share `now` of a step. Its place in a later step has a number of its own."""
    time = now - math.log(_uniform(seed, state, 1)) / exit_rate
    state[STEPS_TO_JUMP], state[JUMP_PLACE] = np.floor(time), time
    if time >= 1:
        state[JUMP_PLACE] = -math.log1p(_uniform(seed, state, 2) * math.expm1(-exit_rate)) / exit_rate
    state[CLICK_DRAW] = _uniform(seed, state, 0)


@kernel
def _hidden_phase(seed: int, state: Reals, jumps: Reals, shifts: Reals, probing: float) -> float:
    """Move the hidden level through one step, and return the spectator's phase. `jumps` holds running sums of rates."""
    phase = now = 0.0
    while state[STEPS_TO_JUMP] == 0:
        level = int(state[LEVEL])
        phase += shifts[level] * (min(state[JUMP_PLACE], probing) - min(now, probing))
        now, state[JUMP_COUNT], state[CLICK_COUNT] = state[JUMP_PLACE], state[JUMP_COUNT] + 1, 0
        drawn, target = _uniform(seed, state, 3) * jumps[level, -1], 0
        while jumps[level, target] < drawn:
            target += 1
        state[LEVEL] = target
        _dwell(seed, state, jumps[target, -1], now)
    state[STEPS_TO_JUMP] -= 1
    return float(phase + shifts[int(state[LEVEL])] * (probing - min(now, probing)))


@kernel
def _stage(vector: Reals, thresholds: Reals) -> tuple[int, float]:
    """How many thresholds lie below the loss that merging the levels now would bring; and that loss."""
    merging_loss, stage = 0.0, 0
    for j in range(vector.shape[1]):
        merging_loss += vector[1, j]
    while stage < THRESHOLDS and merging_loss > thresholds[stage]:
        stage += 1
    return stage, merging_loss


@kernel
def _copy(source: Reals, target: Reals) -> None:
    for row in range(3):
        for j in range(source.shape[1]):
            target[row, j] = source[row, j]


@kernel
def _guess(vector: Reals, tie: float) -> int:
    guess = 0
    for j in range(1, vector.shape[1]):
        if vector[0, j] > vector[0, guess] * (1 + tie):
            guess = j
    return guess


@kernel
def _retrials(
    model: tuple[Reals, Indices, Reals, float, float],
    splitting: tuple[Reals, Reals, Reals, Indices, Reals],
    seed: int,
    below: int,
    above: int,
    after: Reals,
    allowed: float,
) -> tuple[float, float]:
    """The weighted loss and the work of the copies that a record leaves as it climbs from one stage to another.

    This is RESTART splitting (Villén-Altamirano, 1991): 2^r records stand for one at stage r, and a copy ends when it
    falls below the stage that it was made for. The stack holds each climb's vector; the record that climbed goes on
    after its copies.
    """
    all_maps, bands, weights, floor, tie = model
    thresholds, histogram, stack, splits, state = splitting
    maps, vector, depth, total, work = all_maps[0], stack[THRESHOLDS + 1], 0, 0.0, 0.0
    splits[0, FROM_STAGE], splits[0, TO_STAGE], splits[0, COPIES_LEFT] = below, above, 2 ** (above - below) - 1
    while (depth or splits[0, COPIES_LEFT]) and work <= allowed:
        _copy(stack[depth], vector)
        stage, copy = splits[depth, TO_STAGE], splits[depth, COPIES_LEFT]
        made_at = splits[depth, FROM_STAGE] + 1 + int(math.log2(copy + 0.5)) if copy else splits[depth, MADE_AT]
        splits[depth, COPIES_LEFT] -= 1
        depth -= copy == 0
        while stage >= made_at and work <= allowed:
            work += _advance(maps, bands, weights[0, _guess(vector, tie)], floor, vector, after)
            (null, null_loss), (click, click_loss) = _loss(after, 0), _loss(after, 1)
            loss, chance = math.log1p((null_loss + click_loss) / (null + click)) / (1 << stage), click / (null + click)
            state[CLICK_COUNT] += 1
            outcome = int(_uniform(seed, state, 0) < chance)
            total += loss
            if not (_accept(after, outcome, click if outcome else null, floor, vector)[2] or outcome):
                total += loss * (1 + np.floor(math.log(_uniform(seed, state, 1)) / (math.log1p(-chance) - 1e-300)))
                _accept(after, 1, click, floor, vector)
            reached, merging_loss = _stage(vector, thresholds)
            histogram[min(BINS - 1, max(0, int(-BINS_PER_E * math.log(merging_loss + 1e-300))))] += 1 / (1 << stage)
            if reached > stage:
                depth += 1
                _copy(vector, stack[depth])
                splits[depth, FROM_STAGE], splits[depth, TO_STAGE], splits[depth, MADE_AT] = stage, reached, made_at
                splits[depth, COPIES_LEFT] = 2 ** (reached - stage) - 1
                break
            stage = reached
    return total, work


@kernel
def walk(
    model: tuple[Reals, Indices, Reals, float, float],
    hidden: tuple[bool, Reals, Reals, float],
    walker: tuple[int, Reals, Reals],
    splitting: tuple[Reals, Reals, Reals, Indices, Reals],
    next_thresholds: Reals,
    starts: Indices,
    steps: int,
    allowed: float,
) -> tuple[Reals, float]:
    """For each stretch of `steps`: −ln of the norm kept, the phase that the controller missed, and a steadier estimate
    of the first, by splitting. Also the work done; fewer stretches come back if that `allowed` runs out.

    A stretch starts afresh from the known level in `starts`, or goes on where that is −1. The model's first axis holds
    the true maps and then, if they differ, the believed. Outcomes follow the norm, or else a hidden path of the noise.
    """
    maps, bands, weights, floor, tie = model
    driven, jumps, shifts, probing = hidden
    seed, vectors, state = walker
    thresholds, histogram, stack = splitting[0], splitting[1], splitting[2]
    views, size = maps.shape[0], maps.shape[1]
    after, sums, work = np.empty((2, 3, size)), np.zeros((len(starts), 3)), 0.0
    true_maps, true_vector, believed_maps, believed_vector = maps[0], vectors[0], maps[views - 1], vectors[views - 1]
    for stretch in range(len(starts)):
        if starts[stretch] >= 0:
            for view in range(views):
                for j in range(size):
                    vectors[view, 0, j], vectors[view, 1, j], vectors[view, 2, j] = j == starts[stretch], 0.0, 0.0
            state[JUMP_COUNT], state[CLICK_COUNT], state[LEVEL] = (
                (state[JUMP_COUNT] // 2**20 + 1) * 2**20,
                0,
                starts[stretch],
            )
            _dwell(seed, state, jumps[starts[stretch], -1], 0.0)
        left, stage = steps, _stage(true_vector, thresholds)[0]
        # The thresholds may only change below both first ones, where no copy is owed or was made.
        if stage == 0 and _stage(true_vector, next_thresholds)[0] == 0:
            for j in range(THRESHOLDS):
                thresholds[j] = next_thresholds[j]
        while left > 0:
            guess = _guess(believed_vector, tie)
            weight = weights[0, guess]
            work += _advance(true_maps, bands, weight, floor, true_vector, after)
            (null, null_loss), (click, click_loss) = _loss(after, 0), _loss(after, 1)
            chance, jumped = click / (null + click), driven and state[STEPS_TO_JUMP] == 0
            if driven:
                phase = _hidden_phase(seed, state, jumps, shifts, probing)
                chance = min(max(1 - weight[0] - weight[1] * math.cos(phase) - weight[2] * math.sin(phase), 0.0), 1.0)
            state[CLICK_DRAW] /= 1 - chance
            outcome = int(state[CLICK_DRAW] >= 1)
            if outcome:
                state[CLICK_COUNT] += 1
                state[CLICK_DRAW] = _uniform(seed, state, 0)
            x, y, moved = _accept(after, outcome, click if outcome else null, floor, true_vector)
            loss, missed = math.log1p((null_loss + click_loss) / (null + click)), 0.0
            if views == 2:
                work += _advance(believed_maps, bands, weights[1, guess], floor, believed_vector, after)
                u, v, changed = _accept(after, outcome, _loss(after, outcome)[0], floor, believed_vector)
                missed, moved = math.atan2(y * u - x * v, x * u + y * v), moved or changed
            repeats = 0.0
            if not (outcome or moved or jumped):
                hazard = 1e-300 - math.log1p(-chance)
                repeats = min(
                    np.floor(-math.log(state[CLICK_DRAW]) / hazard),
                    left - 1.0,
                    state[STEPS_TO_JUMP] if driven else np.inf,
                )
                state[CLICK_DRAW] *= math.exp(hazard * repeats)
                state[STEPS_TO_JUMP] -= repeats
            sums[stretch, 0] += loss * (repeats + 1)
            sums[stretch, 1] += missed * (repeats + 1)
            sums[stretch, 2] += loss * (repeats + 1) / (1 << stage)
            left -= int(repeats) + 1
            reached, merging_loss = _stage(true_vector, thresholds)
            histogram[min(BINS - 1, max(0, int(-BINS_PER_E * math.log(merging_loss + 1e-300))))] += 1 / (1 << stage)
            if reached > stage:
                _copy(true_vector, stack[0])
                copied, spent = _retrials(model, splitting, -1 - seed, stage, reached, after, allowed - work)
                sums[stretch, 2] += copied
                work += spent
            stage = reached
            if work > allowed:
                return sums[:stretch], work
    return sums, work
