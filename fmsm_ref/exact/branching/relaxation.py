"""The linear relaxation, whose floating multipliers are rounded to an exact inequality.

Its variables are x, and for each piece how far it lies below its first plane. Any non-negative
multipliers give a true bound, so an error in the floats can only make the bound weaker.
"""

from collections.abc import Sequence
from typing import NamedTuple

from fmsm_ref.exact.branching import marginal
from fmsm_ref.exact.branching.flats import TOLERANCE, by_share, violated_flats
from fmsm_ref.exact.branching.heuristics import filled, improve, rounded
from fmsm_ref.exact.branching.majorants import Majorant, fix
from fmsm_ref.exact.branching.pieces import Plane, pieces
from fmsm_ref.exact.branching.state import State
from fmsm_ref.exact.branching.tree import Inequality, Node, Row, Tangent
from fmsm_ref.exact.polyhedra.highs import FloatingLP, FloatingOptimum
from fmsm_ref.model.budget import STEPS_PER_SET
from fmsm_ref.model.matroids.capacity import CapacityMatroid
from fmsm_ref.model.numbers.rationals import Exact
from fmsm_ref.model.subsets import Mask, elements, mask_of

_COST_BITS = 10
"""The largest piece costs 2^10, as the solver's tolerances are absolute."""
_ROUNDS = 30
"""Most times that one node's program is solved, with more rows each time."""


class _Row(NamedTuple):
    """A plane less its piece's first one, or a function that no feasible set makes negative."""

    constant: int
    slopes: dict[int, int]
    tangent: Tangent | None = None
    color: tuple[int, int] | None = None
    """The colour whose bound this is, and the sign of its price."""
    further: tuple[int, Mask | None] | None = None
    """The place of a further constraint, and the group whose rank this is. A budget has none."""
    size: int = 1
    """What the row is divided by in floats."""


