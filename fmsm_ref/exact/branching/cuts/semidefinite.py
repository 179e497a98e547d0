"""Branching under the semidefinite bound of a cut, which is a quadratic function of the set.

In signs s = 2x − 1, with one more sign fixed at 1, the cut is a constant plus s·C·s. A positive
semidefinite Z that cancels C's products of signs leaves a modular function above the cut. Floats
propose Z. Its rounded Cholesky factor, with the rounding errors put on the diagonal, is exact.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fmsm_ref.exact.branching import marginal
from fmsm_ref.exact.branching.cuts.interior_point import Floats, Iterate, iterates
from fmsm_ref.exact.branching.heuristics import rounded
from fmsm_ref.exact.branching.majorants import Majorant, narrow, priced
from fmsm_ref.exact.branching.state import State
from fmsm_ref.exact.branching.tree import Inequality, Node, Square
from fmsm_ref.model.matroids.capacity import CapacityMatroid
from fmsm_ref.model.objectives.cut import Cut
from fmsm_ref.model.subsets import Mask, Subset, elements

Integers: TypeAlias = NDArray[np.int64]

_MAX_N = 200
_MAX_WEIGHT = 1 << 40
_ENTRIES_PER_SET = 200
"""Entries of the matrix at which an iteration costs as much as visiting one more set."""


def fits(f: Cut) -> bool:
    """Whether the matrices are small, and the bounds can be added up in 64 bits."""
    return f.n <= _MAX_N and sum(weight for _, _, weight in f.arcs) < _MAX_WEIGHT


class _Limit(NamedTuple):
    """`sign` times the number of elements in `group` is at most `sign` times `bound`."""

    group: Mask
    sign: int
    bound: int
    color: int | None = None

    def may_bind(self, node: Node) -> bool:
        """Whether some set of the node breaks the limit."""
        worst = node.chosen | node.open if self.sign > 0 else node.chosen
        return self.sign * ((worst & self.group).bit_count() - self.bound) > 0


class _Program(NamedTuple):
    """On a node, 8 times the cut is `constant` + s·`c`·s, and each of `limits` has a row of `a`."""

    members: Subset
    constant: int
    c: Integers
    limits: list[_Limit]
    a: Floats
    b: Floats


class Semidefinite:
    """Bounds and splits the nodes of one search."""

    def __init__(self, state: State, f: Cut) -> None:
        self._state, self._limits = state, [*_limits(state)]
        self._leaving, self._products = np.zeros(f.n, np.int64), np.zeros((f.n, f.n), np.int64)
        for u, v, weight in f.arcs:
            self._leaving[u] += weight
            self._products[[u, v], [v, u]] -= weight
        self._heaviest = int(-self._products.min(initial=-1))
        self._scale = 1 << min(32, 54 - int(self._leaving.sum()).bit_length())

    def estimate(self, node: Node) -> float:
        """About the bound that a node would get."""
        program = self._program(node)
        return program.constant / 8 + self._heaviest * self._solve(program, thoroughly=True).dual

    def expand(self, node: Node) -> list[Node]:
        """Bound a node, and return its children unless that closes it."""
        state = self._state
        if not state.trim(node):
            return marginal.expand(state, node)
        program = self._program(node)
        solution = self._solve(program, thoroughly=False)
        near = rounded(state, node.chosen, _guess(program.members, solution.x))
        state.offer(state.f.scaled(near), near)
        node = narrow(state, node, self._majorant(program, solution))
        if state.closed(node):
            return []
        if not (free := elements(state.addable(node.chosen, node.open))):
            return marginal.expand(state, node)
        # Settling a vertex helps the most when it is undecided and has heavy edges to open ones.
        urgency = np.abs(program.c[1:, 1:]).sum(axis=1) * (1 - solution.x[0, 1:] ** 2)
        element = max(free, key=dict(zip(program.members, urgency, strict=True)).__getitem__)
        with_it, without = state.split(node, element)
        return [without, with_it] if near >> element & 1 else [with_it, without]

    def _program(self, node: Node) -> _Program:
        members, chosen = elements(node.open), node.chosen
        products = self._products[np.ix_(members, members)]
        gains = (self._leaving + self._products[[*elements(chosen)]].sum(axis=0))[[*members]]
        constant = 8 * int(self._state.f.scaled(chosen)) + int(4 * gains.sum() + products.sum())
        c = np.pad(products, (1, 0))
        c[0, 1:] = c[1:, 0] = 2 * gains + products.sum(axis=0)
        limits = [limit for limit in self._limits if limit.may_bind(node)]
        a, b = np.zeros((len(limits), len(c))), np.zeros(len(limits))
        for row, (group, sign, bound, _) in enumerate(limits):
            a[row, 1:] = [sign * (group >> e & 1) for e in members]
            # A little more room gives even an equation an interior.
            b[row] = 2 * sign * (bound - (group & chosen).bit_count()) - a[row].sum() + 1e-3
        return _Program(members, constant, c, limits, a, b)

    def _solve(self, program: _Program, *, thoroughly: bool) -> Iterate:
        """Iterate until the bound closes the node, or clearly will not."""
        closing = (self._state.cutoff + 0.9 - program.constant / 8) / self._heaviest
        for last in iterates(program.c / (8 * self._heaviest), program.a, program.b):
            self._state.meter.charge(10 + program.c.size // _ENTRIES_PER_SET)
            gap = abs(last.dual - last.primal)
            hopeless = not thoroughly and last.primal > closing + gap
            if last.dual < closing or hopeless or gap * self._heaviest < 0.02:
                break
        return last

    def _majorant(self, program: _Program, solution: Iterate) -> Majorant:
        """Adding s·Z·s to the cut leaves Z's diagonal, and the limits' rows on its border."""
        state, scale, to_integers = self._state, self._scale, self._scale * self._heaviest
        multipliers = np.clip(np.nan_to_num(to_integers * solution.t), 0, 2.0**52)
        border = np.rint(multipliers @ program.a / 2).astype(np.int64)
        z = -(scale // 8) * program.c
        z[0] += border
        z[:, 0] += border
        diagonal = _dominating_diagonal(z, to_integers * solution.z)
        constant = scale // 8 * program.constant + sum(diagonal) - 2 * sum(border.tolist())
        slopes, squares = [0] * state.f.n, [0] * state.f.n
        for place, element in enumerate(program.members, 1):
            slopes[element], squares[element] = 4 * int(border[place]), 4 * diagonal[place]
        prices = [0.0] * state.fairness.colors
        for limit, multiplier in zip(program.limits, multipliers.tolist(), strict=True):
            if limit.color is not None:
                prices[limit.color] -= 2 * limit.sign * multiplier
        square = Square(constant, tuple(slopes), tuple(squares)) if state.prove else None
        reason = Inequality(scale, 0, square=square)
        return priced(state, Majorant(constant, slopes, reason), prices)


def _limits(state: State) -> Iterator[_Limit]:
    fairness, matroid = state.fairness, state.matroid
    capacities = dict(matroid.limits) if isinstance(matroid, CapacityMatroid) else {}
    for group, capacity in (capacities | {state.ground: state.rank}).items():
        yield _Limit(group, 1, capacity)
    for color, group in enumerate(fairness.groups):
        yield _Limit(group, 1, fairness.upper[color], color)
        yield _Limit(group, -1, fairness.lower[color], color)


def _guess(members: Subset, x: Floats) -> list[int]:
    """The members that the most decided row of X puts on the side of the fixed sign."""
    row = x[np.abs(x).sum(axis=1).argmax()]
    leanings = np.copysign(1, row[0]) * row[1:]
    return [members[place] for place in np.argsort(-leanings) if leanings[place] > 0]


def _dominating_diagonal(z: Integers, proposal: Floats) -> list[int]:
    """A diagonal that makes `z` positive semidefinite: L·Lᵀ plus a diagonally dominant matrix.

    That holds for any L. The nearer L·Lᵀ is to `z`, the smaller the diagonal.
    """
    factor = np.zeros_like(z)
    with suppress(np.linalg.LinAlgError):
        nearest = np.rint(np.linalg.cholesky(proposal))
        if (nearest**2).sum() < 2.0**61:
            factor = nearest.astype(np.int64)
    square = factor @ factor.T
    errors = np.abs(z - square)
    np.fill_diagonal(errors, square.diagonal())
    return [sum(row) for row in errors.tolist()]
