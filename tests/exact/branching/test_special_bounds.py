"""The Lagrangian bound of facility location and the semidefinite bound of cuts."""

import random
from contextlib import contextmanager
from fractions import Fraction
from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fmsm_ref as fr
from fmsm_ref.audit.strategies import instances, weights
from fmsm_ref.exact.branching import relaxation as linear
from fmsm_ref.exact.branching import search
from fmsm_ref.exact.branching.cuts import semidefinite
from fmsm_ref.exact.branching.cuts.interior_point import iterates
from fmsm_ref.exact.branching.facility import lagrangian
from fmsm_ref.exact.branching.facility.regrets import Regrets
from fmsm_ref.exact.branching.facility.subgradient import Descent, Multipliers
from fmsm_ref.exact.branching.facility.swaps import improve_by_swaps
from fmsm_ref.exact.branching.majorants import Majorant, narrow
from fmsm_ref.exact.branching.tree import Ceiling, Inequality, Node
from fmsm_ref.exact.enumeration import feasible_masks
from fmsm_ref.formats.certificates import optimum_certificate
from fmsm_ref.formats.exact_json import dumps
from fmsm_ref.model.subsets import elements, full
from proofs_check.checker import verify
from tests.exact.branching.cases import MATROIDS, dense, engine, enumerated, state_of


@contextmanager
def at_once():
    """Take the special bound from the root on, even where the linear program would do."""
    no_patience = patch.multiple(search, PATIENCE=0, FEW_OPEN=0)
    with engine("mixed"), no_patience, patch.object(linear, "estimate", return_value=10**20):
        yield


def node_of(state, element):
    chosen = state.addable(0, 1 << element)
    return Node(chosen, state.addable(chosen, state.ground), Ceiling(10**100, None))


def assert_above(instance, node, majorant):
    for mask in feasible_masks(instance.all_constraints):
        if mask & node.chosen == node.chosen:
            height = majorant.constant + sum(majorant.slopes[e] for e in elements(mask))
            assert majorant.reason.scale * instance.objective.scaled(mask) <= height


@pytest.mark.parametrize("matroid", MATROIDS)
@pytest.mark.parametrize(
    ("kind", "key"), [("facility", "levels"), ("cut", "square"), ("dicut", "square")]
)
def test_the_optimum_and_its_certificate(kind, key, matroid):
    keys = set()
    for seed, most in enumerate((3, 30, 30, 2**33)):
        instance = dense(kind, matroid, 13, seed, most)
        with at_once():
            proof = optimum_certificate(instance)
        assert proof["body"]["bound"] == enumerated(instance)
        assert verify(dumps(proof)).establishes == "statement"
        keys.update(*(step for step in proof["body"]["steps"] if isinstance(step, dict)))
    assert key in keys


@given(
    instances(
        min_n=3, max_n=8, objective_kinds=["cut", "facility_location"], values=weights(huge=True)
    ),
    st.sampled_from([1, 1, "0.9"]),
)
def test_odd_instances(instance, ratio):
    with at_once():
        proof = optimum_certificate(instance, ratio=ratio)
    assert verify(dumps(proof)).valid
    assert (
        instance.objective.value(proof["body"]["set"]) >= Fraction(ratio) * proof["body"]["bound"]
    )
    assert proof["body"]["bound"] >= enumerated(instance)


def test_steps_that_floats_cannot_refine_give_way_to_branching():
    rows = [[2**40 + 3, 2**40, 0, 1], [0, 2, 2**40, 2**40 + 1], [2**39, 0, 2**39 + 2, 0]]
    instance = fr.Instance(fr.FacilityLocation(rows), fr.UniformMatroid(4, 2))
    with at_once(), patch.object(Descent, "run"):
        found = fr.solve(instance, seconds=60, budget=fr.Budget(max_sets=10_000))
    assert (found.status, found.value) == ("optimal", enumerated(instance))


def test_exact_ties_pass_to_the_linear_program():
    """Either point of a far-flung pair is its median, so 2^30 sets are optimal."""
    rng = np.random.default_rng(0)
    points = np.repeat(10**9 * np.arange(30), 2) + rng.integers(10**7, size=60)
    distances = np.abs(points[:, None] - points)
    f = fr.FacilityLocation(distances.max() - distances)
    instance = fr.Instance(f, fr.UniformMatroid(60, 30))
    with at_once():
        proof = optimum_certificate(instance, budget=fr.Budget(max_sets=100_000))
    assert proof["body"]["bound"] == f.value(range(0, 60, 2))
    assert any("tangents" in step for step in proof["body"]["steps"] if isinstance(step, dict))
    assert verify(dumps(proof)).valid


