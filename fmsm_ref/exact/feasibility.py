"""Whether a feasible set exists, by matroid intersection, and why not when none does.

Further constraints make the question NP-hard. It is then split into cases, each of which is
relaxed to the colours, one matroid and at most one budget, which may be a weighted sum of several.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fmsm_ref.exact.intersection import heaviest_common, largest_common
from fmsm_ref.exact.meter import Meter
from fmsm_ref.model.budget import DEFAULT_BUDGET, STEPS_PER_SET, Budget, silent
from fmsm_ref.model.constraints import Constraints
from fmsm_ref.model.errors import InfeasibleError
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.independence import Costs
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.matroids.base import Matroid
from fmsm_ref.model.matroids.capacity import Capacities
from fmsm_ref.model.numbers.rationals import text
from fmsm_ref.model.subsets import Mask, Subset, braces, elements, full


@dataclass(frozen=True)
class Conflict:
    """Colours whose lower bounds, which add up to `required`, cannot all be met.

    By Rado's theorem, under one matroid they add up to more than the `rank` of their elements.
    """

    colors: tuple[int, ...]
    required: int
    rank: int | None
    """None when no single matroid is the cause."""
    constraints: tuple[int, ...] = ()
    """The places of the further constraints that take part."""
    cost: Fraction | None = None
    """The least cost of meeting the lower bounds, when that is over a budget."""

    def __str__(self) -> str:
        first, *others = self.colors
        who = f"colours {braces(self.colors)} need" if others else f"colour {first} needs"
        further = " and ".join(f"constraints[{i}]" for i in self.constraints)
        if self.rank is not None:
            holder = f"an independent set of {further}" if further else "an independent set"
            obstacle = f"{holder} holds at most {self.rank} of those elements"
        elif self.cost is not None:
            obstacle = f"that costs at least {text(self.cost)}, over the budget of {further}"
        else:
            obstacle = f"no independent set meets those lower bounds together with {further}"
        return f"{who} at least {self.required}, but {obstacle}"


class Blend(NamedTuple):
    """The sum of budgets, each with its place and its weight. Every feasible set keeps to it."""

    weights: dict[int, int]
    costs: Costs


class Obstacle(NamedTuple):
    """A matroid, and perhaps a budget, under which no set of a case meets the lower bounds."""

    matroid: int | None
    """A key of `Constraints.matroids`."""
    budget: Blend | None = None
    cheapest: Mask = 0
    """The set that comes nearest to the budget."""


Cases: TypeAlias = list[int | tuple[Mask, Mask]]
"""A tree in preorder: an element to split on, or the chosen and allowed ones of an empty case."""


def complete(
    constraints: Constraints,
    chosen: Mask,
    allowed: Mask,
    hint: Mask = 0,
    *,
    meter: Meter | None = None,
    cases: Cases | None = None,
) -> Mask | None:
    """A smallest feasible set that adds only `allowed` elements to `chosen`, or None.

    `chosen` fits. `hint` holds elements to try first. With one matroid and at most one budget, or
    with no lower bound left to meet, nothing is split. Otherwise this raises `UndecidedError` past
    the limits of `meter`, or the default budget. `cases` receives the search that found no set.
    """
    if not constraints.further:
        return _complete(constraints.matroid, constraints.fairness, chosen, allowed, hint)
    meter = meter or Meter(DEFAULT_BUDGET, None, silent)
    cases = [] if cases is None else cases
    relaxations = len(constraints.matroids) * (1 + len(_blends(constraints)))
    pending = [(chosen, allowed, hint)]
    while pending:
        chosen, allowed, hint = pending.pop()
        found = relaxed(constraints, chosen, allowed, hint)
        if isinstance(found, Obstacle):
            cases.append((chosen, allowed))
            continue
        if constraints.fit(found):
            return found
        # Greedy often ends a search that would take one case for each element of the set.
        added = elements(found ^ chosen)
        within = (_quotas(constraints.fairness, chosen), *constraints.further)
        order = added if cases else (*added, *_cheapest_first(constraints, allowed))
        near = replace(constraints, further=within).greedy(order, chosen)
        if constraints.fairness.fair(near):
            return near
        steps = allowed.bit_count() * (10 + len(added) // 8)
        meter.charge(relaxations * (5 + steps // STEPS_PER_SET))
        element = next(e for e in added if not near >> e & 1)
        rest = allowed ^ 1 << element
        pending += (chosen, rest, near), (chosen | 1 << element, rest, near)
        cases.append(element)
    return None


def _cheapest_first(constraints: Constraints, mask: Mask) -> list[int]:
    blends = _blends(constraints)
    return sorted(elements(mask), key=blends[-1].costs.each.__getitem__ if blends else None)


def relaxed(constraints: Constraints, chosen: Mask, allowed: Mask, hint: Mask) -> Mask | Obstacle:
    """In polynomial time, why a case is empty, or else a smallest fair set of it that may not fit.

    The set does fit if there is one matroid and at most one budget.
    """
    if constraints.further:
        if constraints.fairness.fair(chosen):
            return chosen
        allowed = constraints.addable(chosen, allowed)
    for found in _relaxations(constraints, chosen, allowed, hint):
        if isinstance(found, Obstacle) or not constraints.further or constraints.fit(found):
            break
    return found


def _relaxations(
    constraints: Constraints, chosen: Mask, allowed: Mask, hint: Mask
) -> Iterator[Mask | Obstacle]:
    """The completion under each matroid alone, and then the cheapest under each of them."""
    fairness = constraints.fairness
    for place, matroid in constraints.matroids.items():
        found = _complete(matroid, fairness, chosen, allowed, hint)
        yield Obstacle(place) if found is None else found
    for blend in _blends(constraints):
        for place, matroid in constraints.matroids.items():
            found = _cheapest(matroid, fairness, chosen, allowed, blend.costs)
            yield Obstacle(place, blend, found) if blend.costs.room(found) < 0 else found


def _blends(constraints: Constraints) -> list[Blend]:
    """Each budget alone and, if there are several, last their sum with about equal shares."""
    budgets = constraints.budgets
    blends = [Blend({place: 1}, costs) for place, costs in budgets.items()]
    if len(budgets) > 1:
        share = 16 * max(costs.budget for costs in budgets.values())
        weights = {place: share // (costs.budget or 1) for place, costs in budgets.items()}
        rows = [[weights[i] * c for c in (*row.each, row.budget)] for i, row in budgets.items()]
        *each, budget = map(sum, zip(*rows, strict=True))
        blends.append(Blend(weights, Costs(tuple(each), budget, 1)))
    return blends


def _quotas(fairness: Fairness, chosen: Mask) -> Capacities:
    """The sets that have of each colour no more than `chosen` has or the lower bound asks."""
    quotas = map(max, fairness.lower, fairness.counts(chosen))
    return Capacities(fairness.n, zip(fairness.groups, quotas, strict=True))


def _cheapest(
    matroid: Matroid, fairness: Fairness, chosen: Mask, allowed: Mask, costs: Costs
) -> Mask:
    colors, savings = _quotas(fairness, chosen), [-cost for cost in costs.each]
    allowed = colors.addable(chosen, allowed)
    return heaviest_common(matroid, colors, savings, allowed, chosen, largest=True)


def _complete(
    matroid: Matroid, fairness: Fairness, chosen: Mask, allowed: Mask, hint: Mask
) -> Mask | None:
    quotas = [*map(max, fairness.lower, fairness.counts(chosen))]
    size = sum(quotas)
    if size == chosen.bit_count():
        return chosen
    colors = Capacities(fairness.n, zip(fairness.groups, quotas, strict=True))
    allowed = colors.addable(chosen, allowed)
    start = chosen
    if hint & allowed:
        start = matroid.greedy(elements(colors.greedy(elements(hint & allowed), chosen)), chosen)
    found = largest_common(matroid, colors, allowed, start)
    return found if found.bit_count() == size else None


def find_conflict(constraints: Constraints, budget: Budget = DEFAULT_BUDGET) -> Conflict | None:
    """Why no set is feasible, or None if one is."""
    if not constraints.further:
        return rank_conflict(constraints.matroid, constraints.fairness)
    meter = Meter(budget, None, silent)
    found = complete(constraints, 0, full(constraints.n), meter=meter)
    return explain(constraints) if found is None else None


def explain(constraints: Constraints) -> Conflict:
    """The simplest cause for constraints that are known to leave no feasible set."""
    fairness = constraints.fairness
    for place, matroid in constraints.matroids.items():
        if conflict := rank_conflict(matroid, fairness):
            return conflict if place is None else replace(conflict, constraints=(place,))
    colors, required = tuple(c for c, low in enumerate(fairness.lower) if low), sum(fairness.lower)
    for place, costs in constraints.budgets.items():
        cheapest = _cheapest(constraints.matroid, fairness, 0, full(fairness.n), costs)
        if (room := costs.room(cheapest)) < 0:
            cost = Fraction(costs.budget - room, costs.denominator)
            return Conflict(colors, required, None, (place,), cost)
    return Conflict(colors, required, None, tuple(range(len(constraints.further))))


def rank_conflict(matroid: Matroid, fairness: Fairness) -> Conflict | None:
    """Colours that cannot all meet their lower bounds, none of which can be left out."""
    ground = full(fairness.n)
    best = largest_common(matroid, fairness.lower_matroid, ground)
    counts = fairness.counts(best)
    colors = [c for c, count in enumerate(counts) if count < fairness.lower[c]][:1]
    if not colors:
        return None
    # No augmenting path ends in the short colour, so the colours that it can draw on are spanned.
    circuits = matroid.circuits(best, ground)
    for color in colors:
        rivals = 0
        for element in elements(fairness.groups[color] & ~best):
            rivals |= circuits[element]
        colors += {fairness.color[e] for e in elements(rivals)}.difference(colors)
    conflict = _demand(matroid, fairness, sorted(colors))
    size = 0
    while size != len(conflict.colors):
        size = len(conflict.colors)
        for color in conflict.colors:
            fewer = _demand(matroid, fairness, [c for c in conflict.colors if c != color])
            if fewer.required > (fewer.rank or 0):
                conflict = fewer
    return conflict


def _demand(matroid: Matroid, fairness: Fairness, colors: list[int]) -> Conflict:
    rank = matroid.rank_of(sum(fairness.groups[c] for c in colors))
    return Conflict(tuple(colors), sum(fairness.lower[c] for c in colors), rank)


def require_feasible(constraints: Constraints) -> Mask:
    """A smallest feasible set; raises `InfeasibleError` with the conflict when there is none."""
    found = complete(constraints, 0, full(constraints.n))
    if found is None:
        raise InfeasibleError(f"no feasible set: {explain(constraints)}")
    return found


def largest_feasible(constraints: Constraints) -> Mask:
    """A feasible set of the largest size."""
    return enlarged(constraints, require_feasible(constraints))


def enlarged(constraints: Constraints, mask: Mask, kept: Mask = 0) -> Mask:
    """A largest set that fits and holds `kept`, grown from `mask` so that no colour loses any."""
    constraints.require_plain("a largest feasible set")
    others = full(constraints.n) ^ kept
    return largest_common(constraints.matroid, constraints.fairness.upper_matroid, others, mask)


@dataclass(frozen=True)
class Feasibility:
    """A smallest feasible `set`, or else the `conflict` that rules all of them out."""

    set: Subset | None
    conflict: Conflict | None

    def __bool__(self) -> bool:
        return self.set is not None


def feasibility(instance: Instance, *, budget: Budget = DEFAULT_BUDGET) -> Feasibility:
    """Decide whether the instance has a feasible set.

    That takes polynomial time, unless there are lower bounds and either a second matroid or two
    constraints with costs. It is then a search, which raises `UndecidedError` past the budget.
    """
    constraints = instance.all_constraints
    found = complete(constraints, 0, full(instance.n), meter=Meter(budget, None, silent))
    if found is None:
        return Feasibility(None, explain(constraints))
    return Feasibility(elements(found), None)
