"""Lazy greedy that keeps the set extendable, and improving exchanges that keep it feasible."""

import numpy as np

from fmsm_ref.fast.arrays import MARGIN, ArrayObjective, Indices
from fmsm_ref.fast.facility import FacilityLocation
from fmsm_ref.fast.region import Region, flags
from fmsm_ref.fast.swaps import tabu_search
from fmsm_ref.model.budget import Progress
from fmsm_ref.model.subsets import Mask, elements

_SHORTLIST = 200
"""About how many outsiders one round of exchanges tries against each member."""
_CHEAP_TABLE = 1 << 20
"""Tabu search takes more outsiders than that while they have at most so many similarities."""
_LARGEST_TABLE = 1 << 26
"""The most similarities that tabu search holds as a dense array."""
_MOST_MEMBERS = 1000
"""Tabu search takes time cubic in the size of the set."""


def lazy_greedy(f: ArrayObjective, region: Region, progress: Progress, start: Mask = 0) -> Mask:
    """Add the element of the largest gain, as long as the set still extends to a feasible one.

    Gains only fall, so an old gain is a bound, and only the leading ones are computed again
    (Minoux, 1978). `start` is empty or feasible.
    """
    chosen, witness, members = start, start or region.witness, list(elements(start))
    state, addable = f.state(members), region.addable(start)
    bounds, fresh = np.full(f.n, -np.inf), np.ones(f.n, bool)
    candidates = np.flatnonzero(flags(addable, f.n))
    bounds[candidates] = f.gains(state, candidates)
    batch = 16
    while addable and bounds[element := int(bounds.argmax())] > -np.inf:
        if not fresh[element]:
            stale = (~fresh & (bounds >= bounds[fresh].max(initial=-1e300))).nonzero()[0]
            if len(stale) > batch:
                stale = stale[(-bounds[stale]).argpartition(batch)[:batch]]
            bounds[stale], fresh[stale], batch = f.gains(state, stale), True, 2 * batch
            continue
        color = region.fairness.color[element]
        short = (chosen & region.fairness.groups[color]).bit_count() < region.fairness.lower[color]
        if bounds[element] <= 0 and not short and region.size is None:
            bounds[region.color == color] = -np.inf
        elif (found := region.extend(chosen, element, witness)) is None:
            bounds[region.cells.of == region.cells.of[element]] = -np.inf
        else:
            members.append(element)
            chosen, witness, state = chosen | 1 << element, found, f.added(state, members)
            before, addable = addable, region.addable(chosen)
            bounds[flags(before ^ addable, f.n)] = -np.inf
            fresh[:], batch = False, max(16, batch // 4)
            progress("choosing", len(members), region.size)
    return chosen


def exchange_round(f: ArrayObjective, region: Region, chosen: Mask, progress: Progress) -> Mask:
    """A feasible set that is worth more than `chosen`, or else `chosen` itself."""
    k = chosen.bit_count()
    if not isinstance(f, FacilityLocation) or not _table_fits(f, k):
        return _offer_each_place(f, region, chosen, progress)
    # After a swap, each cell of outsiders needs its circuit found again.
    count = _CHEAP_TABLE // max(f.clients, k) if region.cells.count < _SHORTLIST else 0
    outsiders = _shortlist(f, region, chosen, max(_SHORTLIST, count))
    # A swap can make room for one more element.
    return lazy_greedy(f, region, progress, tabu_search(f, region, chosen, outsiders, progress))


def _table_fits(f: FacilityLocation, k: int) -> bool:
    return 0 < k <= _MOST_MEMBERS and (k + _SHORTLIST) * f.clients <= _LARGEST_TABLE


def _shortlist(f: ArrayObjective, region: Region, chosen: Mask, count: int) -> Indices:
    """About `count` outsiders of large gain, spread over the cells."""
    outside = ~flags(chosen, f.n)
    if f.n <= count:
        return np.flatnonzero(outside)
    gains = np.where(outside, f.gains(f.state(elements(chosen)), np.arange(f.n)), -np.inf)
    leaders = region.cells.leading(gains, max(1, count // region.cells.count))
    leaders = leaders[outside[leaders]]
    return leaders[np.argsort(-gains[leaders])[: 2 * count]]


def _offer_each_place(f: ArrayObjective, region: Region, chosen: Mask, progress: Progress) -> Mask:
    """Try to swap each member for an outsider of large gain, and to add or drop an element."""
    members, shortlist = elements(chosen), _shortlist(f, region, chosen, _SHORTLIST)
    value = f.worth(f.state(members))
    for done, leaving in enumerate([*(1 << e for e in members), 0]):
        progress("exchanging", done, len(members))
        rest = chosen ^ leaving
        allowed = region.addable(rest) & ~chosen
        if not region.fairness.fair(rest):
            allowed &= region.fairness.groups[region.color[leaving.bit_length() - 1]]
        candidates = shortlist[flags(allowed, f.n)[shortlist]]
        state = f.state(elements(rest))
        moves = [(f.worth(state), rest)]
        if len(candidates):
            offers = f.gains(state, candidates)
            moves.append((moves[0][0] + offers.max(), rest | 1 << int(candidates[offers.argmax()])))
        for offer, trial in sorted(moves, reverse=True):
            if offer > value + MARGIN * f.magnitude and region.feasible(trial):
                chosen, value = trial, offer
    return chosen
