"""Tabu search over swaps for facility location and coverage, under any matroid and colours."""

import random

import numpy as np

from fmsm_ref.exact.branching.facility.swaps import SwapTable
from fmsm_ref.fast.arrays import Floats, Indices
from fmsm_ref.fast.facility import FacilityLocation
from fmsm_ref.fast.region import Region
from fmsm_ref.model.budget import Progress
from fmsm_ref.model.subsets import Mask, elements, mask_of

_TENURE = (2, 20)
"""A member that leaves stays out for a number of swaps in this range, unless its return gives the
best set so far. A fixed number would let the walk cycle."""


def tabu_search(
    f: FacilityLocation, region: Region, chosen: Mask, outsiders: Indices, progress: Progress
) -> Mask:
    """The best set seen on a walk that always takes the best feasible swap, even at a loss.

    It ends once k/3 + 7 swaps in a row have found nothing better, for a set of k elements.
    """
    k, rng = chosen.bit_count(), random.Random(0)
    pool = np.concatenate([elements(chosen), outsiders])
    table, cells = SwapTable(f.block(pool), k), region.cells.of[pool]
    noise = float(np.finfo(table.fall.dtype).eps) * f.magnitude
    free_from, filled_at = np.zeros(len(pool)), np.zeros(k)
    allowed = region.swaps(pool[:k], pool)
    best, record, step, improved_at = table.members.copy(), table.value, 0, 0
    while step - improved_at < k // 3 + 7:
        step += 1
        fall = table.fall if allowed.all() else np.where(allowed, table.fall, -np.inf)
        worth = fall.max(axis=0) + table.joined
        worth[table.members] = -np.inf
        if worth.max() <= record + noise:
            worth[free_from > step] = -np.inf
        entering = _oldest_of_the_best(worth, free_from, noise)
        if worth[entering] == -np.inf:
            break
        slot = _oldest_of_the_best(fall[:, entering], filled_at, noise)
        leaving = table.members[slot]
        table.swap(slot, entering)
        free_from[leaving], filled_at[slot] = step + rng.randrange(*_TENURE), step
        if cells[leaving] != cells[entering]:
            allowed = region.swaps(pool[table.members], pool)
        if (value := table.value) > record + noise:
            best, record, improved_at = table.members.copy(), value, step
        progress("swapping", step, None)
    return mask_of(pool[best].tolist())


def _oldest_of_the_best(worth: Floats, last_used: Floats, noise: float) -> int:
    """Among the best, the one that was used longest ago, so that ties do not repeat a swap."""
    tied = (worth >= worth[worth.argmax()] - noise).nonzero()[0]
    return int(tied[last_used[tied].argmin()])
