"""The least ratio of a decision tree over every submodular function, or every monotone one.

A form is a sum of multiples of values of f and of a positive scale, which carries the constants.
A fact says that one form is at least another, or above it. Each fork of the tree splits all
functions among its answers, so it is enough to bound each leaf under the facts on the way to it.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ..cone import require_non_negative
from ..instance import Instance, read_distribution
from ..outcome import Outcome, Set, Work, braces, established, require
from ..reading import Field

Term = tuple[Set | None, Fraction]
Form = frozenset[Term]
"""None stands for the scale."""

TRUST = "the tree being the solver's own, since the solver is not run again"


class Fact(NamedTuple):
    left: Form
    right: Form
    strict: bool


class Lemma(NamedTuple):
    """Given left >= right in each premise, value >= ratio * f(optimum). With no value, all tie."""

    premises: set[tuple[Form, Form]]
    value: Form | None
    optimum: Set


def check(body: Field, work: Work) -> Outcome:
    body.only("monotone", "ratio", "worst", "cases")
    monotone, ratio = body["monotone"].flag(), body["ratio"].weight()
    worst = body["worst"].only("case", "answers", "optimum", "inside", "limit")
    cases = body["cases"].items()
    worst_leaf = worst["case"].natural(len(cases)), worst["answers"].naturals()
    paths, attained, relaxed = 0, None, False
    for position, field in enumerate(cases):
        case = Case(field, monotone, ratio, work)
        relaxed = relaxed or case.relaxed
        for answers, facts, value in case.leaves():
            paths += 1
            if (position, answers) == worst_leaf:
                attained = case.reaches(worst, facts, value)
    require(attained is not None, "the answers of the worst case lead to no leaf")
    functions = "monotone submodular" if monotone else "non-negative submodular"
    where = "the given constraints" if len(cases) == 1 else f"{len(cases)} listed constraints"
    fair = "keep only the relaxed bounds that are listed" if relaxed else "are fair"
    return established(
        f"under {where}, the worst E[f(S)]/OPT over every {functions} f is {ratio}, which is "
        f"{'attained' if attained else 'approached'}; on all {paths} paths the outputs are "
        f"independent and {fair}",
        TRUST,
    )


def form_of(terms: Iterable[Term]) -> Form:
    total: dict[Set | None, Fraction] = {}
    for s, coefficient in terms:
        total[s] = total[s] + coefficient if s in total else coefficient
    return frozenset(term for term in total.items() if term[1])


def times(form: Form, factor: Fraction | int) -> list[Term]:
    return [(s, factor * coefficient) for s, coefficient in form]


class Case:
    """One set of constraints, with its tree."""

    def __init__(self, field: Field, monotone: bool, ratio: Fraction, work: Work) -> None:
        self.field = field.only("instance", "promise", "forms", "lemmas", "tree")
        self.monotone, self.ratio, self.work = monotone, ratio, work
        self.instance = Instance(field["instance"], work, further=True)
        self.feasible = self.instance.feasible_sets()
        require(bool(self.feasible), "the constraints leave no feasible set")
        self.ground = frozenset(range(self.instance.n))
        work.spend(len(self.feasible) ** 2 * monotone)
        self.optima = {
            s for s in self.feasible if not (monotone and any(s < t for t in self.feasible))
        }
        promise = field["promise"].only("lower", "lower_in_expectation", "upper_in_expectation")
        self.lower = promise["lower"].weights(len(self.instance.lower))
        self.mean_lower = promise["lower_in_expectation"].flag()
        self.mean_upper = promise["upper_in_expectation"].flag()
        self.relaxed = self.mean_lower or self.mean_upper or self.lower != self.instance.lower
        self.forms = [form_of(map(self._term, form.items())) for form in field["forms"].items()]
        self.lemmas = [self._lemma(lemma) for lemma in field["lemmas"].items()]

    def _term(self, field: Field) -> Term:
        s, coefficient = field.items(2)
        return None if s.value is None else s.subset(self.instance.n), coefficient.number()

    def _form(self, field: Field) -> Form:
        return self.forms[field.natural(len(self.forms))]

    def _lemma(self, field: Field) -> Lemma:
        """The goal, less the multiples of premises and of the cone's rows, has no negative term."""
        field.only("premises", "steps", "rises", "value", "optimum")
        value, optimum = None, Set()
        left: list[Term] = []
        if "value" in field.value:
            value, optimum = self._form(field["value"]), field["optimum"].subset(self.instance.n)
            left += [*value, (optimum, -self.ratio)]
        premises = set()
        for entry in field["premises"].items():
            a, b, weight = entry.items(3)
            larger, smaller, multiple = self._form(a), self._form(b), weight.weight()
            if multiple > 0:
                premises.add((larger, smaller))
                left += times(larger, -multiple) + times(smaller, multiple)
        for entry in field["rises"].items():
            require(self.monotone, "a lemma takes f to be monotone")
            e, weight = entry.items(2)
            less = self.ground - {e.natural(self.instance.n)}
            left += [(self.ground, -weight.weight()), (less, weight.weight())]
        self.work.spend(len(left) + 4 * len(field["steps"].items()))
        require(sum(c for s, c in left if s is None) >= 0, "a lemma leaves a negative constant")
        require_non_negative(
            [(s, c) for s, c in left if s is not None], field["steps"], self.ground
        )
        return Lemma(premises, value, optimum)

    def leaves(self) -> Iterator[tuple[list[int], list[Fact], Form]]:
        """Check the nodes, which are in preorder, and give each leaf's answers, facts and value."""
        scale = Fact(form_of([(None, Fraction(1))]), form_of([]), True)
        pending: list[tuple[list[int], list[Fact]]] = [([], [scale])]
        for node in self.field["tree"].items():
            require(bool(pending), "the tree goes on after its last branch")
            answers, facts = pending.pop()
            self.work.spend(len(facts))
            keys = node.only("compare", "best", "factor", "impossible", "output", "lemmas").value
            if "impossible" in keys:
                self._require_impossible(node.only("impossible")["impossible"], facts)
            elif "output" in keys:
                yield answers, facts, self._leaf(node.only("output", "lemmas"), facts)
            else:
                branches = list(enumerate(self._branches(node, facts)))
                pending += [([*answers, i], facts + new) for i, new in reversed(branches)]
        require(not pending, "a branch of the tree is missing")

    def _branches(self, node: Field, facts: list[Fact]) -> list[list[Fact]]:
        """What each answer says. Every function meets at least one of them."""
        if "compare" in node.value:
            a, b = map(self._form, node.only("compare")["compare"].items(2))
            return [[Fact(b, a, False)], [Fact(a, b, True)]]
        keys, factor = [*map(self._form, node["best"].items())], node["factor"].weight()
        require(bool(keys) and factor <= 1, "a choice has no key, or a factor above 1")
        self.work.spend(len(keys) * sum(map(len, keys)))
        if factor < 1:
            # The largest key is within the factor of all only if it is not negative.
            known = {form_of([*left, *times(right, -1)]) for left, right, _ in facts}
            signed = any(key in known or all(c > 0 for _, c in key) for key in keys)
            require(signed, "a choice with a factor may have only negative keys")
        rivals = [form_of(times(key, factor)) for key in keys]
        return [[Fact(key, rival, False) for rival in rivals] for key in keys]

    def _require_impossible(self, number: Field, facts: list[Fact]) -> None:
        lemma = self.lemmas[number.natural(len(self.lemmas))]
        strict = any(fact.strict and fact[:2] in lemma.premises for fact in facts)
        known = {fact[:2] for fact in facts}
        require(
            lemma.value is None and strict and lemma.premises <= known,
            f"{number.path}: the lemma does not rule out this branch",
        )

    def _leaf(self, node: Field, facts: list[Fact]) -> Form:
        output = read_distribution(node["output"], self.instance.n)
        self._require_allowed(output)
        value, implied, settled = form_of(output), self._chains(facts), set()
        for number in node["lemmas"].naturals(below=len(self.lemmas)):
            lemma = self.lemmas[number]
            self.work.spend(1 + len(lemma.premises))
            applies = lemma.value == value and lemma.premises <= implied
            require(applies, f"{node.path}: lemma {number} does not apply here")
            settled.add(lemma.optimum)
        if self.ratio > 0 and (missing := self.optima - settled):
            require(
                False, f"{node.path}: no lemma weighs the output against {braces(min(missing))}"
            )
        return value

    def _chains(self, facts: list[Fact]) -> set[tuple[Form, Form]]:
        """The pairs a >= c that follow from a chain a >= b >= ... >= c of facts."""
        below: dict[Form, set[Form]] = {}
        for left, right, _ in facts:
            below.setdefault(left, set()).add(right)
        pairs: set[tuple[Form, Form]] = set()
        for top in below:
            queue = [top]
            for form in queue:
                self.work.spend(1 + len(below.get(form, ())))
                new = [lower for lower in below.get(form, ()) if (top, lower) not in pairs]
                pairs.update((top, lower) for lower in new)
                queue += new
        return pairs

    def _require_allowed(self, output: list[tuple[Set, Fraction]]) -> None:
        instance = self.instance
        for s, _ in output:
            require(instance.matroid(s), f"the output {braces(s)} is not independent")
            require(instance.meets_further(s), f"the output {braces(s)} breaks a constraint")
        counted = [(instance.counts(s), p) for s, p in output]
        for c, lower in enumerate(self.lower):
            each, mean = [counts[c] for counts, _ in counted], sum(n[c] * p for n, p in counted)
            least = mean if self.mean_lower else min(each)
            most = mean if self.mean_upper else max(each)
            require(
                lower <= least and most <= instance.upper[c], f"an output is unfair to colour {c}"
            )

    def reaches(self, worst: Field, facts: list[Fact], value: Form) -> bool:
        """Require that the leaf comes as close to the ratio as one likes; say if it attains it.

        Every function strictly between `inside` and `limit` reaches the leaf.
        """
        inside, limit = self._function(worst["inside"]), self._function(worst["limit"])

        def at(form: Form, f: dict[Set | None, Fraction]) -> Fraction:
            return sum((c * f[s] for s, c in form), Fraction(0))

        def meets(f: dict[Set | None, Fraction], strictly: bool) -> bool:
            gaps = ((at(a, f) - at(b, f), strict and strictly) for a, b, strict in facts)
            return all(gap > 0 if strict else gap >= 0 for gap, strict in gaps)

        require(meets(inside, True) and meets(limit, False), "the worst function misses its leaf")
        optimum = worst["optimum"].subset(self.instance.n)
        require(optimum in self.feasible and limit[optimum] > 0, "the worst case has no optimum")
        require(at(value, limit) <= self.ratio * limit[optimum], "the worst function does better")
        return meets(limit, True)

    def _function(self, field: Field) -> dict[Set | None, Fraction]:
        """The values in the order of a table, and then the scale."""
        n = self.instance.n
        *values, scale = field.weights((1 << n) + 1)
        f = {s: values[sum(1 << e for e in s)] for s in self.work.subsets(range(n))}
        self.work.spend(n * n << n)
        for s in f:
            for i, j in combinations(self.ground - s, 2):
                bends = f[s | {i}] + f[s | {j}] >= f[s | {i, j}] + f[s]
                require(bends, "the worst function is not submodular")
        rises = all(f[self.ground] >= f[self.ground - {e}] for e in self.ground)
        require(rises or not self.monotone, "the worst function is not monotone")
        return dict([(None, scale), *f.items()])
