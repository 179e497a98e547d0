"""Counterexamples to statements about matroids, their classes and their polytopes."""

from fractions import Fraction
from itertools import combinations, product

from ..instance import Instance
from ..outcome import Outcome, Set, Work, braces, established, require
from ..reading import Field


def matroid_axioms(witness: Field, work: Work) -> Outcome:
    """A family that obeys the printed axioms and is no matroid."""
    n = witness.only("n", "family")["n"].natural()
    family = {member.subset(n) for member in witness["family"].items()}
    work.spend(len(family) ** 2 * n)
    require(all(s - {e} in family for s in family for e in s), "the family is not down-closed")
    pairs = [(x, y) for x, y in product(family, family) if len(x) < len(y)]
    require(all(any(x | {e} in family for e in y) for x, y in pairs), "the printed axiom fails")
    stuck = sorted(
        (sorted(x), sorted(y)) for x, y in pairs if all(x | {e} not in family for e in y - x)
    )
    require(bool(stuck), "the family obeys the usual exchange axiom")
    small, large = map(braces, stuck[0])
    return established(f"a family obeys the printed axioms, yet {large} cannot augment {small}")


def partition_classes(witness: Field, work: Work) -> Outcome:
    """A partition matroid in which two blocks share a class."""
    instance = Instance(witness.only("instance")["instance"], work)
    matroid = _matroid_of(witness, "partition")
    family = set(filter(instance.independent, work.subsets(range(instance.n))))
    work.spend(len(family) * instance.n**2)
    pair = _merged_pair(family, matroid["block"].naturals())
    return established(f"the elements {braces(pair)} lie in different blocks and are equivalent")


def extendable_classes(witness: Field, work: Work) -> Outcome:
    """An extendable-set matroid in which two colours share a class."""
    instance = Instance(witness.only("instance")["instance"], work)
    k = instance.rank(range(instance.n))
    require(k > 0, "the claim is about a positive k")
    fair = [s for s in work.subsets(range(instance.n)) if len(s) <= k and instance.fair(s)]
    largest = (s for s in fair if len(s) == k)
    require(any(map(instance.independent, largest)), "no feasible set has k elements")
    family = {t for s in fair for t in work.subsets(s)}
    work.spend(len(family) * instance.n**2)
    pair = braces(_merged_pair(family, instance.color))
    return established(f"with k = {k}, the elements {pair} differ in colour and are equivalent")


def multi_objective(witness: Field, work: Work) -> Outcome:
    """A feasible instance on which the multi-objective problem divides by 0."""
    instance = Instance(witness.only("instance")["instance"], work)
    values = [*map(instance.f, instance.feasible_sets())]
    require(bool(values), "no set is feasible")
    require(len(set(instance.color)) == len(instance.lower), "a colour is empty")
    require(0 in (*instance.lower, max(values)), "every divisor is positive")
    return established("on a feasible instance, a lower bound or OPT is 0, so a term is undefined")


def gap_color_count(witness: Field, work: Work) -> Outcome:
    """The gap graph has a colour for every two edges or so."""
    t = witness.only("t")["t"].natural()
    work.spend(4 * t * t)
    paths = [["first", *((p, j) for j in range(2 * t)), "last"] for p in range(t)]
    n = sum(len(path) - 1 for path in paths)
    colors = len({vertex for path in paths for vertex in path[1::2]})
    require(t > 1 and 3 * colors >= n, "the colours are not a third of the edges")
    return established(
        f"at s = t = {t} there are {colors} colours for {n} edges, over a third as many",
        "for every t the same count gives C = t² + 1 and n = 2t² + t, so C/√n is unbounded",
        only="special-case",
    )


def matching_min_norm(witness: Field, work: Work) -> Outcome:
    """The gap graph with one path, whose r is 1."""
    require(witness.only("t", "s", "instance")["t"].natural() == 1, "only t = 1 is replayed")
    instance, s = Instance(witness["instance"], work), witness["s"].natural()
    require(s > 0 and instance.n == 2 * s + 1, "this is not a path of 2s + 1 edges")
    odd = frozenset(range(0, instance.n, 2))
    require(_is_gap_path(instance, odd), "the instance is not in the gap family")
    require(instance.feasible_sets() == [odd], "the odd edges are not the one feasible set")
    return established(f"at t = 1 only {braces(odd)} is feasible, so r is 1 and not 1 − 1/t = 0")


def _is_gap_path(instance: Instance, odd: Set) -> bool:
    """The vertices of one side are the blocks, those of the other the colours; f sees `odd`."""
    edges = range(instance.n)
    sides = [e // 2 for e in edges], [(e + 1) // 2 for e in edges]
    if set(instance.lower + instance.upper) != {1}:
        return False
    for block, color in (sides, sides[::-1]):
        # Two labellings group the edges alike when pairing them makes no new label.
        if (
            len({*zip(color, instance.color, strict=True)})
            == len({*color})
            == len({*instance.color})
        ):
            return all(
                instance.independent(s) == (len({block[e] for e in s}) == len(s))
                and instance.f(s) == bool(s & odd)
                for s in instance.work.subsets(edges)
            )
    return False


def proportional_bounds(witness: Field, work: Work) -> Outcome:
    """Proportional lower bounds, and r above min(k/n, 1 − k/n)."""
    instance = Instance(witness.only("instance")["instance"], work)
    _matroid_of(witness, "uniform", "free")
    sizes = instance.counts(frozenset(range(instance.n)))
    require(
        bool(sizes) and all(sizes) and bool(instance.feasible_sets()), "a colour or P_F is empty"
    )
    share = Fraction(instance.rank(range(instance.n)), instance.n)
    lower = max(map(Fraction, instance.lower, sizes))
    require(lower <= share, "a lower bound is above its proportional share")
    # Some coordinate is at least its colour's mean, and some is at most.
    r, claimed = min(lower, 1 - min(map(Fraction, instance.upper, sizes))), min(share, 1 - share)
    require(r > claimed, "r is not shown to be above the bound")
    statement = f"r is at least {r}, where min(k/n, 1 − k/n) is {claimed}"
    if r > Fraction(1, 2):
        statement += f"; so 0.401·(1 − r) is at most {Fraction(401, 1000) * (1 - r)}, not 0.2005"
    return established(statement)


def quarter_ratio_cases(witness: Field, work: Work) -> Outcome:
    """Upper bounds that allow everything, and yet r > 0."""
    instance = Instance(witness.only("instance")["instance"], work)
    ground = frozenset(range(instance.n))
    require(instance.upper == instance.counts(ground), "some u_c is not |V_c|")
    sets = instance.feasible_sets()
    require(bool(sets), "no set is feasible")
    require(not {ground, frozenset()} & set(sets), "0 lies in P_F or in its complement")
    return established("every u_c is |V_c|, yet neither ∅ nor V is feasible, so r > 0")


def _matroid_of(witness: Field, *kinds: str) -> Field:
    """The matroid of a witness whose claim is about these kinds only."""
    matroid = witness["instance"].get("matroid", {"kind": "free"})
    require(matroid["kind"].value in kinds, f"the claim is about a {kinds[0]} matroid")
    return matroid


def _merged_pair(family: set[Set], label: list[int]) -> Set:
    """Two equivalent elements whose labels differ."""
    pairs = [
        frozenset((i, j))
        for i, j in combinations(range(len(label)), 2)
        if label[i] != label[j]
        and all((s | {i} in family) == (s | {j} in family) for s in family if not s & {i, j})
    ]
    require(bool(pairs), "no two elements of different groups are equivalent")
    return pairs[0]
