"""Further constraints, in Python and in files."""

import copy
import dataclasses
import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fmsm_ref as fr
from fmsm_ref.audit.strategies import instances, matroids
from fmsm_ref.model.subsets import elements

SAMPLE = Path(__file__).resolve().parents[1] / "samples/instance-constraints.json"
F = fr.Modular([5, 1, 3])
COSTS = fr.Knapsack([2, "1/2", 0], 2)
PAIRS = fr.PartitionMatroid([0, 1, 1], [1, 1])
BOTH = fr.Instance(F, names=["a", "b", "c"], constraints=[COSTS, PAIRS])
FOUR = {"min_n": 4, "max_n": 4}
AMOUNTS = st.fractions(0, 3, max_denominator=3)


@given(instances(**FOUR), matroids(**FOUR), st.lists(AMOUNTS, min_size=4, max_size=4), AMOUNTS)
def test_the_one_object_agrees_with_the_definitions(plain, second, costs, budget):
    instance = dataclasses.replace(plain, constraints=[fr.Knapsack(costs, budget), second])
    whole, fairness = instance.all_constraints, plain.fairness

    def fits(mask):
        members = elements(mask)
        return (
            sum(costs[e] for e in members) <= budget
            and second.is_independent(members)
            and plain.matroid.is_independent(members)
            and all(count <= fairness.upper[c] for c, count in enumerate(fairness.counts(mask)))
        )

    for mask in range(16):
        feasible = fits(mask) and fairness.is_fair(elements(mask))
        assert whole.fit(mask) == fits(mask)
        assert instance.is_feasible(elements(mask)) == feasible == (not [*whole.breaches(mask)])
        if fits(mask):
            addable = tuple(e for e in elements(15 & ~mask) if fits(mask | 1 << e))
            assert elements(whole.addable(mask, 15)) == addable
    assert fr.instance_from_json(json.dumps(fr.instance_to_json(instance))) == instance


def test_costs_are_exact():
    knapsack = fr.Knapsack(np.array([0.1, 0.2, 1e-30]), 0.3)
    assert knapsack.cost([0, 1]) == Fraction(3, 10)
    assert knapsack.is_independent([0, 1])
    assert not knapsack.is_independent([0, 1, 2])
    assert knapsack.to_arrays()["costs"].tolist() == [0.1, 0.2, 1e-30]


def test_a_breach_names_the_constraint_and_both_sides():
    over, dependent = BOTH.all_constraints.breaches(0b111)
    assert over.message == "cost({0, 1, 2}) = 5/2 > 2 = the budget, in constraints[0]"
    assert (over.observed, over.required) == ("5/2", "2")
    assert dependent.message.endswith("in constraints[1]")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: fr.Knapsack([1, -1], 1), r"^costs\[1\]: .*negative"),
        (lambda: fr.Knapsack([1, float("nan")], 1), r"^costs\[1\]: "),
        (lambda: fr.Knapsack(3, 1), "^costs: "),
        (lambda: fr.Knapsack([1], -1), "^budget: .*negative"),
        (lambda: fr.Knapsack([1], float("inf")), "^budget: "),
        (lambda: fr.Knapsack([1], None), "^budget: "),
        (lambda: COSTS.cost([3]), "3"),
        (lambda: fr.Instance(F, COSTS), "^matroid: .*list it in `constraints`"),
        (lambda: fr.Instance(F, constraints=COSTS), "^constraints: "),
        (lambda: fr.Instance(F, constraints=[F]), r"^constraints\[0\]: expected a Knapsack or a"),
        (
            lambda: fr.Instance(F, constraints=[PAIRS, fr.Knapsack([1], 1)]),
            r"^constraints\[1\]: has 1 elements, but the objective has 3",
        ),
    ],
)
def test_bad_arguments_are_named(build, message):
    with pytest.raises(fr.InputError, match=message):
        build()


def test_a_subclass_that_changes_the_sets_is_refused():
    class Lenient(fr.Knapsack):
        def independent(self, mask):
            return True

    with pytest.raises(fr.InputError, match="replaces `independent`"):
        fr.Instance(F, constraints=[Lenient([1, 1, 1], 1)])


