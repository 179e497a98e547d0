"""Upper bounds on the optimum: a linear function above f, maximised over the feasible sets."""

from collections.abc import Sequence

import numpy as np

from fmsm_ref.fast.arrays import MARGIN, ArrayObjective, Floats
from fmsm_ref.fast.facility import FacilityLocation
from fmsm_ref.fast.region import Region, flags
from fmsm_ref.model.budget import Progress
from fmsm_ref.model.matroids.capacity import CapacityMatroid

_DEFAULT_STEPS = 20
_DEFAULT_WORK = 1 << 24
"""About how many similarities the default steps may read in all."""
_DEFAULT_GAP = 0.05
"""The default steps end once the answer is known to be this close to the optimum."""
_AIM = 0.04
"""A step aims no further below the bound than this share. The optimum of the relaxation can be
far above the answer, and steps that aim at the answer then overshoot."""


def upper_bound(
    f: ArrayObjective, region: Region, members: Sequence[int], steps: int | None, progress: Progress
) -> float:
    """The least of the bounds tried, raised by more than the rounding error."""
    if isinstance(f, FacilityLocation):
        bound = min(f.magnitude, _lagrangian(f, region, members, steps, progress))
    else:
        bound = min(_marginal(f, region, base) for base in ((), members))
        bound = min(bound, f.value(range(f.n))) if f.monotone else bound
    return bound + 2 * MARGIN * f.magnitude


def _marginal(f: ArrayObjective, region: Region, base: Sequence[int]) -> float:
    """f(O) ≤ f(T) + the gains on T of O ∖ T − the least gains of T ∖ O (Nemhauser and Wolsey)."""
    state, inside = f.state(base), list(base)
    weights = f.rounded_up(f.gains(state, np.arange(f.n)))
    weights[inside] = f.last_gains(base) - MARGIN * f.magnitude
    return f.worth(state) - float(weights[inside].sum()) + region.heaviest(weights)[1]


def _lagrangian(
    f: FacilityLocation,
    region: Region,
    members: Sequence[int],
    steps: int | None,
    progress: Progress,
) -> float:
    """Every vector of prices gives a bound; deflected subgradient steps look for a good one.

    This is the Lagrangian bound of Cornuéjols, Fisher and Nemhauser (1977), over any region.
    """

    def priced(prices: Floats) -> tuple[float, list[int]]:
        rival, total = region.heaviest(f.rounded_up(f.gains(prices, np.arange(f.n))))
        return f.worth(prices) + total, flags(rival, f.n).nonzero()[0].tolist()

    prices = f.state(members)
    value, (least, rival) = f.worth(prices), priced(prices)
    enough = value * (1 + (_DEFAULT_GAP if steps is None else 1e-6))
    steps = _default_steps(f, region) if steps is None else steps
    # Where the members overlap little, the bound from no prices at all may be the better start.
    if least > enough and f.gains(0 * prices, np.array(members, np.intp)).sum() < least:
        bound, unpriced = priced(0 * prices)
        if bound < least:
            prices, least, rival = 0 * prices, bound, unpriced
    pace, direction = 1.0, np.zeros(len(prices))
    for step in range(steps):
        progress("bounding", step, steps)
        direction = 0.6 * direction + f.demand(prices, rival) - 1
        direction[(prices == 0) & (direction < 0)] = 0
        if not direction.any() or least <= enough:
            break
        fall = pace * min(least - value, _AIM * least)
        moved = prices + fall / (direction @ direction) * direction
        prices = np.maximum(moved, 0).astype(prices.dtype)
        bound, rival = priced(prices)
        pace, least = pace * (1 if bound < least else 0.8), min(least, bound)
    return least


def _default_steps(f: FacilityLocation, region: Region) -> int:
    """The default number of steps. Without capacities each is a costly matroid intersection."""
    if not isinstance(region.matroid, CapacityMatroid):
        return 1
    return max(1, min(_DEFAULT_STEPS, _DEFAULT_WORK // max(1, f.entries)))