def test_any_levels_and_prices_give_a_true_bound():
    instance, rng = dense("facility", "partition", 9), np.random.default_rng(0)
    state = state_of(instance)
    bound = lagrangian.Lagrangian(state, instance.objective)
    for element in range(9):
        node = node_of(state, element)
        depths, prices = (rng.uniform(-80, 80, size).astype(np.float32) for size in (9, 3))
        assert_above(instance, node, bound._majorant(node, Multipliers(depths, prices)))


@pytest.mark.parametrize("kind", ["cut", "dicut"])
def test_any_semidefinite_proposal_gives_a_true_bound(kind):
    instance = dense(kind, "partition", 9)
    state = state_of(instance)
    bound = semidefinite.Semidefinite(state, instance.objective)
    for element, factor in enumerate([1, 1, 1, 0.5, -1, 0, 1e25, np.nan]):
        node = node_of(state, element)
        program = bound._program(node)
        good = bound._solve(program, thoroughly=True)
        for wrong in (good._replace(z=factor * good.z), good._replace(t=factor * good.t)):
            assert_above(instance, node, bound._majorant(program, wrong))


def test_the_semidefinite_bound_of_a_pentagon():
    cycle = np.roll(np.eye(5), 1, axis=0)
    *_, last = iterates((2 * np.eye(5) - cycle - cycle.T) / 4, np.zeros((0, 5)), np.zeros(0))
    assert last.dual == pytest.approx(2.5 * (1 + np.cos(np.pi / 5)))


@pytest.mark.parametrize("matroid", MATROIDS)
def test_narrowing_fixes_exactly_the_elements_that_every_better_set_agrees_on(matroid):
    plain = dense("modular", matroid, 9)
    instance = fr.Instance(plain.objective, plain.matroid)
    f, state = instance.objective, state_of(instance)
    masks = sorted(feasible_masks(instance.all_constraints), key=f.scaled)
    state.offer(f.scaled(masks[-4]), masks[-4])
    better = [mask for mask in masks if f.scaled(mask) > state.best[0]]
    slopes = [f.scaled(1 << e) - f.scaled(0) for e in range(9)]
    root = Node(0, state.addable(0, full(9)), Ceiling(10**9, None))
    left = narrow(state, root, Majorant(f.scaled(0), slopes, Inequality(1, 0)))
    assert left.chosen == np.bitwise_and.reduce(better)
    assert left.chosen | state.addable(left.chosen, left.open) == np.bitwise_or.reduce(better)


@pytest.mark.parametrize("matroid", MATROIDS)
def test_swaps_end_where_no_feasible_swap_pays(matroid):
    instance = dense("facility", matroid, 16)
    state = state_of(instance)
    improve_by_swaps(state, Regrets(instance.objective), state.best[1], state.ground)
    value, mask = state.best
    assert instance.feasible(mask)
    for out in elements(mask):
        for moved in (mask ^ 1 << out | 1 << e for e in elements(state.ground ^ mask)):
            assert not instance.feasible(moved) or instance.objective.scaled(moved) <= value


@pytest.mark.parametrize("rank", [5, 40])
def test_medians_of_points_in_the_plane_take_little_work(rank):
    points = np.random.default_rng(0).random((120, 2))
    distances = np.rint(1000 * np.linalg.norm(points[:, None] - points, axis=2)).astype(int)
    fairness = fr.Fairness([e % 3 for e in range(120)], [rank // 2, 1, 0], [rank] * 3)
    f = fr.FacilityLocation(distances.max() - distances)
    instance = fr.Instance(f, fr.UniformMatroid(120, rank), fairness)
    assert verify(dumps(optimum_certificate(instance, budget=fr.Budget(max_sets=30_000)))).valid


def test_a_dense_cut_takes_little_work():
    rng = random.Random(0)
    f = fr.Cut(30, [(u, v, 1) for u, v in combinations(range(30), 2) if rng.random() < 0.5])
    assert fr.solve(fr.Instance(f), budget=fr.Budget(max_sets=40_000)).status == "optimal"


def test_facility_location_with_many_ties_under_a_graphic_matroid_takes_little_work():
    instance = dense("facility", "graphic", 64)
    proof = optimum_certificate(instance, budget=fr.Budget(max_sets=50_000))
    assert proof["body"]["bound"] == 1862