def entry(**fields):
    return {"constraints": [{"kind": "knapsack", "costs": [1, 1, 1], "budget": 1} | fields]}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (entry(costs=[1, 1]), r"^constraints\[0\]\.costs: expected 3 entries, got 2"),
        (entry(costs=[1, "-1/2", 1]), r"^constraints\[0\]\.costs\[1\]: .*negative"),
        (entry(costs=[1, True, 1]), r"^constraints\[0\]\.costs\[1\]: "),
        (entry(budget="much"), r"^constraints\[0\]\.budget: "),
        (entry(cost=1), r"^constraints\[0\]: unknown key 'cost'"),
        (entry(kind="knapsak"), r"^constraints\[0\]\.kind: .*knapsack"),
        ({"constraints": [{"kind": "knapsack", "costs": [1, 1, 1]}]}, "budget: the key is missing"),
        ({"constraints": [{"kind": "uniform", "rank": -1}]}, r"^constraints\[0\]\.rank: "),
        ({"constraints": entry()["constraints"][0]}, "^constraints: expected"),
        ({"constraint": []}, "did you mean 'constraints'"),
        ({"matroid": entry()["constraints"][0]}, "^matroid.*`constraints`"),
        ({"knapsack": {}}, "`constraints`"),
    ],
)
def test_bad_files_are_named(keys, message):
    with pytest.raises(fr.InputError, match=message):
        fr.instance_from_json(fr.instance_to_json(fr.Instance(F)) | keys)


def test_labelled_costs_are_matched_by_label():
    worth = pd.Series({"Ada": 5, "Ben": 1, "Cy": 3})
    costs = fr.Knapsack(pd.Series({"Cy": 1, "Ada": 9, "Ben": 2}), 3)
    desks = fr.PartitionMatroid(pd.Series({"Ben": 0, "Cy": 0, "Ada": 1}), [1, 1])
    instance = fr.Instance(fr.Modular(worth), constraints=[costs, desks])
    assert instance.constraints[0].costs == (9, 2, 1)
    assert instance.constraints[1].block == (1, 0, 0)
    assert [instance.names[e] for e in fr.solve(instance).set] == ["Cy"]
    assert dataclasses.replace(instance, matroid=None) == instance
    assert fr.Instance(F, constraints=[costs]).names == ("Cy", "Ada", "Ben")
    with pytest.warns(fr.InputWarning, match=r"^constraints\[0\]"):
        fr.Instance(fr.Modular(worth.rename({"Cy": "Di"})), constraints=[costs])


def test_reindexing_moves_every_part():
    moved = BOTH.reindexed([2, 0])
    assert moved.constraints == (fr.Knapsack([0, 2], 2), fr.PartitionMatroid([1, 0], [1, 1]))
    assert moved.names == ("c", "a")


def test_copies_keep_the_constraints_and_equality_sees_them():
    for other in dataclasses.replace(BOTH), copy.deepcopy(BOTH), pickle.loads(pickle.dumps(BOTH)):
        assert (other, hash(other)) == (BOTH, hash(BOTH))
        assert not other.is_feasible([0, 1])
    assert not dataclasses.replace(BOTH, objective=fr.Modular([0] * 3)).is_feasible([0, 1])
    richer = dataclasses.replace(BOTH, constraints=[dataclasses.replace(COSTS, budget=3), PAIRS])
    assert richer != BOTH
    assert richer.is_feasible([0, 1])
    assert fr.Instance(F, constraints=[]) == fr.Instance(F)
    assert "Knapsack(costs=" in repr(BOTH)


def test_a_file_without_further_constraints_lacks_the_key_that_old_readers_refuse():
    assert "constraints" not in fr.instance_to_json(fr.Instance(F, constraints=[]))


def test_the_initial_set_is_the_colours_that_must_be_whole():
    assert fr.Instance(F, fairness=fr.Fairness([0, 1, 0], [2, 0], [2, 1])).initial == (0, 2)
    assert fr.Instance(F, fairness=fr.Fairness([0, 1, 0], [1, 0], [2, 1])).initial == ()


def test_the_stored_sample_opens():
    instance = fr.read_instance(SAMPLE)
    assert instance.constraints[0] == fr.Knapsack([4, "5/2", "3/2", 1, 0], 5)
    assert fr.solve(instance).value == 8
    assert fr.solve(dataclasses.replace(instance, constraints=[])).value == 10


@pytest.mark.parametrize("n", [0, 1, 127, 128, 700])
def test_what_a_budget_can_still_take_among_many_costs(n):
    costs = [e * e % 41 for e in range(n)]
    for budget in range(42):
        addable = fr.Knapsack(costs, budget).addable(0, (1 << n) - 1)
        assert elements(addable) == tuple(e for e in range(n) if costs[e] <= budget)
