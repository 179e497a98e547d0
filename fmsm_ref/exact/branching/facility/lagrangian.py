"""Branching under the Lagrangian bound of facility location.

A client is worth at most any level, plus what the chosen elements offer above that level. So
levels turn f into a modular function, which greedy maximises over any matroid. Subgradient steps
in floats look for good levels and colour prices, and the bound is then added up in integers.
"""

from functools import cached_property

import numpy as np

from fmsm_ref.exact.branching import marginal, relaxation
from fmsm_ref.exact.branching.facility.regrets import Regrets, indices
from fmsm_ref.exact.branching.facility.subgradient import Descent, Multipliers, is_uniform
from fmsm_ref.exact.branching.facility.swaps import improve_by_swaps
from fmsm_ref.exact.branching.heuristics import rounded
from fmsm_ref.exact.branching.majorants import Majorant, narrow, priced
from fmsm_ref.exact.branching.relaxation import Relaxation
from fmsm_ref.exact.branching.state import State
from fmsm_ref.exact.branching.tree import Inequality, Node
from fmsm_ref.model.matroids.capacity import CapacityMatroid
from fmsm_ref.model.objectives.facility_location import FacilityLocation
from fmsm_ref.model.subsets import elements, full

SCALE = 1 << 10
"""Levels are rounded to this fraction of one step of f."""

_ROUNDS = 30
"""Most rounds of steps on one node."""
_NODES_FOR_A_TIE = 50
"""Nodes after which a search whose first bound was all but tight passes to the linear program."""


def fits(f: FacilityLocation) -> bool:
    """Whether the bounds on f can be added up in 64 bits."""
    return SCALE * f.scaled(full(f.n)) < 1 << 62 and f.scaled_matrix.dtype == np.int64


class Lagrangian:
    """Bounds and splits the nodes of one search."""

    def __init__(self, state: State, f: FacilityLocation) -> None:
        self._state, self._regrets = state, Regrets(f)
        self._nodes = self._root_ceiling = 0

    def expand(self, node: Node) -> list[Node]:
        """Bound a node, and return its children unless that closes it."""
        state = self._state
        self._nodes += 1
        if self._suits_the_linear_program():
            return relaxation.expand(state, self._relaxation, node)
        is_root = node.hint is None
        no_prices = np.zeros(state.fairness.colors, np.float32)
        start = node.hint or Multipliers(self._regrets.under(state.best[1]), no_prices)
        descent = Descent(state, self._regrets, start, pace=2.0 if is_root else 0.7)
        for _ in range(_ROUNDS):
            if not state.trim(node):
                return marginal.expand(state, node)
            gap = node.ceiling.value - state.cutoff
            node = self._round(node, descent, is_root)
            if state.closed(node):
                return []
            # The root's multipliers start every other node, so they get more care.
            gap_left = (node.ceiling.value - state.cutoff) / gap
            stalled = (gap_left >= 0.98 and descent.pace <= 0.02) if is_root else gap_left >= 0.9
            if stalled:
                break
        if is_root:
            self._root_ceiling = int(node.ceiling.value)
        if not (free := elements(state.addable(node.chosen, node.open))):
            return marginal.expand(state, node)
        shares = descent.shares.tolist()
        with_it, without = state.split(node, min(free, key=lambda e: abs(shares[e] - 0.5)))
        return [without, with_it]

    def _round(self, node: Node, descent: Descent, is_root: bool) -> Node:
        """Lower the bound, look for a better set, and return the part of the node that is left."""
        state, gap = self._state, node.ceiling.value - self._state.cutoff
        descent.run(node)
        node.hint = descent.best
        order = np.argsort(-descent.shares, kind="stable")[: np.count_nonzero(descent.shares)]
        near = rounded(state, node.chosen, [e for e in order.tolist() if node.open >> e & 1])
        state.offer(value := state.f.scaled(near), near)
        node = narrow(state, node, self._majorant(node, descent.best))
        # Swaps are dear, so they wait until the bound has slowed down.
        slowed = node.ceiling.value - state.cutoff > gap / 2
        if slowed and (is_root or value > state.best[0] - gap):
            improve_by_swaps(state, self._regrets, near, node.open)
        return node

    def _majorant(self, node: Node, multipliers: Multipliers) -> Majorant:
        """The exact function. No level is under a chosen element, which so has no slope."""
        similarity, members = self._regrets.similarity, indices(node.open)
        served = similarity[indices(node.chosen)].max(axis=0, initial=0)
        depths = np.rint(SCALE * multipliers.depths).astype(np.int64)
        best = self._regrets.best
        levels = np.clip(SCALE * best - depths, SCALE * served, SCALE * best)
        slopes = np.zeros(self._state.f.n, np.int64)
        slopes[members] = np.maximum(SCALE * similarity[members] - levels, 0).sum(axis=1)
        reason = Inequality(SCALE, 0, levels=tuple(levels.tolist()) if self._state.prove else ())
        majorant = Majorant(int(levels.sum()), slopes.tolist(), reason)
        prices = (SCALE * multipliers.prices).tolist()
        if is_uniform(self._state):
            ranked = sorted(((majorant.slopes[e], e) for e in members.tolist()), reverse=True)
            counts = self._state.fairness.counts(node.chosen)
            prices = marginal.color_prices(self._state, counts, ranked) or prices
        return priced(self._state, majorant, prices)

    def _suits_the_linear_program(self) -> bool:
        """Whether subgradient steps would be the slower way to go on."""
        if not isinstance(self._state.matroid, CapacityMatroid):
            # Each step runs greedy, which is then too dear below the root.
            return self._nodes > 1
        # The steps near the best multipliers but never land on them, as a tie needs.
        cutoff = self._state.cutoff
        all_but_tight = 500 * (self._root_ceiling - cutoff) < self._regrets.total - cutoff
        return all_but_tight and self._nodes > _NODES_FOR_A_TIE

    @cached_property
    def _relaxation(self) -> Relaxation:
        return Relaxation(self._state)
