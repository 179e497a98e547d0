"""Small random changes to a case, by which the search climbs toward a worse ratio."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import Any

from fmsm_ref.audit.options import RESOLUTION
from fmsm_ref.audit.protocol.cases import Case, random_query
from fmsm_ref.audit.protocol.contents import largest_value
from fmsm_ref.audit.search import slots as s
from fmsm_ref.audit.search.further import with_initial
from fmsm_ref.audit.search.slots import Changes, Slot, attempt, changed, having, slots
from fmsm_ref.audit.specification.scope import Scope
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.layout import ELEMENT, Described, Each, Index, ListOf, Role, Row, SetOf, Shape
from fmsm_ref.model.numbers.rationals import Exact
from fmsm_ref.model.objectives.table import Table
from fmsm_ref.solver.answers import Part

_LARGE = (10, 1000, 2**24 + 1, 2**31)
"""Up to what a float32 and an int32 cannot hold."""
_MOST_COLORS = 4
_SMALL = (Fraction(999, 1000), Fraction(1, 10), Fraction(1, 10**6))


def mutated(
    case: Case, scope: Scope, part: Part, rng: Random, mate: Case | None = None
) -> Case | None:
    """A neighbour of the case, or None when the change left the scope.

    With a `mate`, it also gets that case's objective.
    """
    edits = _OF_STRUCTURE | (_OF_COLORS if scope.colors else {})
    edits |= {} if part == "independence" else _OF_VALUES
    edits |= {_cost: 6} if case.instance.all_constraints.costs else {}
    edits |= {_initial: 2} if scope.initial else {}
    keep_query = rng.random() < 0.25

    def move() -> Case:
        result = case if keep_query else Case(case.instance)
        if scope.colors and rng.random() < 0.12:
            result = _saturated(result, rng)
        if mate and (other := mate.instance.n):
            n = case.instance.n
            order = [*rng.sample(range(other), other), *rng.choices(range(other), k=n)][:n]
            objective = mate.reindexed(order).instance.objective
            result = changed(result, {("objective",): objective})
        for edit in rng.choices([*edits], [*edits.values()], k=rng.choice([1, 1, 2, 3])):
            result = edit(result, scope, rng)
        return result

    mutant = attempt(move, scope)
    return mutant if mutant is None or keep_query else with_query(mutant, part, rng)


def padded(case: Case, n: int) -> Case:
    """The case on n elements. The new ones never gain, and have the last one's constraints."""
    instance, old = case.instance, [*range(case.instance.n)]
    f = instance.objective.reindexed([*old, *[None] * (n - len(old))])
    if instance.objective.exhaustive:
        f = Table([*map(f.at, range(1 << n))])
    return Case(
        Instance.under(f, instance.all_constraints.reindexed(old + old[-1:] * (n - len(old))))
    )


def with_query(case: Case, part: Part, rng: Random) -> Case:
    """The case's instance, with a new random query for this part."""
    if part == "solver":
        return case
    return Case.from_json(case.request | random_query(case.instance, part, rng), part)


