"""Solvers whose worst ratio a proof gives, each with the scope in which it is audited."""

from fractions import Fraction
from itertools import combinations

from fmsm_ref import feasibility
from tests.prove.gallery import gallery

gain = gallery.gain
greedy, lazy_greedy, threshold_greedy = (
    gallery.greedy,
    gallery.lazy_greedy,
    gallery.threshold_greedy,
)
local_search, double_greedy = gallery.local_search, gallery.double_greedy
streaming_swaps, random_greedy = gallery.streaming_swaps, gallery.random_greedy


def fair_greedy(instance):
    """Its answer is sorted, which hides the order of its picks."""
    f, n, chosen = instance.objective, instance.n, set()
    sets = [
        s
        for s in ({e for e in range(n) if m >> e & 1} for m in range(1 << n))
        if instance.is_feasible(s)
    ]
    while others := sorted({e for s in sets if chosen <= s for e in s} - chosen):
        chosen.add(max(others, key=lambda e: f.value(chosen | {e})))
    return sorted(chosen)


def greedy_while_it_gains(instance):
    f, chosen = instance.objective, []
    while len(chosen) < instance.matroid.rank():
        pick = max(
            (e for e in range(instance.n) if e not in chosen), key=lambda e: gain(f, e, chosen)
        )
        if gain(f, pick, chosen) <= 0:
            break
        chosen.append(pick)
    return sorted(chosen)


def random_set(instance, chance):
    return [e for e in range(instance.n) if chance.flip(Fraction(1, 2))]


def ascending_greedy(instance):
    """Ties go to the last element."""
    f, chosen = instance.objective, set()
    for _ in range(instance.matroid.rank()):
        chosen.add(max((f.value(chosen | {e}), e) for e in range(instance.n) if e not in chosen)[1])
    return sorted(chosen)


def reverse_greedy(instance):
    """Starts from all elements, and drops the one that is missed least."""
    f, chosen = instance.objective, set(range(instance.n))
    while len(chosen) > instance.matroid.rank():
        chosen.remove(max(sorted(chosen), key=lambda e: f.value(chosen - {e})))
    return sorted(chosen)


def top_singles(instance):
    order = sorted(range(instance.n), key=lambda e: -instance.objective.value([e]))
    return sorted(order[: instance.matroid.rank()])


def block_by_block(instance):
    """Locally greedy: the first element that fits opens a choice among its rivals."""
    f, fits, chosen = instance.objective, instance.matroid.is_independent, []
    for e in range(instance.n):
        if e not in chosen and fits([*chosen, e]):
            rivals = [r for r in range(e, instance.n) if r not in chosen and fits([*chosen, r])]
            rivals = [r for r in rivals if r == e or not fits([*chosen, e, r])]
            chosen.append(max(rivals, key=lambda r: f.value([*chosen, r])))
    return chosen


def lenient_greedy(instance):
    """Takes the first element that gains two thirds of the most."""
    f, chosen = instance.objective, []
    for _ in range(instance.matroid.rank()):
        gains = {e: gain(f, e, chosen) for e in range(instance.n) if e not in chosen}
        most = max(gains.values())
        chosen.append(next(e for e in gains if 3 * gains[e] >= 2 * most))
    return sorted(chosen)


def swaps_for_a_fifth(instance):
    """Local search that moves only for a gain of a fifth."""
    f, chosen = instance.objective, set(range(instance.matroid.rank()))
    while True:
        swaps = (chosen ^ {i, e} for i in chosen for e in range(instance.n) if e not in chosen)
        better = next((s for s in swaps if 5 * f.value(s) > 6 * f.value(chosen)), None)
        if better is None:
            return sorted(chosen)
        chosen = better


def flips_or_complement(instance):
    """Local search without constraints; the better of its set and the complement."""
    f, chosen, everyone = instance.objective, set(), set(range(instance.n))
    while flips := [e for e in everyone if f.value(chosen ^ {e}) > f.value(chosen)]:
        chosen ^= {flips[0]}
    return sorted(max(chosen, everyone - chosen, key=f.value))


def greedy_or_second_run(instance):
    """Greedy, and greedy again on what is left; the better of the two."""
    f, k, runs = instance.objective, instance.matroid.rank(), [[], []]
    for chosen in runs:
        others = [e for e in range(instance.n) if e not in runs[0]]
        while len(chosen) < k and (others := [e for e in others if e not in chosen]):
            pick = max(others, key=lambda e: gain(f, e, chosen))
            if gain(f, pick, chosen) <= 0:
                break
            chosen.append(pick)
    return sorted(max(runs, key=f.value))


