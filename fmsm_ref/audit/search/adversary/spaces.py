"""The objectives of a scope on n elements, as a linear function of some weights."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import accumulate, combinations, combinations_with_replacement
from random import Random
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from fmsm_ref.audit.specification.scope import Scope
from fmsm_ref.exact.extension.tabulation import tabulate
from fmsm_ref.model.kinds import OBJECTIVES
from fmsm_ref.model.objectives.base import LinearFamily, Objective
from fmsm_ref.model.objectives.facility_location import FacilityLocation
from fmsm_ref.model.objectives.sum import Sum
from fmsm_ref.model.objectives.table import Table

Floats: TypeAlias = NDArray[np.float64]

_MOST_IN_THE_CONE = 6
"""Past this n, the inequalities of all submodular functions make the program slow."""
_MOST_WIDE = 16
_PLAIN_TERMS = ("modular", "coverage", "cut")


@dataclass(frozen=True)
class Space:
    """The values of all 2^n sets are `values` @ w, for weights w ≥ 0."""

    values: Floats
    build: Callable[[Sequence[int]], Objective]
    cone: Floats | None = None
    """For a table, whose weights are its values: the rows that w must keep non-negative."""
    inside: "Space | None" = None
    """For a table: a space of submodular functions from which to draw."""

    def draw(self, rng: np.random.Generator) -> Floats:
        """Random weights, with so few of them 0 that no two values are tied by accident."""
        if self.inside is not None:
            return self.inside.values @ self.inside.draw(rng)
        # A weight that counts for many sets would otherwise drown the differences between them.
        reach = self.values.mean(axis=0)
        scales = reach ** -rng.choice([0.0, 4.0, 8.0, 12.0])
        # Most of those are left out, which keeps the instance small.
        scales[rng.permutation(np.flatnonzero(reach > 0.8))[_MOST_WIDE:]] = 0
        weights: Floats = scales * rng.lognormal(0, rng.choice([0.5, 1.0, 2.0]), len(reach))
        return weights

    def rounded(self, weights: Floats, top: int, safely: bool = True) -> Objective:
        """The objective with these weights, as integers of at most `top`."""
        room: NDArray[np.int64] | int = 0
        if self.cone is not None and safely:
            # Rounding must not leave the cone, so a strictly concave function is added.
            sizes = np.bitwise_count(np.arange(len(weights))).astype(np.int64)
            room = sizes * (2 * sizes[-1] + 1 - sizes)
        scale = max(1, top - np.max(room)) / (self.values @ weights).max()
        return self.build((np.rint(weights * scale).astype(np.int64) + room).tolist())


def spaces(scope: Scope, n: int, tables: bool, rng: Random) -> list[Space]:
    """Those of the kinds in the scope that are linear in their weights, the widest first."""
    terms = tuple(kind for kind in _PLAIN_TERMS if kind in scope.terms)
    found = []
    if "table" in scope.objective and (tables or len(scope.objective) == 1):
        if n <= _MOST_IN_THE_CONE:
            found.append(_all_tables(n, scope.monotone))
        elif len(scope.objective) == 1:
            found.append(_as_tables(n, scope.monotone))
    if (
        "sum" in scope.objective
        and terms
        and not (scope.monotone and "coverage" in scope.objective)
    ):
        found += filter(None, [_of_sums(terms, n, scope.monotone)])
    plain = (
        _of_kind(kind, n, scope.monotone) for kind in scope.objective if _is_plain(kind, scope)
    )
    found += sorted(filter(None, plain), key=lambda space: -space.values.shape[1])
    if scope.square and "facility_location" in scope.objective:
        found.append(_symmetric(n, rng))
    return found


def _is_plain(kind: str, scope: Scope) -> bool:
    return kind != "table" and not (scope.square and kind == "facility_location")


def _spanned(family: LinearFamily) -> Space:
    units = np.eye(family.size, dtype=int).tolist()
    columns = [tabulate(family.build(unit)).numerators for unit in units]
    return Space(np.array(columns, float).T, family.build)


@lru_cache(64)
def _of_kind(kind: str, n: int, monotone: bool) -> Space | None:
    family = OBJECTIVES[kind].linear_family(n, monotone)
    return family and _spanned(family)


@lru_cache(32)
def _of_sums(kinds: tuple[str, ...], n: int, monotone: bool) -> Space | None:
    terms = [*filter(None, (_of_kind(kind, n, monotone) for kind in kinds))]
    ends = [*accumulate(term.values.shape[1] for term in terms)]

    def build(weights: Sequence[int]) -> Objective:
        parts = zip(terms, [0, *ends], ends, strict=False)
        return Sum([term.build(weights[start:end]) for term, start, end in parts])

    return Space(np.hstack([term.values for term in terms]), build) if terms else None


def _as_tables(n: int, monotone: bool) -> Space:
    sums = _of_sums(_PLAIN_TERMS, n, monotone)
    assert sums is not None
    return Space(sums.values, lambda weights: Table((sums.values.astype(int) @ weights).tolist()))


@lru_cache(16)
def _all_tables(n: int, monotone: bool) -> Space:
    unit, ground = np.eye(1 << n), (1 << n) - 1
    rows = [
        unit[rest | 1 << a] + unit[rest | 1 << b] - unit[rest | 1 << a | 1 << b] - unit[rest]
        for a, b in combinations(range(n), 2)
        for rest in range(1 << n)
        if not rest & (1 << a | 1 << b)
    ]
    rows += [unit[ground] - unit[ground ^ 1 << e] for e in range(n) if monotone]
    return Space(unit, Table, np.array(rows), _of_sums(_PLAIN_TERMS, n, monotone))


def _symmetric(n: int, rng: Random) -> Space:
    """Symmetric similarities that keep one random order. A weight is the step between two."""
    pairs = [*combinations_with_replacement(range(n), 2)]
    pairs.sort(key=lambda pair: rng.random() + (pair[0] == pair[1]) * rng.randrange(2))
    return _spanned(LinearFamily(len(pairs), partial(_from_steps, n, pairs)))


def _from_steps(n: int, pairs: Sequence[tuple[int, int]], steps: Sequence[int]) -> Objective:
    matrix = np.zeros((n, n), np.int64)
    for (i, j), level in zip(pairs, accumulate(steps), strict=True):
        matrix[i, j] = matrix[j, i] = level
    return FacilityLocation(matrix)