def rescaled(case: Case, scope: Scope, rng: Random) -> Case:
    """The case with its numbers much larger or smaller, and often with ties just broken."""
    f = case.instance.objective
    factor: Exact
    # Half of the time the scale is the most extreme that the scope allows.
    if scope.integers or rng.random() < 0.6:
        room = max(1, scope.max_value // (largest_value(f) + 1))
        factor = rng.choice([room, min(room, rng.choice(_LARGE))])
        factor -= factor % f.denominator if factor > _LARGE[1] else 0
    else:
        factor = rng.choice([Fraction(f.denominator, RESOLUTION), rng.choice(_SMALL)])
        if scope.floats:
            factor = Fraction(1, 1 << (1 // factor).bit_length() - 1)
    noisy = factor > 1 and rng.random() < 0.6
    changes: Changes = {}
    for slot in having(slots(case), Role.VALUE):
        shaken = noisy and slot.value > 0 and not slot.part.exhaustive
        changes[slot.path] = slot.value * factor + (rng.randrange(3) if shaken else 0)
    return changed(case, changes)


def _saturated(case: Case, rng: Random) -> Case:
    """Lower bounds that only a base meets, which leave a solver no room to waste."""
    n, fairness = case.instance.n, case.instance.fairness
    if fairness.colors == 1 and rng.random() < 0.7:
        fairness = Fairness(rng.choices(range(2), k=n), [0, 0], [n, n])
    others = replace(case.instance.all_constraints, fairness=Fairness.unconstrained(n))
    counts = fairness.counts(others.greedy(rng.sample(range(n), n)))
    upper = [count + rng.choice([0, 0, 1, 2]) for count in counts]
    return changed(case, {("fairness",): Fairness(fairness.color, counts, upper)})


def _value(case: Case, scope: Scope, rng: Random) -> Case:
    if not (values := having(slots(case), Role.VALUE)):
        return case
    slot = rng.choice(values)
    old, other = abs(slot.value), abs(rng.choice(values).value)
    step = max(1, old // rng.choice([3, 10, 100, RESOLUTION]))
    options: list[Exact] = [0, other, other + 1, old + other, 2 * old, old + step, old + step]
    options += [max(0, other - 1), old // 2, max(0, old - step), max(0, old - step)]
    return changed(case, {slot.path: rng.choice(options) * (-1 if slot.value < 0 else 1)})


def _cost(case: Case, scope: Scope, rng: Random) -> Case:
    """Make a cost 0, the whole budget or just more; make a set fit exactly; or change the scale."""
    *costs, budget = found = having(slots(case), Role.COST)
    if not costs or rng.random() < 0.15:
        factor = rng.choice([2, 10, 1000, Fraction(1, 2), Fraction(1, 10)])
        return changed(case, {slot.path: slot.value * factor for slot in found})
    if rng.random() < 0.3:
        exact = sum(slot.value for slot in rng.sample(costs, rng.randint(1, len(costs))))
        return changed(case, {budget.path: max(0, exact + rng.choice([0, 0, -1]))})
    slot, whole, other = rng.choice(costs), budget.value, rng.choice(costs).value
    options = [0, 1, whole, whole + 1, other, abs(whole - other), slot.value + 1, slot.value // 2]
    return changed(case, {slot.path: rng.choice(options)})


def _initial(case: Case, scope: Scope, rng: Random) -> Case:
    """Draw the initial set again."""
    old = case.instance.fairness
    lower = [0 if low == size else low for low, size in zip(old.lower, old.sizes, strict=True)]
    free = replace(case.instance, fairness=Fairness(old.color, lower, old.upper))
    return Case(with_initial(free, rng)) if old.colors <= _MOST_COLORS else case


def _capacity(case: Case, scope: Scope, rng: Random) -> Case:
    capacities = having(slots(case), Role.CAPACITY)
    if not (options := [slot for slot in capacities if scope.colors or slot.home != ("fairness",)]):
        return case
    slot, n = rng.choice(options), case.instance.n
    near = [slot.value + 1, max(0, slot.value - 1), rng.randint(0, n)]
    return changed(case, {slot.path: min(rng.choice(near), n + 2)})


def _label(case: Case, scope: Scope, rng: Random) -> Case:
    found = s.labels(slots(case))
    for slot in rng.sample(found, len(found)):
        if len(allowed := s.choices(slot.shape, slot.part)) > 1:
            return changed(case, {slot.path: rng.choice(allowed)})
    return case


def _member(case: Case, scope: Scope, rng: Random) -> Case:
    found = [slot for slot in slots(case) if isinstance(slot.shape, SetOf)]
    for slot in rng.sample(found, len(found)):
        if allowed := s.choices(slot.shape, slot.part):
            return changed(case, {slot.path: tuple(sorted({*slot.value} ^ {rng.choice(allowed)}))})
    return case


def _scrambled(case: Case, scope: Scope, rng: Random) -> Case:
    """Draw a whole aspect again, uniformly: Hypothesis leans toward zeros and repeats."""
    found = [slot for slot in slots(case) if not slot.part.exhaustive]
    if rng.random() < 0.3:
        most = min(scope.max_value, rng.choice([2, 10, 100]))
        values = having(found, Role.VALUE)
        return changed(case, {slot.path: rng.randint(most // 2, most) for slot in values})
    changes = {slot.path: rng.choice(s.choices(slot.shape, slot.part)) for slot in s.labels(found)}
    density = rng.choice([0.2, 0.4, 0.6])
    for slot in found:
        if isinstance(slot.shape, SetOf) and slot.shape.axis != ELEMENT:
            places = s.choices(slot.shape, slot.part)
            changes[slot.path] = [place for place in places if rng.random() < density]
    return changed(case, changes)


def _element(case: Case, scope: Scope, rng: Random) -> Case:
    """Clone, delete, replace or move an element."""
    if not (order := list(range(case.instance.n))):
        return case
    element, move = rng.choice(order), rng.choice(["clone", "clone", "delete", "replace", "move"])
    if move != "clone" or len(order) >= scope.max_n:
        order.remove(element if move == "move" else rng.choice(order))
    if move != "delete":
        order.insert(rng.randint(0, len(order)), element)
    return case.reindexed(order)


def _piece(case: Case, scope: Scope, rng: Random) -> Case:
    """Add an item, a row, an edge, a set or a block, take one away, or change the field."""
    found, most = slots(case), 3 * case.instance.n
    lists = s.lists(found)
    if rng.random() < 0.3 and (longer := [slot for slot in lists if len(slot.value) > 1]):
        slot = rng.choice(longer)
        return changed(case, {slot.path: s.without(slot.value, rng.randrange(len(slot.value)))})
    options = [_other_field(slot, found, rng) for slot in having(found, Role.FIELD)]
    options += [_longer(slot, found, rng) for slot in lists if len(slot.value) < most]
    for (home, axis), size in s.own_axes(found).items():
        if home != ("fairness",) and size < most:
            options.append(_new_place(s.on_axis(found, home, axis), size, found, rng))
    return changed(case, rng.choice(options or [{}]))


def _other_field(field: Slot, found: Sequence[Slot], rng: Random) -> Changes:
    prime = rng.choice([0, 2, 3, 5])
    own = [slot for slot in having(found, Role.COORDINATE) if slot.home == field.home]
    coordinates = {slot.path: rng.choice(range(prime) or range(-2, 3)) for slot in own}
    return coordinates | {field.path: prime or "Q"}


def _new_place(on_axis: Sequence[Slot], place: int, found: Sequence[Slot], rng: Random) -> Changes:
    """One more item, block or row, which a few of the elements then name."""
    changes: Changes = {}
    naming = [slot for slot in on_axis if not isinstance(slot.shape, Each)]
    for slot in rng.sample(naming, min(len(naming), rng.choice([1, 1, 2, 3]))):
        changes[slot.path] = place if isinstance(slot.shape, Index) else (*slot.value, place)
    for slot in on_axis:
        if isinstance(slot.shape, Each):
            changes |= _longer(slot, found, rng)
    return changes


def _longer(slot: Slot, found: Sequence[Slot], rng: Random) -> Changes:
    """An array with one more entry, which is like those that the case has."""
    values = [abs(each.value) for each in having(found, Role.VALUE)]
    sets = [each.value for each in found if (each.home, each.shape) == (slot.home, SetOf(ELEMENT))]

    def drawn(shape: Shape, part: Described) -> Any:
        match shape:
            case Role.VALUE:
                return rng.choice(values or [1])
            case Role.CAPACITY:
                return rng.choice([1, 1, rng.randint(0, part.n // 2)])
            case Each():
                return [drawn(shape.entry, part) * (rng.random() < 0.3) for _ in range(part.n)]
            case Row(entries):
                return tuple(drawn(entry, part) for entry in entries)
            case SetOf():
                # A set inside an existing one has the best chance of keeping a family laminar.
                inside = rng.choice([range(part.n), *sets])
                return sorted(rng.sample(inside, rng.randint(len(inside) // 2, len(inside))))
        return rng.choice(s.choices(shape, part) or [0])

    assert isinstance(slot.shape, Each | ListOf)
    entry = slot.shape.entry
    return {} if entry is Role.OBJECTIVE else {slot.path: (*slot.value, drawn(entry, slot.part))}


def _recolor(case: Case, scope: Scope, rng: Random) -> Case:
    """Make a colour's bounds tight, or give some elements a colour of their own."""
    n, old = case.instance.n, case.instance.fairness
    color, lower, upper = list(old.color), list(old.lower), list(old.upper)
    c = rng.randrange(old.colors + (old.colors < _MOST_COLORS))
    if c == old.colors:
        for element in rng.sample(range(n), rng.randint(0, (n + 1) // 2)):
            color[element] = c
    lower[c : c + 1] = [rng.choice([color.count(c), rng.randint(0, color.count(c))])]
    upper[c : c + 1] = [lower[c] + rng.choice([0, 0, 1])]
    return changed(case, {("fairness",): Fairness(color, lower, upper)})


_Edit = Callable[[Case, Scope, Random], Case]
_OF_STRUCTURE: dict[_Edit, int] = {
    _capacity: 3,
    _label: 3,
    _member: 3,
    _element: 5,
    _piece: 3,
    _scrambled: 3,
}
_OF_VALUES: dict[_Edit, int] = {_value: 5, rescaled: 3}
_OF_COLORS: dict[_Edit, int] = {_recolor: 2}
