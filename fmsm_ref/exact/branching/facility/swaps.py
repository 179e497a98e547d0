"""Local search for facility location, and the table that prices every swap.

A swap's worth follows from each client's best and second-best member, so one pass prices the
removal of every member against every candidate. That is the idea of FasterPAM (Schubert and
Rousseeuw, 2021). After a swap only the clients whose best two changed are priced again, as in the
p-median search of Resende and Werneck (2007).
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fmsm_ref.exact.branching.facility.regrets import ENTRIES_PER_SET, Indices, Regrets, indices
from fmsm_ref.exact.branching.state import State
from fmsm_ref.model.subsets import Mask

Floats: TypeAlias = NDArray[np.floating[Any]]

_CLIENTS = 128
"""Clients priced at once, so that the work stays in the cache."""


def improve_by_swaps(state: State, regrets: Regrets, mask: Mask, pool: Mask) -> None:
    """From a feasible set, take the best swap with an element of `pool` for as long as one pays."""
    if not mask or not pool & ~mask:
        return
    value, candidates = state.f.scaled(mask), np.concatenate([indices(mask), indices(pool & ~mask)])
    row = {element: place for place, element in enumerate(candidates.tolist())}
    table = SwapTable(regrets.similarity[candidates].astype(np.float64), mask.bit_count())
    while pool & ~mask:
        members, others = candidates[table.members], indices(pool & ~mask)
        sweep = len(others) * len(regrets.unserved) // ENTRIES_PER_SET
        state.meter.charge(state.node_cost + 10 * (1 + sweep))
        slots, rows = members.argsort(), [row[element] for element in others.tolist()]
        savings = (table.joined + table.fall[slots] - table.value).T[rows]
        savings *= _allowed(state, mask, members[slots], others)
        entering, leaving = divmod(int(savings.argmax()), len(members))
        mask ^= 1 << int(others[entering]) | 1 << int(members[slots[leaving]])
        if savings[entering, leaving] <= 0 or (reached := state.f.scaled(mask)) <= value:
            return
        value = reached
        state.offer(value, mask)
        table.swap(slots[leaving], rows[entering])


def _allowed(state: State, mask: Mask, members: Indices, others: Indices) -> NDArray[np.bool_]:
    """Whether each other element in each member's place leaves the set feasible."""
    fairness = state.fairness
    counts, color = np.array(fairness.counts(mask)), np.array(fairness.color)
    entering, leaving = color[others, None], color[members]
    room, spare = counts < np.array(fairness.upper), counts > np.array(fairness.lower)
    circuits = state.matroid.circuits(mask, state.ground)
    rivals = [circuits.get(element, mask) for element in others.tolist()]
    rows = {circuit: np.isin(members, indices(circuit)) for circuit in set(rivals)}
    independent = np.array([rows[circuit] for circuit in rivals])
    fair = (entering == leaving) | (room[entering] & spare[leaving])
    allowed: NDArray[np.bool_] = independent & fair
    return allowed


class SwapTable:
    """With candidate e in the place of the member in slot m, f is joined[e] + fall[m, e].

    `joined[e]` is f(S + e), and `fall[m, e]` is what the member's clients then lose as it leaves.
    `similarity` has a row for each candidate, and the first `size` of them are the members.
    """

    def __init__(self, similarity: Floats, size: int) -> None:
        self._by_candidate, self._by_client = similarity, np.ascontiguousarray(similarity.T)
        self.members = np.arange(size)
        self.joined = np.zeros(len(similarity))
        self.fall = np.zeros((size, len(similarity)), similarity.dtype)
        self._slot, self._best, self._second = _best_two(self._by_client[:, :size].copy())
        clients = np.arange(len(self._slot))
        self._price(clients, self._slot, self._best, self._second, np.ones_like(self._best))

    @property
    def value(self) -> float:
        """f of the members."""
        return float(self._best.sum(dtype=np.float64))

    def swap(self, slot: int, candidate: int) -> None:
        """Make a swap, and update the table for the clients whose best two members change."""
        leaving, entering = self._by_candidate[self.members[slot]], self._by_candidate[candidate]
        touched = (leaving >= self._second) & (leaving > 0) | (entering > self._second)
        clients = touched.nonzero()[0]
        self.members[slot] = candidate
        slots, best, second = _best_two(self._by_client.take(clients, 0).take(self.members, 1))
        self._price(
            np.concatenate([clients, clients]),
            np.concatenate([self._slot[clients], slots]),
            np.concatenate([self._best[clients], best]),
            np.concatenate([self._second[clients], second]),
            np.array([-1, 1], best.dtype).repeat(len(clients)),
        )
        self._slot[clients], self._best[clients], self._second[clients] = slots, best, second

    def _price(
        self, clients: Indices, slot: Indices, best: Floats, second: Floats, sign: Floats
    ) -> None:
        """With e, a client gets max(e, best), or max(e, second) if its best member leaves."""
        order = slot.argsort()
        for start in range(0, len(order), _CLIENTS):
            part = order[start : start + _CLIENTS]
            rows = self._by_client.take(clients[part], 0)
            kept = np.maximum(rows, best[part, None])
            np.maximum(rows, second[part, None], out=rows)
            rows -= kept
            signs = sign[part]
            self.joined += signs @ kept
            slots = np.bincount(slot[part]).nonzero()[0]
            self.fall[slots] += ((slots[:, None] == slot[part]) * signs) @ rows


def _best_two(similarity: Floats) -> tuple[Indices, Floats, Floats]:
    """For each row, the column of its largest entry, that entry and the next. Alters the array."""
    rows, column = np.arange(len(similarity)), similarity.argmax(axis=1)
    best = similarity[rows, column]
    similarity[rows, column] = 0
    return column, best, similarity[rows, similarity.argmax(axis=1)]
