"""Every algorithm runs on values that can only be added, scaled and compared."""

import random
from fractions import Fraction

import pytest

from fmsm_ref import Instance, MultilinearExtension, Objective, PartitionMatroid, UniformMatroid
from fmsm_ref.algorithms import (
    Decomposable,
    ExpectedFairness,
    MahabadiSarkarTarnawski,
    Oracles,
    Seeded,
    TwoPassAsPrinted,
    TwoPassMonotone,
    TwoPassRepaired,
    Uniform,
    all_algorithms,
)
from fmsm_ref.algorithms.algorithm import MONOTONE
from fmsm_ref.algorithms.backends import BY_DEFINITION, Backend, ExactOptimizer, SummedExtension
from fmsm_ref.algorithms.protocols import Point
from tests.algorithms.cases import some_instance


def _number(operand, values_allowed=True):
    if values_allowed and type(operand) is Opaque:
        return operand._hidden
    assert type(operand) in (int, Fraction), f"{operand!r} is outside the protocol"
    return operand


class Opaque:
    """A number with the operations of `Value` and no other."""

    __slots__ = ("_hidden",)
    __hash__ = None

    def __init__(self, number):
        self._hidden = number

    def __add__(self, other):
        return Opaque(self._hidden + _number(other))

    def __sub__(self, other):
        return Opaque(self._hidden - _number(other))

    def __rsub__(self, other):
        return Opaque(_number(other) - self._hidden)

    def __neg__(self):
        return Opaque(-self._hidden)

    def __mul__(self, factor):
        return Opaque(self._hidden * _number(factor, values_allowed=False))

    __radd__, __rmul__ = __add__, __mul__

    def __lt__(self, other):
        return self._hidden < _number(other)

    def __le__(self, other):
        return self._hidden <= _number(other)

    def __gt__(self, other):
        return self._hidden > _number(other)

    def __ge__(self, other):
        return self._hidden >= _number(other)

    def __bool__(self):
        raise AssertionError("a value was tested for truth")

    def __eq__(self, other):
        raise AssertionError("values were tested for equality")


class Wrapped(Objective):
    kind = "wrapped"

    def __init__(self, inner, wrap):
        self.n, self.denominator, self._inner, self._wrap = inner.n, 3, inner, wrap

    def scaled(self, mask):
        return self._wrap(self._inner.scaled(mask))


SHORT = {"steps": 4, "epsilon": Fraction(1, 4)}
VARIANTS = [
    *(each for each in all_algorithms().values() if "steps" not in each.parameters),
    ExpectedFairness(**SHORT),
    ExpectedFairness(**SHORT, rounding="pipage"),
    Decomposable(**SHORT),
    Decomposable(**SHORT, samples=2),
    all_algorithms()["welfare"].configured({"steps": "4"}),
    *(Uniform(solver=name, steps=4) for name in ("auto", "exact", "measured", "aided")),
    Uniform(branch="complement", steps=4),
    *(TwoPassMonotone(solver=name) for name in ("exact", "greedy", "local-ratio")),
    *(TwoPassAsPrinted(solver=name, beta="1/2") for name in ("exact", "local-ratio")),
    TwoPassRepaired(solver="exact", beta="1/2"),
    MahabadiSarkarTarnawski(solver="greedy"),
]


def test_the_variants_cover_the_catalogue():
    assert {each.name for each in VARIANTS} == set(all_algorithms())


@pytest.mark.parametrize("backend", [BY_DEFINITION, Backend(SummedExtension, ExactOptimizer)])
@pytest.mark.parametrize("algorithm", VARIANTS, ids=lambda each: each.name)
def test_opaque_values_give_the_set_that_numbers_give(algorithm, backend):
    uniform = isinstance(algorithm, Uniform)
    matroid = UniformMatroid(6, 3) if uniform else PartitionMatroid([0, 0, 1, 1, 2, 2], [1] * 3)
    for seed in range(4):
        monotone = MONOTONE in algorithm.assumptions or seed % 2
        plain = some_instance(random.Random(seed), matroid, monotone=monotone)
        answers = []
        for wrap in (int, Opaque):
            instance = Instance(Wrapped(plain.objective, wrap), matroid, plain.fairness)
            answers.append(algorithm.select(Oracles(instance, backend=backend), Seeded(seed)))
        assert answers[0] == answers[1]


def test_the_sum_over_all_sets_is_the_extension():
    f = some_instance(random.Random(0), UniformMatroid(5, 2)).objective
    x = Point(5, {0: 7, 1: 2, 3: 5, 4: 0}, 7)
    summed = SummedExtension(f)
    found = summed.value(x), tuple(summed.gradient(x))
    assert found == MultilinearExtension(f).value_and_gradient(x.vector())


@pytest.mark.parametrize("algorithm", all_algorithms().values(), ids=lambda each: each.name)
def test_each_docstring_gives_source_guarantee_and_cost(algorithm):
    for heading in ("Source:", "Guarantee:", "Cost:"):
        assert heading in type(algorithm).__doc__
