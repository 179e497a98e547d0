"""A user's own class is checked, or the result says what it assumes."""

import pytest

import fmsm_ref as fr
from fmsm_ref import fast


class Costs(fr.Matroid):
    """The first element costs 2 and the others 1, under a budget of 2."""

    kind = "costs"

    def __init__(self, n):
        self.n = n

    def independent(self, mask):
        return mask.bit_count() + (mask & 1) <= 2


class Pairs(fr.Objective):
    """The last two elements are worth much, but only together."""

    kind, denominator = "pairs", 1

    def __init__(self, n):
        self.n = n

    def scaled(self, mask):
        return 100 * (mask >> self.n - 2 == 3) + (mask & (1 << self.n - 2) - 1).bit_count()


class Capped(fr.Modular):
    def scaled(self, mask):
        return min(3, super().scaled(mask))


@pytest.mark.parametrize(
    "use",
    [
        lambda m: fr.Instance(fr.Modular([3, 2, 2]), m),
        lambda m: fr.Instance(fr.Modular([3, 2, 2]), m.dual()),
        lambda m: fr.Instance(fr.Modular([3, 2]), m.restrict([0, 1])),
        lambda m: fast.solve_practical(fr.Modular([3, 2, 2]), m),
        fr.MatroidRank,
        fr.Polytope.of_matroid,
        fr.equivalence_classes,
    ],
)
def test_a_family_that_is_no_matroid_is_refused(use):
    with pytest.raises(fr.InputError, match="Costs is not a matroid"):
        use(Costs(3))


@pytest.mark.parametrize("wrap", [lambda f: f, lambda f: fr.Sum([f])])
def test_an_objective_that_is_not_submodular_gets_its_true_optimum(wrap):
    f = wrap(Pairs(12))
    solution = fr.solve(fr.Instance(f, fr.UniformMatroid(12, 2)))
    assert (solution.value, solution.assumptions) == (100, ())
    assert fr.find_submodularity_violation(f)


@pytest.mark.parametrize("claim", ["known_submodular", "known_monotone"])
def test_a_false_claim_of_a_subclass_is_refused(claim):
    members = {"scaled": lambda self, mask: [1, 0, 0, 1][mask], claim: True}
    with pytest.raises(fr.InputError, match=claim):
        fr.Instance(type("Mine", (Pairs,), members)(2))


@pytest.mark.parametrize("n", [3, 40])
@pytest.mark.parametrize("use", [fr.Instance, fr.MultilinearExtension, fast.solve_practical])
def test_a_built_in_kind_with_other_values_is_refused(n, use):
    with pytest.raises(fr.InputError, match=r"Capped\.scaled differs from Modular\.scaled"):
        use(Capped([2] * n))


def test_a_built_in_matroid_with_other_sets_is_refused():
    class Odd(fr.UniformMatroid):
        def independent(self, mask):
            return not mask & 1 and super().independent(mask)

    with pytest.raises(fr.InputError, match=r"Odd\.independent differs"):
        fr.Instance(fr.Modular([5, 1]), Odd(2, 1))


def test_a_subclass_that_agrees_with_its_parent_is_used():
    assert fr.solve(fr.Instance(Capped([1, 1, 1]))).value == 3


def test_past_the_size_that_is_checked_the_result_says_what_it_assumes():
    with pytest.warns(fr.InputWarning, match="assumes that"):
        instance = fr.Instance(Pairs(17), Costs(17))
    assumed = ("Pairs is non-negative and submodular", "Costs is a matroid")
    assert fr.solve(instance).assumptions == fr.check_answer(instance, []).assumptions == assumed
    assert "Costs is a matroid" in repr(fr.solve(instance))


def test_an_oracle_that_is_taken_on_trust_is_named_too():
    f = fr.ValueOracle(2, len, assume_submodular=True)
    matroid = fr.IndependenceOracle(2, lambda members: True, assume_matroid=True)
    assert len(fr.solve(fr.Instance(f, matroid)).assumptions) == 2


def test_a_faster_method_that_is_wrong_is_refused():
    class Hasty(Costs):
        def independent(self, mask):
            return mask.bit_count() <= 2

        def addable(self, mask, candidates):
            return 0 if mask else candidates

    with pytest.raises(fr.InputError, match=r"Hasty\.addable differs"):
        fr.Instance(fr.Modular([3, 2, 2]), Hasty(3))


def test_a_field_may_have_the_name_of_a_method():
    class AtMost(Costs):
        rank = 2

        def independent(self, mask):
            return mask.bit_count() <= self.rank

    assert fr.solve(fr.Instance(fr.Modular([3, 2, 2]), AtMost(3))).value == 5


@pytest.mark.parametrize(
    "scaled",
    [
        lambda self, mask: sum(w for e, w in enumerate([0.1, 0.2, 0.3, 0.7]) if mask >> e & 1),
        lambda self, mask: {0: 0, 1: 1, 2: 2, 4: 3, 8: 7}[mask],
        lambda self, mask: mask if mask.bit_count() < 2 else float("-inf"),
    ],
)
def test_values_that_round_or_are_missing_are_taken_on_trust(scaled):
    with pytest.warns(fr.InputWarning):
        instance = fr.Instance(
            type("Mine", (Pairs,), {"scaled": scaled})(4), fr.UniformMatroid(4, 1)
        )
    assert (fr.solve(instance).set, len(instance.assumptions)) == ((3,), 1)


def test_floats_that_are_plainly_not_submodular_are_enumerated():
    f = type("Mine", (Pairs,), {"scaled": lambda self, mask: Pairs.scaled(self, mask) / 10})(12)
    assert fr.solve(fr.Instance(f, fr.UniformMatroid(12, 2))).set == (10, 11)
    assert fr.find_submodularity_violation(f)
