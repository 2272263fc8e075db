"""How many gene lineages are left after some time in Kingman's coalescent, and when they merged.

Weights are logarithms, indexed by the number of lineages. The closed form for these chances has
terms of both signs, which cancel badly on short branches. So the process is uniformised: it ticks
at the constant rate of its highest state, and at each tick two lineages merge or nothing happens.
All terms are then positive.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reconbench.kernels import kernel, step

Weights = NDArray[np.float64]

# More lineages never make it easier to end with one. So a state that is this much less likely than
# a lower one stays so under any such condition, and is below the precision of a float.
_NEGLIGIBLE = -40.0
_FEWEST_TICKS = 20


class Stage(NamedTuple):
    """A stretch of a branch, from its lower end."""

    weights: Weights
    start: float
    duration: float


@step
def _log_sum(one: float, other: float) -> float:
    high, low = max(one, other), min(one, other)
    return high if low == -np.inf else high + math.log1p(math.exp(low - high))


@kernel
def any_count(weights: Weights, uniform: float) -> int:
    chances = np.cumsum(np.exp(weights - weights.max()))
    return int(np.searchsorted(chances, uniform * chances[-1], side="right"))


@step
def _most_ticks(most: int, expected: float) -> int:
    """Enough for every possible merger, and for the ticks without one but for a chance of 1e-18."""
    return most + int(expected + 9 * math.sqrt(expected)) + 12


@kernel
def _by_ticks(weights: Weights, duration: float) -> NDArray[np.float64]:
    """For each number of ticks and of lineages: the weight that the stage ends so."""
    most = len(weights) - 1
    rate = most * (most - 1) / 2
    expected = rate * duration
    table = np.full((_most_ticks(most, expected), most + 1), -np.inf)
    merges, stays = np.full(most + 2, -np.inf), np.full(most + 1, -np.inf)
    for count in range(1, most + 1):
        share = count * (count - 1) / 2 / rate
        merges[count] = math.log(share) if count > 1 else -np.inf
        stays[count] = math.log1p(-share) if count < most else -np.inf
    table[0] = weights - expected
    for ticks in range(1, len(table)):
        poisson = math.log(expected / ticks)
        for count in range(1, most):
            kept = table[ticks - 1, count] + stays[count]
            table[ticks, count] = poisson + _log_sum(
                kept, table[ticks - 1, count + 1] + merges[count + 1]
            )
    return table


@kernel
def _after(weights: Weights, duration: float) -> Weights:
    table = _by_ticks(weights, duration)
    found = np.full(len(weights), -np.inf)
    for count in range(1, len(weights)):
        highest = table[:, count].max()
        if highest > -np.inf:
            found[count] = highest + math.log(np.exp(table[:, count] - highest).sum())
    end = len(found)
    while found[end - 1] < found.max() + _NEGLIGIBLE:
        end -= 1
    return found[:end] - found.max()


@kernel
def _merging_ticks(
    weights: Weights, duration: float, left: int, uniforms: Weights
) -> NDArray[np.bool_]:
    """For each tick of a stage that ends with so many lineages `left`: was it a merger?"""
    table, most = _by_ticks(weights, duration), len(weights) - 1
    merged = np.zeros(any_count(table[:, left].copy(), uniforms[0]), np.bool_)
    for ticks in range(len(merged), 0, -1):
        stays = table[ticks - 1, left] + math.log1p(-left * (left - 1) / (most * (most - 1)))
        merges = table[ticks - 1, left + 1] + math.log((left + 1) * left / (most * (most - 1)))
        if uniforms[ticks] < math.exp(merges - _log_sum(stays, merges)):
            merged[ticks - 1], left = True, left + 1
    return merged


@kernel
def joined(one: Weights, other: Weights) -> Weights:
    """Of the sum of two independent counts."""
    found = np.full(len(one) + len(other) - 1, -np.inf)
    for count in range(len(one)):
        for more in range(len(other)):
            found[count + more] = _log_sum(found[count + more], one[count] + other[more])
    return found


@kernel
def first_part(one: Weights, other: Weights, total: int, uniform: float) -> int:
    """Draw the first of two counts, given their sum."""
    weights = np.full(len(one), -np.inf)
    for count in range(max(0, total - len(other) + 1), min(len(one), total + 1)):
        weights[count] = one[count] + other[total - count]
    return any_count(weights, uniform)


def up_a_branch(weights: Weights, duration: float) -> tuple[list[Stage], Weights]:
    """Its stages, and the weights at its top. Time is in units of the coalescence time.

    Each stage is short enough to take few ticks, and leaves fewer states for the next.
    """
    stages, start = [], 0.0
    while len(weights) > 2 and start < duration:
        most = len(weights) - 1
        length = min(duration - start, max(most, _FEWEST_TICKS) / math.comb(most, 2))
        stages.append(Stage(weights, start, length))
        weights = _after(weights, length)
        start = duration if length == duration - start else start + length
    return stages, weights


def merging_times(stages: list[Stage], left: int, rng: np.random.Generator) -> list[float]:
    """In a branch that ends with so many lineages `left`, from its lower end."""
    times: list[float] = []
    for weights, start, duration in reversed(stages):
        uniforms = rng.random(5 * max(len(weights), _FEWEST_TICKS))  # more than its ticks
        merged = _merging_ticks(weights, duration, left + len(times), uniforms)
        times += (start + duration * np.sort(rng.random(len(merged)))[merged]).tolist()
    return sorted(times)
