"""Facility location over the rows or their summary, solved with and without the colours' bounds."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from fmsm_ref.fast.arrays import Indices
from fmsm_ref.fast.facility import FacilityLocation
from fmsm_ref.fast.practical import solve_practical
from fmsm_ref.model.budget import Progress
from fmsm_ref.model.errors import InputError
from fmsm_ref.selection.geometry import Points, gains, representation, similarities, summarize
from fmsm_ref.selection.quotas import RowLimits

MAX_UNSUMMARIZED = 2_000
"""Most rows that each stand for themselves in the objective, unless the size asks for more."""
MAX_ENTRIES = 1 << 26
"""About how many similarities are held; past that the candidates are a sample."""

_ROUNDING = 1 + 1e-6
"""Above the relative error of a weighted similarity in single precision."""


@dataclass(frozen=True)
class ChosenRows:
    """The rows chosen with and without fairness, and what they are worth."""

    rows: list[int]
    value: float
    upper_bound: float
    value_all_rows: float
    rows_without_fairness: list[int]
    value_without_fairness: float
    summary_points: int | None
    notes: tuple[str, ...]


def choose(rows: Points, constraints: RowLimits, seed: int, progress: Progress) -> ChosenRows:
    """Run the practical solver on constraints that are known to be satisfiable."""
    size = constraints.size
    points = max(1_000, min(4 * size, 10_000))
    small = len(rows) <= max(MAX_UNSUMMARIZED, points)
    clients = rows if small else summarize(rows, points, seed, progress)
    pool = _candidates(len(rows), len(clients), constraints, seed)
    matrix = similarities(rows[pool], clients)
    matrix *= clients.weight.astype(np.float32)
    f, matroid = FacilityLocation(matrix.T), constraints.matroid(pool)
    solve = partial(solve_practical, f, matroid, size=size, rounds=4, progress=progress)
    found, rival = solve(constraints.fairness(pool), bound_steps=20), solve(bound_steps=0)
    fair, free = (pool[list(solution.set)].tolist() for solution in (found, rival))
    value, free_value = (representation(clients, rows[chosen]) for chosen in (fair, free))
    if free_value <= value:
        # Both searches are heuristic, and a fair choice also answers the problem without bounds.
        free, free_value = fair, value
    bound, notes = found.upper_bound, []
    if len(pool) < len(rows):
        # The solver's bound holds only within the sample; this one holds by submodularity.
        bound = value + float(np.sort(gains(clients, rows[fair], rows))[-size:].sum())
        bound = min(bound, float(clients.weight @ (1 / (1 + clients.spread))))
        notes = [f"the candidates were a sample of {len(pool):,} rows; the bound is for all rows"]
    return ChosenRows(
        rows=fair,
        value=value,
        upper_bound=min(1.0, bound * _ROUNDING),
        value_all_rows=value if small else representation(rows, rows[fair]),
        rows_without_fairness=free,
        value_without_fairness=free_value,
        summary_points=None if small else len(clients),
        notes=tuple(notes),
    )


def _candidates(rows: int, clients: int, constraints: RowLimits, seed: int) -> Indices:
    """Every row, or a sample together with enough of each colour to meet the quotas."""
    room = max(MAX_ENTRIES // max(clients, 1_000), 2 * constraints.size)
    if rows <= room:
        return np.arange(rows)
    order = np.random.default_rng(seed).permutation(rows)
    needed = constraints.reservoir(order)
    if len(needed) > 1.4 * room:
        cause = f"with these colours the table needs {len(needed):,} candidate rows"
        raise InputError("size", f"{cause}, past the limit of {int(1.4 * room):,}; choose fewer")
    others = order[~np.isin(order, needed)][: max(0, room - len(needed))]
    return np.union1d(needed, others)
