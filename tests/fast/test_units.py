"""What is accepted, and how close the bound is, does not depend on the unit of the data."""

import math

import numpy as np
import pytest

import fmsm_ref as fr
from fmsm_ref import fast

TWO = fr.UniformMatroid(7, 2)
POINTS = np.random.default_rng(0).random((7, 3))


@pytest.mark.parametrize("unit", [1e-9, 1, 1e6, 1e9, 1e13])
def test_a_gram_matrix_is_accepted_in_any_unit(unit):
    b = unit * np.arange(1, 8)[None, :]
    f = fast.LogDeterminant(b.T @ b)
    assert f.value([6]) == pytest.approx(math.log1p(49 * unit**2), rel=1e-12, abs=0)
    found = fast.solve_practical(f, TWO)
    assert f.value([6]) <= found.value <= found.upper_bound
    assert found.upper_bound >= math.log1p((36 + 49) * unit**2)
    assert f.value([6]) <= f.value(range(7)) < math.inf


@pytest.mark.parametrize("unit", [1e-20, 1, 1e20])
def test_an_indefinite_matrix_is_refused_in_any_unit(unit):
    with pytest.raises(fr.InputError, match="positive semidefinite"):
        fast.LogDeterminant(unit * np.array([[1, 1.000001], [1.000001, 1]]))


def test_a_gram_matrix_in_single_precision_is_accepted():
    single = POINTS.astype(np.float32)
    expected = np.linalg.slogdet(np.eye(7) + POINTS @ POINTS.T)[1]
    assert fast.LogDeterminant(single @ single.T).value(range(7)) == pytest.approx(expected, 1e-5)


@pytest.mark.parametrize(
    "kind",
    [
        fast.LogDeterminant,
        fast.FacilityLocation,
        fast.FeatureBased,
        fast.Cut,
        lambda k: fast.Modular(k[0]),
    ],
)
def test_the_gap_is_the_same_in_a_tiny_unit(kind):
    small, tiny = (fast.solve_practical(kind(u * POINTS @ POINTS.T), TWO) for u in (2**-20, 2**-70))
    assert tiny.set == small.set
    assert tiny.upper_bound / tiny.value == pytest.approx(small.upper_bound / small.value, 1e-4)
