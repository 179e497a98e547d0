"""The checker's own two passes accept what the algorithms do wrong, and nothing else."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import permutations
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmsm_ref.algorithms import TwoPassAsPrinted
from fmsm_ref.audit.strategies import instances
from fmsm_ref.formats.certificates.envelope import counterexample
from fmsm_ref.formats.exact_json import dumps
from fmsm_ref.model.subsets import mask_of
from proofs_check.checker import verify
from proofs_check.checker.outcome import Work
from proofs_check.checker.reading import Field
from proofs_check.checker.two_pass import Run
from proofs_check.claims.two_pass.streams import streams
from proofs_check.claims.two_pass.value import trap

CUT = {"kind": "cut", "directed": True, "edges": [[2, 0, 1], [3, 1, 1]]}
TRAP = {
    "format": "fmsm/1",
    "n": 4,
    "objective": CUT,
    "matroid": {"kind": "partition", "block": [0, 1, 1, 0], "capacity": [1, 1]},
    "fairness": {"color": [0, 0, 0, 0], "lower": [2], "upper": [2]},
}
VALUE = {"instance": TRAP, "order": [0, 1, 2, 3], "beta": "1/2", "first_pass": [0, 1]}


def short(weights, entry):
    instance = {
        "format": "fmsm/1",
        "n": 2,
        "objective": {"kind": "modular", "weights": weights, "offset": 1},
        "matroid": {"kind": "uniform", "rank": 1},
        "fairness": {"color": [0, 1], "lower": [1, 0], "upper": [1, 1]},
    }
    run = {"instance": instance, "order": [0, 1], "beta": "1/2", "first_pass": [0]}
    return run | {"entry": entry, "output": [1]}


def replay(claim, witness):
    return verify(dumps(counterexample(claim, witness)))


def test_the_witness_of_the_claim_fails_under_both_readings_with_no_tie_in_either_pass():
    outcome = replay("two-pass-value", trap(3).witness())
    assert outcome.establishes == "statement"
    assert "the first pass's only set {0, 1}" in outcome.statement
    assert "at most 0 under both the pseudo-code and the prose" in outcome.statement
    assert "promises 1/2" in outcome.statement


def test_that_witness_also_defeats_the_local_search_of_the_theorem():
    case = trap(3)
    for order in permutations(range(5)):
        outputs = replace(case, order=order).outputs(TwoPassAsPrinted(beta=case.beta))
        assert outputs.expectation(case.instance.objective) == 0


def test_a_witness_that_needs_one_reading_or_one_tie_break_says_so():
    outcome = replay("two-pass-value", VALUE)
    assert (outcome.valid, outcome.establishes) == (True, "special-case")
    assert "at most 0 under every tie-break by the pseudo-code" in outcome.statement
    assert "at least 1 by the prose" in outcome.statement
    tied = replay("two-pass-value", trap(2).witness())
    assert tied.establishes == "special-case"
    assert "0 under one tie-break by the prose" in tied.statement


def test_a_first_pass_that_had_a_choice_is_not_called_the_only_one():
    outcome = verify(Path(__file__).with_name("two-pass-both-readings.json").read_bytes())
    assert "the first pass's set {0, 1}" in outcome.statement
    assert "at most 2 under both" in outcome.statement


@pytest.mark.parametrize(
    "change",
    [
        {"beta": "1/3"},
        {"beta": 1},
        {"order": [2, 3, 0, 1]},
        {"order": [0, 1, 1, 3]},
        {"order": [2, 3, 0, 1], "first_pass": [2, 3]},
        {"first_pass": [0]},
        {"instance": TRAP | {"matroid": {"kind": "free"}}},
        {"instance": TRAP | {"objective": CUT | {"edges": []}}},
    ],
)
def test_an_altered_value_witness_is_false(change):
    assert replay("two-pass-value", VALUE | change).status == "false"


@pytest.mark.parametrize(("weight", "entry"), [(0, "monotone"), (-1, "non-monotone")])
def test_both_entries_of_the_table_can_lose_a_colour(weight, entry):
    assert replay("summary-lower-bounds", short([weight, 1], entry)).valid


@pytest.mark.parametrize(
    "witness",
    [
        short([2, 1], "monotone"),
        short([2, 1], "monotone") | {"output": [0]},
        short([-1, 1], "monotone"),
        short([0, 1], "non-monotone"),
        short([0, 1], "monotone") | {"beta": "1/3"},
        short([-1, 1], "non-monotone") | {"beta": 0},
    ],
)
def test_an_altered_table_witness_is_false(witness):
    assert replay("summary-lower-bounds", witness).status == "false"


def test_the_monotone_halves_are_even_and_the_better_ending_wins():
    def halves(weights, output):
        instance = {
            "format": "fmsm/1",
            "n": 6,
            "objective": {"kind": "modular", "weights": weights},
            "matroid": {"kind": "partition", "block": [0, 1, 2] * 2, "capacity": [1] * 3},
            "fairness": {"color": [0, 0, 0, 1, 1, 1], "lower": [3, 0], "upper": [3, 3]},
        }
        run = {"instance": instance, "order": [*range(6)], "beta": "1/2", "first_pass": [0, 1, 2]}
        return replay("summary-lower-bounds", run | {"entry": "monotone", "output": output})

    assert halves([0, 0, 0, 1, 1, 1], [0, 4, 5]).statement.endswith("promises at least 3/2")
    assert "cannot return {0, 4, 5}" in halves([0, 0, 0, 3, 1, 1], [0, 4, 5]).statement
    assert "cannot return {3, 4, 5}" in halves([0, 0, 0, 1, 1, 1], [3, 4, 5]).statement
    assert "meets the lower bounds" in halves([0, 0, 0, 0, 0, 1], [0, 1, 5]).statement
    assert "meets the lower bounds" in halves([1, 1, 0, 0, 0, 1], [0, 1, 5]).statement


def test_an_even_lower_bound_keeps_its_half():
    witness = VALUE | {"entry": "monotone", "output": [2, 3]}
    witness["instance"] = TRAP | {
        "objective": {"kind": "modular", "weights": [0, 0, 1, 1]},
        "fairness": {"color": [0, 0, 1, 1], "lower": [2, 0], "upper": [2, 2]},
    }
    assert "cannot return" in replay("summary-lower-bounds", witness).statement


@given(streams(instances(min_n=3, max_n=5), st.just(Fraction(1)), st.just(Fraction(1, 2))))
def test_every_output_of_the_algorithm_is_one_that_the_checker_derives(case):
    run = Run(Field(json.loads(dumps(case.witness())), ""), Work())
    derived = {mask_of(end) for one, _ in run.draws() for end in run.endings(one)}
    outputs = case.outputs(TwoPassAsPrinted(solver="exact", beta=case.beta))
    assert {mask for mask, _ in outputs.terms} <= derived


def test_the_bound_and_the_mean_are_exact():
    def statement(offset):
        constant = {"kind": "modular", "weights": [0] * 4, "offset": offset}
        objective = {"kind": "sum", "terms": [CUT, constant]}
        return replay("two-pass-value", VALUE | {"instance": TRAP | {"objective": objective}})

    assert "at most 1/2 under every" in statement("1/2").statement
    assert statement("2/3").statement.endswith("at least 2/3, and the bound is 2/3")
