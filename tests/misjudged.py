"""Solvers that are easy to misjudge: faulty ones that look right, and the reverse."""

import heapq
from itertools import combinations, product


def feasible_sets(instance):
    sizes = range(instance.n + 1)
    subsets = (s for k in sizes for s in combinations(range(instance.n), k))
    return [s for s in subsets if instance.is_feasible(s)]


def greedy(instance):
    f, chosen = instance.objective, []
    for _ in range(instance.matroid.rank()):
        others = [e for e in range(instance.n) if e not in chosen]
        chosen.append(max(others, key=lambda e: f.value([*chosen, e])))
    return chosen


def best_by_counts(instance):
    """Exact, but it crashes when an upper bound exceeds the size of its colour."""
    fair, options = instance.fairness, []
    for c in range(fair.colors):
        members = [e for e in range(instance.n) if fair.color[e] == c]
        by_size = [list(combinations(members, k)) for k in range(len(members) + 1)]
        options.append([s for k in range(fair.lower[c], fair.upper[c] + 1) for s in by_size[k]])
    sets = (sum(parts, ()) for parts in product(*options))
    return max(filter(instance.matroid.is_independent, sets), key=instance.objective.value)


def mixes_scales(instance):
    """Adds gains, which are scaled, to values, which are not."""
    f, gains, best = instance.objective, instance.objective.gain_oracle()[0], 0
    others = tuple(range(1, instance.n))
    for e, gain in zip(others, gains(0, others), strict=True):
        if f.value([]) + gain > f.value([best]):
            best = e
    return [best]


def forgets_constraints_on_tables(instance):
    table = instance.objective.scaled_table()
    if table is None:
        return max(feasible_sets(instance), key=instance.objective.value)
    return [e for e in range(instance.n) if int(table.argmax()) >> e & 1]


def greedy_within_largest_sets(instance):
    """Correct: each pick is the best that leaves a largest feasible set in reach."""
    sets, chosen = feasible_sets(instance), []
    largest = [set(s) for s in sets if len(s) == len(sets[-1])]
    while others := sorted({e for s in largest if s >= set(chosen) for e in s} - set(chosen)):
        chosen.append(max(others, key=lambda e: instance.objective.value([*chosen, e])))
    return chosen


def lazy_with_factor(instance, epsilon=0.0):
    """Correct on floats. A Fraction can lie below its own product with 1.0."""
    f, chosen = instance.objective, []
    heap = sorted((f.value([]) - f.value([e]), e) for e in range(instance.n))
    while len(chosen) < instance.matroid.rank():
        e = heapq.heappop(heap)[1]
        gain = f.value([*chosen, e]) - f.value(chosen)
        if not heap or gain >= (1 - epsilon) * -heap[0][0]:
            chosen.append(e)
        else:
            heapq.heappush(heap, (-gain, e))
    return chosen


def scores_members_again(instance):
    """Correct: it asks for f(S + e) also when e is in S."""
    f, chosen = instance.objective, []
    for _ in range(instance.matroid.rank()):
        score = [f.value([*chosen, e]) for e in range(instance.n)]
        chosen.append(max((e for e in range(instance.n) if e not in chosen), key=score.__getitem__))
    return chosen


def imports_inside(instance):
    import scipy.stats  # noqa: F401

    return greedy(instance)


def stops_after_a_fall(instance):
    f, order = instance.objective, greedy(instance)
    return order[:1] if f.value(order[:1]) < 1.0 * f.value(order[:1]) else order


def reports_scaled_value(instance):
    best = max(feasible_sets(instance), key=lambda s: instance.objective.scaled(_mask(s)))
    return best, instance.objective.scaled(_mask(best))


def _mask(members):
    return sum(1 << e for e in members)


def trusts_k(instance):
    """It crashes when k is above n."""
    order = greedy(instance)
    return [order[i] for i in range(instance.matroid.k)]


def takes_pick_for_choice(instance, chance):
    return [chance.pick(range(instance.n))][: instance.matroid.rank()] if instance.n else []
