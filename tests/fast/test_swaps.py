from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

import fmsm_ref as fr
from fmsm_ref import fast
from fmsm_ref.audit.strategies import instances
from fmsm_ref.exact.branching.facility.swaps import SwapTable
from fmsm_ref.fast.region import Region
from fmsm_ref.fast.relaxation import spread


@pytest.mark.parametrize(("k", "density"), list(product([1, 2, 5], [0.2, 1])))
def test_the_table_prices_every_swap_after_any_swaps(k, density):
    rng = np.random.default_rng(k)
    similarity = rng.integers(1, 6, (9, 300)) * (rng.random((9, 300)) < density) * 1.0
    f, table = fast.FacilityLocation(similarity.T), SwapTable(similarity, k)
    for _ in range(10):
        members = table.members.tolist()
        outsiders = [e for e in range(9) if e not in members]
        for slot, e in product(range(k), outsiders):
            assert f.value({*members, e} - {members[slot]}) == table.joined[e] + table.fall[slot, e]
        assert table.value == f.value(members)
        table.swap(rng.integers(k), rng.choice(outsiders))


@given(instances(min_n=2, max_n=7, objective_kinds=["modular"]), st.data())
def test_the_allowed_swaps_are_the_feasible_ones(instance, data):
    members = data.draw(st.sampled_from(list(fr.feasible_sets(instance))))
    if members:
        region = Region(instance.all_constraints)
        allowed = region.swaps(np.array(members), np.arange(instance.n))
        for (slot, member), e in product(enumerate(members), {*range(instance.n)} - {*members}):
            assert allowed[slot, e] == instance.is_feasible({*members, e} - {member})


@given(instances(max_n=7, objective_kinds=["coverage", "facility_location"]))
def test_no_single_swap_improves_the_answer(instance):
    f, found = instance.objective, fast.solve_practical(instance, rounds=9, bound_steps=0)
    for members in fr.feasible_sets(instance):
        if len(members) == len(found.set) == len({*members} & {*found.set}) + 1:
            assert f.value(members) <= found.value + 1e-8 * f.value(range(f.n))


def medians(seed, n=40):
    points = np.random.default_rng(seed).integers(100, size=(n, 2))
    return 200 - np.abs(points[:, None] - points).sum(axis=2)


@pytest.mark.parametrize(
    "matroid",
    [
        fr.UniformMatroid(40, 6),
        fr.PartitionMatroid([e % 3 for e in range(40)], [2, 2, 2]),
        fr.GraphicMatroid([(e % 7, e // 7) for e in range(40)]),
    ],
    ids=lambda matroid: matroid.kind,
)
def test_the_search_closes_most_of_greedys_gap_under_any_constraints(matroid):
    fairness = fr.Fairness([e % 4 for e in range(40)], [2, 1, 1, 0], [2, 2, 3, 1])
    before = after = 0
    for seed in range(4):
        instance = fr.Instance(fr.FacilityLocation(medians(seed)), matroid, fairness)
        optimum, found = fr.solve(instance).value, fast.solve_practical(instance)
        assert instance.is_feasible(found.set)
        assert found.value <= optimum <= found.upper_bound
        before += optimum - fast.solve_practical(instance, rounds=0, bound_steps=0).value
        after += optimum - found.value
    assert after < before / 2


def test_dense_sparse_and_shifted_similarities_give_the_same_value():
    similarity, six = medians(0), fr.UniformMatroid(40, 6)
    value = fast.solve_practical(fast.FacilityLocation(similarity), six).value
    as_sparse = fast.FacilityLocation(sparse.csr_array(similarity))
    assert fast.solve_practical(as_sparse, six).value == value
    shifted = fast.FacilityLocation(similarity + 10**9)
    assert fast.solve_practical(shifted, six).value == value + 40 * 10**9


def test_a_shortlist_serves_a_large_sparse_instance():
    covers = sparse.random_array((3000, 1000), density=0.02, rng=0)
    fairness = fr.Fairness(np.arange(3000) % 3, [6, 6, 6], [8, 8, 8])
    problem = fast.Coverage(covers), fr.PartitionMatroid(np.arange(3000) % 4, [5] * 4), fairness
    found, greedy = (
        fast.solve_practical(*problem),
        fast.solve_practical(*problem, rounds=0, bound_steps=0),
    )
    assert fairness.is_fair(found.set)
    assert problem[1].is_independent(found.set)
    assert greedy.value < found.value <= found.upper_bound < greedy.upper_bound


@pytest.mark.parametrize("complement", [False, True])
def test_the_spread_is_even_on_many_elements(complement):
    n, size = 1000, 750 if complement else 250
    fairness = fr.Fairness([0] * n, [size], [size])
    x = spread(
        Region(fr.Polytope.of_fairness(fairness).all_constraints), complement=complement
    ).point
    assert (1 - min(x) if complement else max(x)) <= 0.25 + 1 / 24


def test_an_instance_is_taken_whole():
    instance = fr.load_example("karate")
    parts = instance.objective, instance.matroid, instance.fairness
    assert fast.solve_practical(instance) == fast.solve_practical(*parts)
    assert fast.relax_and_round(instance, steps=3) == fast.relax_and_round(*parts, steps=3)
    with pytest.raises(fr.InputError, match="matroid: an instance has its own"):
        fast.solve_practical(instance, fr.FreeMatroid(instance.n))


def test_reprs_are_short():
    f = fast.Modular(np.ones(1000))
    for shown in (f, fast.solve_practical(f), fast.relax_and_round(f, steps=2)):
        assert type(shown).__name__ in repr(shown)
        assert len(repr(shown)) < 160


@pytest.mark.parametrize(
    ("f", "value"),
    [
        (fast.FacilityLocation(np.zeros((0, 3))), 0),
        (fast.FacilityLocation(np.zeros((3, 0))), 0),
        (fast.Coverage([[], [], []]), 0),
        (fast.Coverage([{0}, {0, 1}, {2}]), 3),
    ],
)
def test_empty_data_and_vast_limits(f, value):
    fairness = fr.Fairness([0] * f.n, [min(f.n, 2)], [10**30])
    for matroid in (None, fr.UniformMatroid(f.n, 10**30)):
        assert fast.solve_practical(f, matroid, fairness).value == value
        assert fast.relax_and_round(f, matroid, fairness, steps=2).value == value
