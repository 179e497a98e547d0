"""Whether a feasible set exists, by matroid intersection, and why not when none does."""

from dataclasses import dataclass

from fmsm_ref.exact.intersection import largest_common
from fmsm_ref.model.constraints import Constraints
from fmsm_ref.model.errors import InfeasibleError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.matroids.capacity import Capacities
from fmsm_ref.model.subsets import Mask, Subset, braces, elements, full


@dataclass(frozen=True)
class Conflict:
    """Colours whose lower bounds add up to more than the rank of their elements.

    By Rado's theorem every instance with no feasible set has such colours.
    """

    colors: tuple[int, ...]
    required: int
    rank: int

    def __str__(self) -> str:
        first, *others = self.colors
        who = f"colours {braces(self.colors)} need" if others else f"colour {first} needs"
        return (
            f"{who} at least {self.required}, "
            f"but an independent set holds at most {self.rank} of those elements"
        )


def complete(constraints: Constraints, chosen: Mask, allowed: Mask, hint: Mask = 0) -> Mask | None:
    """A smallest feasible set that adds only `allowed` elements to `chosen`, or None.

    `chosen` is independent and within the upper bounds. `hint` holds elements to try first.
    """
    if not constraints.further:
        return _complete(constraints, chosen, allowed, hint)
    pending = [(chosen, allowed)]
    while pending:
        chosen, allowed = pending.pop()
        allowed = constraints.addable(chosen, allowed)
        if (found := _complete(constraints, chosen, allowed, hint)) is not None:
            if constraints.fit(found):
                return found
            bit = (found ^ chosen) & -(found ^ chosen)
            pending += (chosen, allowed ^ bit), (chosen | bit, allowed ^ bit)
    return None


def _complete(constraints: Constraints, chosen: Mask, allowed: Mask, hint: Mask) -> Mask | None:
    """The same under the matroid and the colours alone."""
    matroid, fairness = constraints.matroid, constraints.fairness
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


def find_conflict(constraints: Constraints) -> Conflict | None:
    """Colours that cannot all meet their lower bounds, none of which can be left out."""
    matroid, fairness = constraints.matroid, constraints.fairness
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
    conflict = _demand(constraints, sorted(colors))
    size = 0
    while size != len(conflict.colors):
        size = len(conflict.colors)
        for color in conflict.colors:
            fewer = _demand(constraints, [c for c in conflict.colors if c != color])
            if fewer.required > fewer.rank:
                conflict = fewer
    return conflict


def _demand(constraints: Constraints, colors: list[int]) -> Conflict:
    matroid, fairness = constraints.matroid, constraints.fairness
    rank = matroid.rank_of(sum(fairness.groups[c] for c in colors))
    return Conflict(tuple(colors), sum(fairness.lower[c] for c in colors), rank)


def require_feasible(constraints: Constraints) -> Mask:
    """A smallest feasible set; raises `InfeasibleError` with the conflict when there is none."""
    found = complete(constraints, 0, full(constraints.n))
    if found is None:
        raise InfeasibleError(f"no feasible set: {find_conflict(constraints)}")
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


def feasibility(instance: Instance) -> Feasibility:
    """Decide in polynomial time whether the instance has a feasible set."""
    found = complete(instance.all_constraints, 0, full(instance.n))
    if found is None:
        return Feasibility(None, find_conflict(instance.all_constraints))
    return Feasibility(elements(found), None)
