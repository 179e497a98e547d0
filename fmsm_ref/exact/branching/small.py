"""The optimum over a few elements, where a cheap node matters more than a strong bound."""

from operator import itemgetter

from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import Exact
from fmsm_ref.model.subsets import Mask, elements, full

SMALL_N = 10


def best_small(instance: Instance) -> tuple[Exact, Mask] | None:
    """The best scaled value of a submodular objective and its set; None if none is feasible."""
    f, matroid, fairness = instance.objective, instance.matroid, instance.fairness
    gains, _ = f.gain_oracle()
    addable, color, groups = matroid.addable, fairness.color, fairness.groups
    addable = instance.all_constraints.addable if instance.constraints else addable
    lower, upper = fairness.lower, fairness.upper
    demands = [(group, low) for group, low in zip(groups, lower, strict=True) if low]
    allowed = fairness.upper_matroid.addable(0, full(f.n))
    most = f.scaled(allowed) if f.known_monotone else None
    best: tuple[Exact, Mask] | None = None

    def explore(
        chosen: Mask,
        value: Exact,
        others: Mask,
        room: int,
        need: int,
        stale: list[tuple[Exact, int]],
    ) -> None:
        """At least `need` elements must come and at most `room` can; `stale` gains are too high."""
        nonlocal best
        if not need and (best is None or value > best[0]):
            best = value, chosen
        if need == room:
            others &= sum([group for group, low in demands if (chosen & group).bit_count() < low])
        if not others or not (others := addable(chosen, others)):
            return
        if best is not None and stale:
            rises = [gain for gain, e in stale if others >> e & 1 and gain > 0]
            if value + sum(rises[:room]) <= best[0]:
                return
        members = elements(others)[::-1]
        pairs = zip(gains(chosen, members), members, strict=True)
        ranked = sorted(pairs, key=itemgetter(0), reverse=True)
        changes = [gain for gain, _ in ranked]
        rises = [gain if gain > 0 else 0 for gain in changes]
        for i, (gain, element) in enumerate(ranked):
            ceiling = value + sum(changes[i : i + need]) + sum(rises[i + need : i + room])
            if best is not None and (ceiling <= best[0] or (most is not None and most <= best[0])):
                return
            c, bit = color[element], 1 << element
            count = (chosen & groups[c]).bit_count()
            others ^= bit
            onward = others & ~groups[c] if count + 1 == upper[c] else others
            explore(chosen | bit, value + gain, onward, room - 1, need - (count < lower[c]), ranked)
            if count + (others & groups[c]).bit_count() < lower[c]:
                return

    room = min(matroid.rank_of(allowed), sum(map(min, upper, fairness.sizes)))
    if sum(lower) <= room:
        explore(0, f.scaled(0), allowed, room, sum(lower), [])
    return best
