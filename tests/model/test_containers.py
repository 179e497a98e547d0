"""The same data builds the same thing in any container, and what has two readings says so."""

import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

import fmsm_ref as fr

pytestmark = pytest.mark.filterwarnings("error::fmsm_ref.InputWarning")

SPARSE = [sparse.csr_array, sparse.coo_array, sparse.lil_array, sparse.dok_array]
SPARSE += [sparse.csr_matrix, sparse.csc_matrix, sparse.dok_matrix]
SHAPED = [*SPARSE, np.asarray, np.asfortranarray, pd.DataFrame, np.ma.array]
SHAPED += [lambda m: sparse.csr_matrix(m).todense(), lambda m: pd.DataFrame(m).convert_dtypes()]
MATRICES = [*SHAPED, np.ndarray.tolist, list]
VECTORS = [np.asarray, pd.Series, np.ndarray.tolist, tuple, iter, pd.Index]
INCIDENCE = [[1, 0, 0, 0], [0, 1, 1, 1], [0, 0, 0, 1]]

few = settings(max_examples=15)
shapes = st.tuples(st.integers(1, 4), st.integers(1, 4))
incidences = arrays(bool, shapes)
quarters = arrays(np.int64, shapes, elements=st.integers(0, 9))


def lists_of(matrix):
    return [np.flatnonzero(row).tolist() for row in matrix]


@few
@given(incidences)
def test_an_incidence_matrix_in_any_container(matrix):
    sets, weights = lists_of(matrix), range(1, matrix.shape[1] + 1)
    for wrap in MATRICES:
        assert fr.Coverage(wrap(matrix), weights) == fr.Coverage(sets, weights)
        assert fr.TransversalMatroid(wrap(matrix)) == fr.TransversalMatroid(sets)
        for dtype in (bool, np.uint8, float):
            given = wrap(matrix.astype(dtype))
            assert fr.Coverage.from_matrix(given, weights) == fr.Coverage(sets, weights)
            assert fr.TransversalMatroid.from_matrix(given) == fr.TransversalMatroid(sets)


@few
@given(quarters, st.sampled_from([(1, np.int8), (1, np.float32), (4, float), (10, np.float32)]))
def test_a_matrix_of_numbers_in_any_container(numerators, form):
    exact = [[Fraction(int(entry), form[0]) for entry in row] for row in numerators]
    matrix = np.array(exact, form[1])
    # These two widen a float32 to a float that prints otherwise.
    skipped = (np.ndarray.tolist, SHAPED[-1]) if form == (10, np.float32) else ()
    for wrap in (wrap for wrap in MATRICES if wrap not in skipped):
        assert fr.FacilityLocation(wrap(matrix)) == fr.FacilityLocation(exact)
        assert fr.LinearMatroid.from_matrix(wrap(matrix.T)) == fr.LinearMatroid(exact)


@few
@given(quarters)
def test_an_adjacency_matrix_in_any_container(numbers):
    n = min(numbers.shape)
    upper = np.triu(numbers[:n, :n], 1)
    edges = [(u, v, int(upper[u, v])) for u, v in zip(*upper.nonzero(), strict=True)]
    for wrap in MATRICES:
        assert fr.Cut.from_matrix(wrap(upper), directed=True) == fr.Cut(n, edges, directed=True)
        assert fr.Cut.from_matrix(wrap(upper + upper.T)) == fr.Cut(n, edges)
        forests = fr.GraphicMatroid.from_matrix(wrap(upper + upper.T > 0))
        assert forests == fr.GraphicMatroid(edge[:2] for edge in edges)


@few
@given(arrays(np.int64, 4, elements=st.integers(0, 3)))
def test_a_vector_in_any_container(numbers):
    def built(wrap):
        return (
            fr.Modular(wrap(numbers / 4)),
            fr.BudgetAdditive(wrap(numbers), numbers[0]),
            fr.Coverage([[0, 3], [1]], wrap(numbers)),
            fr.Table(wrap(np.repeat(numbers[:2], 2))),
            fr.PartitionMatroid(wrap(numbers), wrap(numbers)),
            fr.Fairness(wrap(numbers), wrap(numbers), wrap(numbers + 1)),
            fr.LaminarMatroid(4, [(wrap(numbers > 1), 1)]),
            fr.MultilinearExtension(fr.Modular([1, 2, 3, 4])).value(wrap(numbers / 4)),
            fr.Modular([1, 2, 4, 8]).value(wrap(numbers > 1)),
        )

    expected = built(np.ndarray.tolist)
    assert expected[-1] == sum(2**i for i in range(4) if numbers[i] > 1)
    assert all(built(wrap) == expected for wrap in VECTORS)


@pytest.mark.parametrize("wrap", [np.array, pd.DataFrame, lambda m: np.array(m, float)])
def test_a_dense_array_of_zeros_and_ones_is_refused_with_the_constructor_to_use(wrap):
    for cls in (fr.Coverage, fr.TransversalMatroid):
        with pytest.raises(fr.InputError, match=f"{cls.__name__}.from_matrix"):
            cls(wrap(INCIDENCE))


@pytest.mark.parametrize("wrap", SPARSE)
def test_a_sparse_matrix_is_an_incidence_matrix(wrap):
    f = fr.Coverage(wrap(np.array(INCIDENCE)))
    assert fr.solve(fr.Instance(f, fr.UniformMatroid(3, 1))).value == 3


