"""The two passes: the known counterexample, the repair, the streams and the stack."""

import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmsm_ref import Fairness, Instance, solve
from fmsm_ref.algorithms import (
    TwoPassAsPrinted,
    TwoPassMonotone,
    TwoPassRepaired,
)
from fmsm_ref.algorithms.streaming.local_ratio import Stack
from fmsm_ref.audit.strategies import matroids
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.matroids.uniform import UniformMatroid
from fmsm_ref.model.objectives.cut import Cut
from fmsm_ref.model.objectives.modular import Modular
from tests.algorithms.cases import TRAP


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
