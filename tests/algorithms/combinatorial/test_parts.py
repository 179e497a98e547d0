"""The inner solvers' own inequalities, the streams, the refusals and the known counterexample."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from fmsm_ref import Fairness, Instance, fair_welfare, perfect_matching, solve
from fmsm_ref.algorithms import (
    MahabadiSarkarTarnawski,
    OnePass,
    TwoPassAsPrinted,
    TwoPassMonotone,
    TwoPassRepaired,
    Uniform,
    Welfare,
    all_algorithms,
)
from fmsm_ref.algorithms.chance import outcomes
from fmsm_ref.algorithms.mahabadi_sarkar_tarnawski import exchange_paths
from fmsm_ref.algorithms.streaming.local_ratio import Stack
from fmsm_ref.algorithms.subroutines.backups import interval_sample
from fmsm_ref.algorithms.subroutines.local_search import LocalSearch
from fmsm_ref.algorithms.subroutines.one_matroid import AidedGreedy
from fmsm_ref.audit.strategies import instances, matroids, points
from fmsm_ref.examples import load_example
from fmsm_ref.model.budget import Budget
from fmsm_ref.model.errors import AssumptionError, InputError, UndecidedError
from fmsm_ref.model.matroids.partition import PartitionMatroid
from fmsm_ref.model.matroids.uniform import UniformMatroid
from fmsm_ref.model.objectives.cut import Cut
from fmsm_ref.model.objectives.modular import Modular
from fmsm_ref.model.subsets import elements, full

TRAP = Instance(
    Cut(4, [(2, 0, 1), (3, 1, 1)], True),
    PartitionMatroid([0, 1, 1, 0], [1, 1]),
    Fairness([0] * 4, [2], [2]),
)
SIX = {"min_n": 6, "max_n": 6}


def test_the_printed_algorithm_is_worth_nothing_on_the_known_instance():
    distribution = TwoPassAsPrinted(solver="exact", beta="1/2").distribution(TRAP)
    assert (distribution.expectation(TRAP.objective), solve(TRAP).value) == (0, 2)


def _factor(lower, beta):
    f = Cut(lower + 1, [(0, 1, 1)], True)
    instance = Instance(f, None, Fairness([0] * f.n, [lower], [lower]))
    return TwoPassRepaired(solver="exact", beta=beta).guarantee(instance).ratio.exact


def test_the_repair_is_never_worse_than_fixed_halves_and_is_positive_at_one_half():
    for lower in range(3, 25):
        for beta in (Fraction(1, 10), Fraction(1, 4), Fraction(2, 5), Fraction(1, 2)):
            halves = (1 - Fraction(math.floor(beta * lower), lower // 2)) / 2
            assert _factor(lower, beta) >= halves
        assert _factor(lower, "1/2") >= Fraction(1, 12)
    assert _factor(2, "1/2") == 0


def test_the_repair_reaches_the_printed_factor_up_to_one_ninth():
    for lower in range(1, 40):
        for beta in (Fraction(1, 20), Fraction(1, 10), Fraction(1, 9)):
            assert _factor(lower, beta) >= (1 - beta) / 2
    assert _factor(8, "1/8") < Fraction(7, 16)


@given(instances(**SIX, max_colors=0), matroids(**SIX), st.integers(1, 2))
def test_local_search_stops_only_at_a_local_optimum(instance, second, p):
    f, first = instance.objective, instance.matroid
    found = LocalSearch(f.scaled, first, second, p, Budget()).optimum(full(6), start=0)
    common = [m for m in range(64) if first.independent(m) and second.independent(m)]
    assert found in common
    for other in common:
        if (other & ~found).bit_count() <= p and (found & ~other).bit_count() <= 2 * p:
            assert f.at(other) <= f.at(found)
        union, meet = f.at(found | other), f.at(found & other)
        assert (2 * p + 1) * f.at(found) >= p * union + (p + 1) * meet


@given(matroids(min_n=9, max_n=9), matroids(min_n=9, max_n=9), st.sampled_from([0, 1]), st.data())
def test_the_kernel_pays_for_every_gain_even_when_pruned(first, second, delta, data):
    growth = data.draw(st.lists(st.integers(1, 9), min_size=9, max_size=9))
    f = Modular([math.prod(growth[: e + 1]) for e in range(9)])
    stack, pushed = (
        Stack(f.scaled, first, second, Fraction(17, 10), Fraction(delta), first.rank()),
        0,
    )
    for element in range(9):
        if entry := stack.appraise(element):
            stack.push(entry)
            pushed += entry.gain
    kernel = stack.kernel()
    assert first.independent(kernel)
    assert second.independent(kernel)
    assert (1 + delta) * f.at(kernel) >= pushed


@given(points(5))
def test_interval_sampling_has_the_marginals_and_rounds_every_run(x):
    found = outcomes(lambda chance: interval_sample(chance, [*map(Fraction, x)], range(5)))
    assert [sum(p for m, p in found.items() if m >> e & 1) for e in range(5)] == list(x)
    for start, stop in combinations(range(6), 2):
        for mask in found:
            assert abs((mask & full(stop) & ~full(start)).bit_count() - sum(x[start:stop])) < 1


def test_the_aided_constant_holds_for_every_allowed_number_of_steps():
    # F(x) ≥ a·OPT − b·f(Z ∪ O) − c·f(Z ∩ O), and f(Z) is at least the last term and their mean.
    ratios = []
    for steps in range(1, AidedGreedy.MAX_STEPS + 1):
        q, switch = 1 - Fraction(1, steps), round(Fraction(372, 1000) * steps)
        c = q ** (steps - switch) - q**steps
        a = c + Fraction(steps - switch, steps) * q ** (steps - 1 - switch)
        b = a - q ** (steps - 1)
        ratios.append(a / (1 + b + max(b, c)))
    assert AidedGreedy.alpha <= min(ratios) < Fraction(387, 1000)


@given(st.lists(st.tuples(*[st.integers(0, 3)] * 2, st.booleans()), min_size=6, max_size=14))
def test_any_choice_of_exchange_paths_stays_between_the_two_sets(rows):
    color, block, held = zip(*rows, strict=True)
    colors, blocks = (Fairness(labels, [0] * 4, [14] * 4) for labels in (color, block))
    valuable = sum(bit << e for e, bit in enumerate(held))
    fair = full(len(rows)) ^ valuable
    paths = exchange_paths(block, colors, valuable, fair)
    for choice in range(1 << len(paths)):
        moved = valuable ^ sum(paths[i] for i in elements(choice))
        for side in (colors, blocks):
            for count, *ends in zip(*map(side.counts, (moved, valuable, fair)), strict=True):
                assert min(ends) <= count <= max(ends)
    assert all(map(int.__ge__, colors.counts(moved), colors.counts(fair)))


class Counting:
    def __init__(self, n):
        self.n, self.passes = n, 0

    def __iter__(self):
        self.passes += 1
        return iter(range(self.n))


def test_the_stream_is_read_twice_and_pruning_bounds_the_peak():
    instance = Instance(Modular([5**e for e in range(200)]), UniformMatroid(200, 2))
    stream = Counting(200)
    pruned = TwoPassMonotone(solver="local-ratio").reading(stream).run(instance)
    whole = TwoPassMonotone(solver="local-ratio", delta=0).run(instance)
    assert stream.passes == 2
    assert pruned.notes["peak_stored"] < 10
    assert whole.notes["peak_stored"] == 200
    assert pruned.set == whole.set == (198, 199)


@pytest.mark.parametrize(
    ("stream", "cause"),
    [
        (iter(range(4)), "read twice"),
        ([0, 1, 1, 2, 3], "comes twice"),
        ([0, 1, 2], "without element 3"),
        ([0, 1, 2, 4], r"stream\[3\]"),
        (7, "iterable"),
    ],
)
def test_a_bad_stream_is_refused(stream, cause):
    with pytest.raises(InputError, match=cause):
        TwoPassRepaired().reading(stream).run(TRAP)


@pytest.mark.parametrize(
    "algorithm",
    [TwoPassMonotone(), TwoPassRepaired(solver="greedy"), OnePass(), MahabadiSarkarTarnawski()],
)
def test_a_cut_is_refused_where_monotone_is_assumed(algorithm):
    with pytest.raises(AssumptionError, match="monotone"):
        algorithm.run(TRAP)


@pytest.mark.parametrize(
    ("algorithm", "name", "value"),
    [
        (Uniform(), "solver", "0.401"),
        (Uniform(), "branch", "both"),
        (TwoPassRepaired(), "beta", "0.6"),
        (TwoPassMonotone(), "p", "0"),
        (OnePass(), "epsilon", "-1"),
    ],
)
def test_a_bad_parameter_is_named(algorithm, name, value):
    with pytest.raises(InputError, match=f"^{name}: "):
        algorithm.configured({name: value})


COMBINATORIAL = [
    each
    for each in all_algorithms().values()
    if not each.__module__.endswith(("relax_and_round", "fast.algorithm"))
]


@pytest.mark.parametrize("algorithm", COMBINATORIAL, ids=lambda each: each.name)
def test_karate(algorithm):
    instance = load_example("karate")
    if isinstance(algorithm, Uniform | MahabadiSarkarTarnawski):
        with pytest.raises(AssumptionError, match="it is laminar"):
            algorithm.run(instance)
        instance = Instance(instance.objective, UniformMatroid(34, 5), instance.fairness)
    result = algorithm.run(instance)
    assert instance.matroid.is_independent(result.set)
    assert result.calls.independence > 0
    if result.guarantee.ratio is not None:
        assert result.guarantee.bound(solve(instance).value) <= result.value


@pytest.mark.parametrize("algorithm", [OnePass(), TwoPassMonotone()])
def test_exponential_work_stops_at_the_budget(algorithm):
    with pytest.raises(UndecidedError, match="max-sets"):
        algorithm.run(load_example("karate"), budget=Budget(max_sets=50))


@pytest.mark.parametrize("algorithm", all_algorithms().values(), ids=lambda each: each.name)
def test_a_time_limit_stops_the_run_and_the_distribution(algorithm):
    instance = Instance(
        Modular([3, 1, 2]), PartitionMatroid([0] * 3, [1]), Fairness([0] * 3, [1], [1])
    )
    if isinstance(algorithm, Uniform):
        instance = Instance(instance.objective, UniformMatroid(3, 1), instance.fairness)
    for work in (algorithm.run, algorithm.distribution):
        with pytest.raises(UndecidedError, match="time limit of 0 s"):
            work(instance, seconds=0)
    assert algorithm.run(instance, seconds=math.inf) == algorithm.run(instance)


@pytest.mark.parametrize(("lower", "branch"), [(2, "backup"), (9, "complement")])
def test_the_certified_solver_meets_the_papers_constant_past_the_sizes_it_enumerates(lower, branch):
    arcs = [(u, (u * step + 1) % 24, u % 5 + 1) for u in range(24) for step in (2, 5, 7)]
    fairness = Fairness([0, 1] * 12, [lower] * 2, [lower + 2] * 2)
    instance = Instance(Cut(24, arcs, directed=True), UniformMatroid(24, 2 * lower + 4), fairness)
    result = Uniform(solver="certified").run(instance)
    r = min(Fraction(lower, 12), 1 - Fraction(lower + 2, 12))
    assert (result.notes["branch"], result.feasible) == (branch, True)
    assert (result.guarantee.ratio.exact, result.guarantee.error) == (
        Fraction("0.401") * (1 - r),
        0,
    )


def test_a_result_has_a_short_repr():
    f = Modular([Fraction(1, 3**200)] * 500)
    result = all_algorithms()["fair-reservoir"].run(
        Instance(f, None, Fairness([0] * 500, [400], [400]))
    )
    assert len(repr(result)) < 130
    assert "fair-reservoir" in repr(result)


def test_a_parameter_is_not_given_twice_under_two_spellings():
    @dataclass(frozen=True)
    class Sized(OnePass):
        batch_size: int = 1

    with pytest.raises(InputError, match="batch_size is given twice"):
        Sized().configured({"batch-size": "2", "batch_size": "3"})


def test_welfare_takes_any_container_of_objectives_and_nothing_else():
    utilities, bounds = [Modular([1, 2]), Modular([3, 1])], ([0, 1], [1, 1], [1, 1])
    expected = fair_welfare(utilities, *bounds)
    assert fair_welfare(np.array(utilities), *bounds) == expected
    assert fair_welfare(iter(utilities), *bounds) == expected
    assert Welfare().allocate(iter(utilities), *bounds) == ((1,), (0,))
    one_each = {"north": 1, "south": 1}
    assert Welfare().allocate(utilities, ["south", "north"], one_each, one_each) == ((1,), (0,))
    with pytest.raises(InputError, match="color: expected 2 entries, got 1"):
        fair_welfare(utilities, [0], [1], [1])
    with pytest.raises(InputError, match=r"utilities\[0\]: expected Objective"):
        fair_welfare(np.array([[1, 2], [3, 1]]), *bounds)


@pytest.mark.parametrize("family", [sparse.csr_array, sparse.csr_matrix])
def test_a_sparse_matrix_is_not_read_as_a_list_of_edges(family):
    matrix, f = family([[1, 0], [0, 1]]), Modular([1, 2])
    with pytest.raises(InputError, match="nonzero"):
        perfect_matching(matrix, f)
    edges = zip(*matrix.nonzero(), strict=True)
    assert perfect_matching(edges, f) == perfect_matching([(0, 0), (1, 1)], f)