TRIANGLE = [[0, 1, 1], [1, 0, 1], [1, 1, 0]]
FILE = {"format": "fmsm/1", "n": 3, "objective": {"kind": "coverage", "covers": INCIDENCE}}
TWO_READINGS = [
    ("Coverage.from_matrix", lambda: fr.Coverage(INCIDENCE)),
    ("Coverage.from_matrix", lambda: fr.instance_from_json(FILE)),
    ("Coverage.from_matrix", lambda: fr.Coverage(np.array([[0, 1], [0, 1]]))),
    ("Coverage.from_matrix", lambda: fr.Coverage(np.array([[0, 0, 2], [3, 0, 1]]))),
    ("Cut.from_matrix", lambda: fr.Cut(3, TRIANGLE)),
    ("Cut.from_matrix", lambda: fr.Cut(3, np.triu(TRIANGLE))),
    ("GraphicMatroid.from_matrix", lambda: fr.GraphicMatroid(np.array([[0, 1], [1, 0]]))),
    ("LinearMatroid.from_matrix", lambda: fr.LinearMatroid(np.array([[1, 1], [0, 0]]))),
    ("booleans", lambda: fr.BasesMatroid(2, [[1, 0], [0, 1]])),
    ("sort_index", lambda: fr.Modular(pd.Series([5, 7], index=[1, 0]))),
    ("sort_index", lambda: fr.FacilityLocation(pd.DataFrame([[5, 7]], columns=[1, 0]))),
]


@pytest.mark.parametrize(("remedy", "build"), TWO_READINGS)
def test_input_with_two_readings_is_warned_of_at_the_users_line(remedy, build):
    with pytest.warns(fr.InputWarning, match=remedy) as caught:
        build()
    assert {warning.filename for warning in caught} == {__file__}


def test_plain_lists_of_items_and_edges_pass_in_silence():
    for covers in ([[0, 1], [2, 3], [0, 1]], [[0], [1]], [[0, 1], [0, 1]], [[1, 0], [1]]):
        assert fr.Coverage(covers).covers == tuple(tuple(sorted(row)) for row in covers)
    assert fr.Coverage(np.array([[0, 1], [3, 2]])).value([0, 1]) == 4
    expected = fr.Cut(3, [(0, 1, "1/2"), (1, 2, 2)])
    frame = pd.DataFrame({"u": [0, 1], "v": [1, 2], "weight": [0.5, 2]})
    assert fr.Cut(3, frame) == fr.Cut(3, frame.to_numpy()) == expected
    assert fr.BasesMatroid(2, np.eye(2, dtype=bool)) == fr.BasesMatroid(2, [[0], [1]])


def test_a_frame_keeps_its_large_integers_beside_floats():
    frame = pd.DataFrame({"a": [2**60 + 1], "b": [0.5]})
    assert fr.FacilityLocation(frame).similarity == ((2**60 + 1, Fraction(1, 2)),)


REFUSED = [
    ("Cut.from_matrix", lambda: fr.Cut(3, sparse.csr_array(np.array(TRIANGLE)))),
    ("Cut.from_matrix", lambda: fr.Cut(4, np.ones((4, 4), int))),
    ("symmetric", lambda: fr.Cut.from_matrix(np.triu(TRIANGLE))),
    ("square", lambda: fr.Cut.from_matrix(INCIDENCE)),
    ("same length", lambda: fr.Coverage.from_matrix([[0], [1, 2]])),
    (r"matrix\[0\]\[1\]: expected 0, 1", lambda: fr.Coverage.from_matrix([[1, 0.5]])),
    ("negative", lambda: fr.Coverage.from_matrix([[-1]])),
    ("finite", lambda: fr.Coverage.from_matrix(np.array([[np.nan]]))),
    ("missing", lambda: fr.Coverage.from_matrix([[1], [pd.NA]])),
    ("weights: expected 4 entries", lambda: fr.Coverage(np.array(INCIDENCE, bool), [1] * 5)),
    (r"similarity\[0\]\[1\]", lambda: fr.FacilityLocation(np.array([[1, -1]]))),
    (r"similarity\[0\]\[0\]", lambda: fr.FacilityLocation(np.array([[np.nan]]))),
    ("past the limit", lambda: fr.FacilityLocation(sparse.eye_array(50_000))),
    ("masked", lambda: fr.Modular(np.ma.array([1, 2], mask=[False, True]))),
    ("expected an array", lambda: fr.Modular(np.array(3))),
    ("not a 0 or 1 for each", lambda: fr.Modular([1, 2, 3]).value([1, 0, 1])),
    ("expected an integer", lambda: fr.Modular([1, 2, 3]).value([True, False])),
    ("column for each of 3", lambda: fr.BasesMatroid(3, np.eye(2, dtype=bool))),
    (r"terms\[0\]: expected Objective", lambda: fr.Sum([len])),
    ("expected Matroid", lambda: fr.MatroidRank(3)),
    ("expected 2 entries", lambda: fr.Combination(3, np.eye(3))),
]


@pytest.mark.parametrize(("cause", "build"), REFUSED)
def test_what_has_no_plain_reading_is_refused(cause, build):
    with pytest.raises(fr.InputError, match=cause):
        build()


def test_a_file_lists_indices_and_never_booleans():
    with pytest.raises(fr.InputError, match=r"covers\[0\]\[0\]: expected an integer"):
        fr.instance_from_json(FILE | {"objective": {"kind": "coverage", "covers": [[True]] * 3}})


@pytest.mark.parametrize("part", [{"matroid": {"kind": "knapsack"}}, {"knapsack": [1, 2, 3]}])
def test_a_knapsack_is_no_matroid(part):
    with pytest.raises(fr.InputError, match="no matroid, but a further constraint"):
        fr.instance_from_json(FILE | part)


def test_near_ties_are_decided_from_many_threads_and_the_precision_is_left_alone():
    real, before = fr.parse_real("1-1/e"), flint.ctx.prec
    below = real.bounds(3000)[0]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as threads:
            assert all(threads.map(lambda _: real > below, range(600)))
    finally:
        sys.setswitchinterval(interval)
    assert flint.ctx.prec == before