class Relaxation:
    """The pieces' planes, the colour bounds, the budgets and the rank inequalities found so far."""

    def __init__(self, state: State) -> None:
        self._state, self._n = state, state.f.n
        self._pieces = [*pieces(state.f, state.f.denominator)]
        self._first = [piece.planes[0] for piece in self._pieces]
        self._constant = sum(plane.constant for plane in self._first)
        self._slopes = [0] * self._n
        for plane in self._first:
            for element, slope in plane.slopes.items():
                self._slopes[element] += slope
        self._sizes = [
            max(map(abs, p.slopes.values()), default=p.constant) or 1 for p in self._first
        ]
        self._unit = max(self._sizes, default=1)
        # Rounding then costs far less than one step of f, as long as a double is that precise.
        self._scale = 1 << min(52, 10 + (self._unit * (self._n + len(self._sizes))).bit_length())
        # A price of one unit of cost needs as many more bits as the budget has.
        budgets = state.all_constraints.budgets.values()
        self._scale <<= max((costs.budget.bit_length() for costs in budgets), default=0)
        costs = (*self._slopes, *(-size for size in self._sizes))
        self._lp = FloatingLP([(cost << _COST_BITS) / self._unit for cost in costs])
        self._rows: list[_Row] = []
        self._known: set[Tangent | tuple[int | None, Mask]] = set()
        for index, piece in enumerate(self._pieces):
            for plane in piece.planes[1:]:
                self._add_plane(index, plane)
        self._add_constraints()

    def _add_constraints(self) -> None:
        fairness, constraints = self._state.fairness, self._state.all_constraints
        for color, group in enumerate(fairness.groups):
            members = elements(group)
            high = fairness.upper[color]
            if low := fairness.lower[color]:
                self._add(_Row(-low, dict.fromkeys(members, 1), color=(color, 1)))
            if high < len(members):
                self._add(_Row(high, dict.fromkeys(members, -1), color=(color, -1)))
        for place, matroid in constraints.matroids.items():
            limits = matroid.limits if isinstance(matroid, CapacityMatroid) else ()
            for group in (self._state.ground, *(group for group, _ in limits)):
                self._add_rank(place, group)
        for place, (costs, budget, _) in constraints.budgets.items():
            # An element that costs more is in no node, and its cost may be too large for a float.
            slopes = {e: -cost for e, cost in enumerate(costs) if 0 < cost <= budget}
            self._add(_Row(budget, slopes, further=(place, None), size=budget or 1))

    def _add(self, row: _Row) -> None:
        self._state.meter.charge(1 + len(row.slopes) // STEPS_PER_SET)
        size = row.size
        slopes = {element: slope / size for element, slope in row.slopes.items()}
        if row.tangent is not None:
            slopes[self._n + row.tangent.piece] = 1.0
        self._lp.add_row(slopes, lower=-row.constant / size)
        self._rows.append(row)

    def _add_rank(self, place: int | None, group: Mask) -> None:
        if (place, group) not in self._known:
            self._known.add((place, group))
            rank = self._state.all_constraints.matroids[place].rank_of(group)
            further = None if place is None else (place, group)
            self._add(_Row(rank, dict.fromkeys(elements(group), -1), further=further))

    def _add_plane(self, index: int, plane: Plane) -> None:
        tangent, first = Tangent(index, plane.at), self._first[index]
        slopes = plane.slopes | {e: plane.slopes.get(e, 0) - s for e, s in first.slopes.items()}
        row = _Row(plane.constant - first.constant, slopes, tangent, size=self._sizes[index])
        # A row that holds on the whole cube binds nothing, and may be too large for a float.
        binds = row.constant + sum(min(0, s) for s in slopes.values()) < 0
        if binds and tangent not in self._known:
            self._known.add(tangent)
            self._add(row)

    def solve(self, node: Node) -> FloatingOptimum | None:
        """The floating optimum over a node, with the rows known so far."""
        lower, upper = [0] * self._n, [0] * self._n
        for element in elements(node.chosen):
            lower[element] = upper[element] = 1
        for element in elements(node.open):
            upper[element] = 1
        self._lp.set_bounds(lower, upper)
        return self._lp.solve(self._state.meter.charge)

    def separate(self, vertex: FloatingOptimum) -> bool:
        """Add rows that the vertex violates, and say whether there were any."""
        state, before = self._state, len(self._rows)
        x, drops = vertex.point[: self._n], vertex.point[self._n :]
        state.meter.charge(state.gains_cost + state.node_cost)
        for place, matroid in state.all_constraints.matroids.items():
            if not isinstance(matroid, CapacityMatroid):
                for flat in violated_flats(matroid, x):
                    self._add_rank(place, flat)
        for index, piece in enumerate(self._pieces):
            if piece.lowest is not None:
                plane, size = piece.lowest(x), self._sizes[index]
                reached = _height(self._first[index], x, size) - drops[index]
                if reached > _height(plane, x, size) + TOLERANCE:
                    self._add_plane(index, plane)
        return len(self._rows) > before

    def majorant(self, multipliers: Sequence[float]) -> Majorant:
        """Add the rows up in integers, with the multipliers rounded and made admissible."""
        scale = self._scale
        constant, slopes = scale * self._constant, [scale * slope for slope in self._slopes]
        left = [scale] * len(self._pieces)
        tangents, rows, prices = [], [], [0] * self._state.fairness.colors
        for row, multiplier in zip(self._rows, multipliers, strict=True):
            if not 1e-10 < -multiplier < 1e30:
                continue
            weight = int(-multiplier * (1 << 80 - _COST_BITS)) * scale * self._unit
            weight = weight // row.size >> 80
            if row.tangent is not None:
                piece = row.tangent.piece
                # A weight that is whole but for the floats' error must be whole to close a tie.
                if weight >= left[piece] - (scale >> 30) - 1:
                    weight = left[piece]
                left[piece] -= weight
                tangents.append((row.tangent, weight))
            if row.color is not None:
                prices[row.color[0]] += row.color[1] * weight
            if row.further is not None:
                rows.append(Row(*row.further, weight))
            constant += weight * row.constant
            for element, slope in row.slopes.items():
                slopes[element] += weight * slope
        if not self._state.prove:
            return Majorant(constant, slopes, Inequality(scale, 0))
        tangents += [(Tangent(i, plane.at), left[i]) for i, plane in enumerate(self._first)]
        used = tuple((tangent, weight) for tangent, weight in tangents if weight and tangent.at)
        reason = Inequality(scale, 0, used, tuple(prices), rows=tuple(rows))
        return Majorant(constant, slopes, reason)


def _height(plane: Plane, x: Sequence[float], size: int) -> float:
    return plane.constant / size + sum(slope / size * x[e] for e, slope in plane.slopes.items())


def expand(state: State, relaxation: Relaxation, node: Node) -> list[Node]:
    """Bound a node, and return its children unless that closes it. The last is the likelier."""
    node.open, node.gains = state.addable(node.chosen, node.open), None
    for _ in range(_ROUNDS):
        vertex = relaxation.solve(node)
        if vertex is None:
            # The floats say that the node is empty. Matroid intersection decides.
            return marginal.expand(state, node)
        x, majorant = vertex.point[: state.f.n], relaxation.majorant(vertex.multipliers)
        peak = _peak(majorant, node)
        node.tighten(peak // majorant.reason.scale, majorant.reason)
        if state.closed(node):
            return []
        if not relaxation.separate(vertex):
            break
    order = [e for e in by_share(x) if node.open >> e & 1]
    near = rounded(state, node.chosen, order)
    # Rounding leaves some of a budget unspent. Spending it pays, while exchanges seldom fit.
    budgeted = bool(state.all_constraints.budgets)
    near = filled(state, near) if budgeted else near
    value, before = state.f.scaled(near), state.best[0]
    state.offer(value, near)
    if (value > before or not node.chosen) and not budgeted and not state.closed(node):
        improve(state, near)
    if state.closed(node):
        return []
    node = _fix(state, node, majorant, peak)
    fractional = mask_of(e for e in order if x[e] < 1 - TOLERANCE)
    if gains := state.gains(node.chosen, state.addable(node.chosen, node.open & fractional)):
        # Both children then lose much: one commits a large gain, the other gives up a large share.
        _, element = max(gains, key=lambda pair: pair[0] * min(int(1000 * x[pair[1]]), 500))
        return [*reversed(state.split(node, element))]
    # The floats see a set here, but are too coarse to prove it the best.
    return marginal.expand(state, node)


def estimate(relaxation: Relaxation, node: Node) -> Exact:
    """About the bound that a node would get."""
    vertex = relaxation.solve(node)
    if vertex is None:
        return node.ceiling.value
    majorant = relaxation.majorant(vertex.multipliers)
    return _peak(majorant, node) // majorant.reason.scale


def _peak(majorant: Majorant, node: Node) -> int:
    slopes = majorant.slopes
    rising = sum(max(0, slopes[e]) for e in elements(node.open))
    return majorant.constant + sum(slopes[e] for e in elements(node.chosen)) + rising


def _fix(state: State, node: Node, majorant: Majorant, peak: int) -> Node:
    slopes = {e: majorant.slopes[e] for e in elements(node.open)}
    top = mask_of(e for e, slope in slopes.items() if slope > 0)
    return fix(state, node, majorant.reason, top, {e: peak - abs(s) for e, s in slopes.items()})
