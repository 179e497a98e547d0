"""The steps that a check takes. Were they to grow, a stored proof could become undecided."""

import json
from contextlib import suppress
from pathlib import Path

import pytest

from proofs_check.checker import verify
from proofs_check.checker.instance import Instance
from proofs_check.checker.outcome import MAX_WORK, Rejected, Work
from proofs_check.checker.reading import parse
from proofs_check.checker.refutations.streaming import two_pass_value
from proofs_check.checker.refutations.structures import extendable_classes, partition_classes
from tests.proofs_check.checker.test_instances import BASE, f, laminar, m

SAMPLES = Path(__file__).parents[2] / "samples"
STEPS = json.loads(Path(__file__).with_name("steps.json").read_text())
KINDS = {
    "coverage": f("coverage", covers=[[0, 1], [1], [2]]),
    "facility_location": f("facility_location", similarity=[[1, 2, 3]] * 2),
    "matroid_rank": f("matroid_rank", matroid={"kind": "free"}),
    "table": f("table", values=[0] * 8),
    "laminar": laminar([0, 1], [0, 1, 2]),
    "graphic": m("graphic", edges=[[0, 1], [1, 2], [0, 2]]),
    "linear": m("linear", columns=[[1, 0], [0, 1], [1, 1]]),
    "transversal": m("transversal", neighbors=[[0, 1], [0, 1], [0]]),
    "bases": m("bases", bases=[[0, 1], [0, 2], [1, 2]]),
}


def steps_of(kind):
    work = Work()
    instance = Instance(parse(json.dumps(BASE | KINDS[kind])), work)
    max(map(instance.f, instance.feasible_sets()))
    return MAX_WORK - work.left


@pytest.mark.parametrize("kind", KINDS)
def test_the_steps_of_brute_force_on_each_kind(kind):
    assert steps_of(kind) == STEPS[kind]


@pytest.mark.parametrize("name", sorted(STEPS.keys() - KINDS.keys()))
def test_a_stored_certificate_is_undecided_one_step_short(name):
    content = (SAMPLES / f"{name}.json").read_bytes()
    assert verify(content, max_work=STEPS[name]).valid
    short = verify(content, max_work=STEPS[name] - 1)
    assert (short.status, f"limit of {STEPS[name] - 1} " in short.statement) == ("undecided", True)


@pytest.mark.parametrize(
    ("refutation", "more", "steps"),
    [
        (partition_classes, {}, 384),
        (extendable_classes, {}, 531),
        (two_pass_value, {"order": [0, 1, 2, 3], "beta": "1/3", "first_pass": [0, 1, 2]}, 2692),
    ],
    ids=["blocks", "colours", "draws"],
)
def test_steps_that_grow_as_a_square(refutation, more, steps):
    fairness = {"color": [0, 0, 0, 1], "lower": [3, 0], "upper": [3, 1]}
    blocks = m("partition", block=[0, 0, 0, 1], capacity=[3, 1])
    witness, work = {"instance": BASE | blocks | {"n": 4, "fairness": fairness}} | more, Work()
    with suppress(Rejected):
        refutation(parse(json.dumps(witness)), work)
    assert MAX_WORK - work.left == steps