def fair_in_order(instance):
    """A feasible set, improved by one pass of additions and swaps."""
    f, chosen = instance.objective, set(feasibility(instance).set)
    for e in range(instance.n):
        moves = [chosen | {e}, *((chosen - {i}) | {e} for i in sorted(chosen))]
        chosen = max([chosen, *filter(instance.is_feasible, moves)], key=f.value)
    return sorted(chosen)


def lower_bounds_first(instance):
    """The best smallest feasible set, filled up greedily."""
    f, n = instance.objective, instance.n
    size = sum(instance.fairness.lower)
    chosen = set(max(filter(instance.is_feasible, combinations(range(n), size)), key=f.value))
    while others := [e for e in range(n) if e not in chosen and instance.is_feasible(chosen | {e})]:
        chosen.add(max(others, key=lambda e: f.value(chosen | {e})))
    return sorted(chosen)


def greedy_on_a_sample(instance, chance):
    """Each step looks at two random elements."""
    f, chosen = instance.objective, []
    for _ in range(instance.matroid.rank()):
        others = [e for e in range(instance.n) if e not in chosen]
        sample = chance.sample(others, min(2, len(others)))
        chosen.append(max(sample, key=lambda e: f.value([*chosen, e])))
    return sorted(chosen)


def double_greedy_from_either_end(instance, chance):
    f, low, high = instance.objective, set(), set(range(instance.n))
    for e in range(instance.n)[:: chance.choice([1, -1])]:
        if gain(f, e, low) >= -gain(f, e, high - {e}):
            low.add(e)
        else:
            high.remove(e)
    return sorted(low)


def best_pair_then_stop(instance):
    """At most two elements, the best such set."""
    size = min(2, instance.matroid.rank())
    return max(combinations(range(instance.n), size), key=instance.objective.value)


def one_or_all_but_one(instance):
    """The best of the empty set, the single elements and their complements."""
    few = [set(), *({e} for e in range(instance.n))]
    sets = few + [{*range(instance.n)} - each for each in few]
    return sorted(max(sets, key=instance.objective.value))


def swaps_with_the_oldest(instance):
    """A window over the stream, which lets its oldest member go if that does no harm."""
    f, k = instance.objective, instance.matroid.rank()
    chosen = [*range(k)]
    for e in range(k, instance.n) if k else ():
        if f.value([*chosen[1:], e]) >= f.value(chosen):
            chosen = [*chosen[1:], e]
    return sorted(chosen)


def greedy_from_a_random_element(instance, chance):
    f, k = instance.objective, instance.matroid.rank()
    chosen = [chance.choice(range(instance.n))] if k > 1 else []
    while len(chosen) < k:
        others = (e for e in range(instance.n) if e not in chosen)
        chosen.append(max(others, key=lambda e: f.value([*chosen, e])))
    return sorted(chosen)


def scope(n, matroid="uniform", monotone=True, colors=False):
    return {"min_n": n, "max_n": n, "matroid": matroid, "monotone": monotone, "colors": colors}


KNOWN = [
    ("greedy", scope(4)),
    ("greedy", scope(5)),
    ("greedy", scope(4, "partition")),
    ("greedy_while_it_gains", scope(4, monotone=False)),
    ("lazy_greedy", scope(3)),
    ("threshold_greedy", scope(3)),
    ("local_search", scope(4)),
    ("streaming_swaps", scope(5)),
    ("double_greedy", scope(3, "free", monotone=False)),
    ("fair_greedy", scope(3, colors=True)),
    ("reverse_greedy", scope(4)),
    ("greedy_or_second_run", scope(4, monotone=False)),
    ("random_greedy", scope(3, monotone=False)),
    ("random_set", scope(2, "free", monotone=False)),
]
"""The search was developed on these."""


LATER = [
    ("best_pair_then_stop", scope(4)),
    ("one_or_all_but_one", scope(4, "free", monotone=False)),
    ("swaps_with_the_oldest", scope(4)),
    ("greedy_from_a_random_element", scope(3)),
    ("ascending_greedy", scope(4)),
    ("top_singles", scope(4)),
    ("block_by_block", scope(4, "partition")),
    ("lenient_greedy", scope(4)),
    ("swaps_for_a_fifth", scope(4)),
    ("flips_or_complement", scope(3, "free", monotone=False)),
    ("fair_in_order", scope(3, colors=True)),
    ("lower_bounds_first", scope(3, colors=True)),
    ("greedy_on_a_sample", scope(3)),
    ("double_greedy_from_either_end", scope(3, "free", monotone=False)),
]
"""The search was not tuned on these."""
