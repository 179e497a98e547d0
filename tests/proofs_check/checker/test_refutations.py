"""What the checker says of each stored proof, and why it rejects each near miss."""

import json
from pathlib import Path

import pytest

from fmsm_ref.formats.exact_json import dumps
from fmsm_ref.formats.instance_writer import instance_to_json
from fmsm_ref.model.families import integrality_gap
from proofs_check.checker import verify
from proofs_check.checker.refutations import probabilities

SAMPLES = Path(__file__).resolve().parents[2] / "samples"
STATEMENTS = json.loads(Path(__file__).with_name("statements.json").read_text(encoding="utf-8"))


def replay(kind, body):
    return verify(json.dumps({"format": "fmsm-certificate/1", "kind": kind, "body": body}))


def stored(name):
    return json.loads((SAMPLES / f"{name}.json").read_text())["body"]


@pytest.mark.parametrize("name", STATEMENTS)
def test_a_reader_is_told_what_was_shown_and_what_was_cited(name):
    outcome = verify((SAMPLES / f"{name}.json").read_bytes())
    assert [outcome.statement, *outcome.lemmas] == STATEMENTS[name]


def on(matroid, color, lower, upper, **more):
    objective = {"kind": "modular", "weights": [1] * len(color)}
    fairness = {"color": color, "lower": lower, "upper": upper}
    fields = {"objective": objective, "matroid": matroid, "fairness": fairness}
    return {"instance": {"format": "fmsm/1", "n": len(color), **fields}, **more}


def path(s, **change):
    instance = instance_to_json(integrality_gap(1, s)) | change
    return json.loads(dumps({"t": 1, "s": s, "instance": instance}))


NONE, ONE, TWO, THREE = ({"kind": "uniform", "rank": rank} for rank in range(4))
BLOCKS = {"kind": "partition", "block": [0, 0, 1, 1], "capacity": [1, 1]}
OUTSIDE = "the instance is not in the gap family"
LOWER = "the probability is not shown to be below the claimed one"
NEAR_MISSES = {
    "matroid-axioms": [
        ({"n": 2, "family": [[], [0], [1]]}, "the family obeys the usual exchange axiom"),
        ({"n": 3, "family": [[], [0], [1], [2], [0, 1]]}, "the printed axiom fails"),
        ({"n": 3, "family": [[0], [0, 1, 2]]}, "the family is not down-closed"),
    ],
    "partition-classes": [
        (on(BLOCKS, [0] * 4, [0], [4]), "no two elements of different groups are equivalent"),
        (on(ONE, [0, 0], [0], [2]), "the claim is about a partition matroid"),
    ],
    "extendable-classes": [
        (
            on(TWO, [0, 0, 1, 1], [1, 1], [1, 1]),
            "no two elements of different groups are equivalent",
        ),
        (on(TWO, [0, 1], [0, 0], [0, 0]), "no feasible set has k elements"),
        (on(BLOCKS, [0, 1, 2, 2], [0] * 3, [1, 1, 0]), "no feasible set has k elements"),
        (on(NONE, [0, 1], [0, 0], [1, 1]), "the claim is about a positive k"),
    ],
    "quarter-ratio-cases": [
        (on(TWO, [0, 0], [1], [2]), "0 lies in P_F or in its complement"),
        (on(ONE, [0, 0], [0], [2]), "0 lies in P_F or in its complement"),
        (on(ONE, [0, 0], [1], [1]), "some u_c is not |V_c|"),
        (on(ONE, [0, 0], [2], [2]), "no set is feasible"),
    ],
    "proportional-bounds": [
        (on(ONE, [0, 0], [1], [1]), "r is not shown to be above the bound"),
        (on(TWO, [0] * 3, [2], [2]), "r is not shown to be above the bound"),
        (on(ONE, [0, 1], [1, 0], [1, 0]), "a lower bound is above its proportional share"),
        (on(TWO, [0, 0], [1, 0], [1, 0]), "a colour or P_F is empty"),
        (on(ONE, [0, 0], [2], [2]), "a colour or P_F is empty"),
        (on(BLOCKS, [0] * 4, [1], [1]), "the claim is about a uniform matroid"),
        (on(ONE, [], [], []), "a colour or P_F is empty"),
    ],
    "matching-min-norm": [
        (on(TWO, [0, 1, 0], [2, 0], [2, 0], t=2, s=1), "only t = 1 is replayed"),
        (on(TWO, [0], [1], [1], t=1, s=0), "this is not a path of 2s + 1 edges"),
        (on(TWO, [0, 1], [1, 0], [1, 0], t=1, s=2), "this is not a path of 2s + 1 edges"),
        (on(TWO, [0] * 3, [2], [2], t=1, s=1), OUTSIDE),
        (on(THREE, [0, 1, 0, 1, 0], [3, 0], [3, 0], t=1, s=2), OUTSIDE),
        (
            path(1, matroid={"kind": "partition", "block": [0, 1, 2], "capacity": [1, 0, 1]}),
            OUTSIDE,
        ),
        (path(1, objective={"kind": "modular", "weights": [1, 0, 1]}), OUTSIDE),
        (path(1, fairness={"color": [0, 1, 1], "lower": [1, 1], "upper": [1, 1]}), OUTSIDE),
        (path(1, fairness={"color": [0, 0, 1], "lower": [1, 1], "upper": [2, 1]}), OUTSIDE),
        (
            path(1, fairness={"color": [0, 0, 1], "lower": [1] * 3, "upper": [1] * 3}),
            "the odd edges are not the one feasible set",
        ),
    ],
    "gap-color-count": [({"t": 1}, "the colours are not a third of the edges")],
    "multi-objective": [
        (on(ONE, [0, 0], [1], [1]), "every divisor is positive"),
        (on(ONE, [0, 0], [1, 0], [1, 0]), "a colour is empty"),
        (on(ONE, [0, 0], [2], [2]), "no set is feasible"),
    ],
    "streaming-constant": [({"divisor": c}, "the theorem prints 14.928") for c in (14, 15)],
    "streaming-memory": [({"rounds": 1}, "one round stores only k elements")],
    "chernoff-simplification": [
        ({"delta": delta}, "the inequality is not shown to fail") for delta in (0, "1081/1000")
    ],
    "union-bound": [
        ({"colors": 2, "load": 3}, "the probability is not below the claimed one"),
        ({"colors": 6, "load": 3}, "the probability is not below the claimed one"),
        ({"colors": 13, "load": 4}, "the probability is not below the claimed one"),
        ({"colors": 11, "load": 3}, "the stated bound allows a larger load"),
        ({"colors": 1, "load": 3}, "there must be two colours"),
    ],
    "constant-probability": [
        ({"colors": 22750, "load": 6}, "the probability is not shown to be at most 0.19"),
        ({"colors": 30000, "load": 5}, "the stated bound allows a larger load"),
    ],
    "monotone-concentration": [
        ({"colors": 5_745_000, "load": 8, "delta": "1/2"}, LOWER),
        ({"colors": 10**6, "load": 7, "delta": "1/2"}, "the stated bound allows a larger load"),
        ({"colors": 10**7, "load": 8, "delta": 0}, "δ must be above 0 and at most 1"),
        ({"colors": 10**7, "load": 8, "delta": f"1/{10**40}"}, "δ is too small to tell from 0"),
        ({"colors": 10**7, "load": 8, "delta": "3/2"}, "δ must be above 0 and at most 1"),
    ],
}


@pytest.mark.parametrize(
    ("claim", "witness", "cause"),
    [(claim, *miss) for claim, misses in NEAR_MISSES.items() for miss in misses],
)
def test_a_near_miss_is_false(claim, witness, cause):
    outcome = replay("counterexample", {"claim": claim, "witness": witness})
    assert (outcome.status, outcome.statement) == ("false", cause)


@pytest.mark.parametrize(
    ("claim", "witness"),
    [
        ("constant-probability", {"colors": 22800, "load": 6}),
        ("monotone-concentration", {"colors": 5_750_000, "load": 8, "delta": "1/2"}),
        ("monotone-concentration", {"colors": 10**7, "load": 8, "delta": 1}),
        ("chernoff-simplification", {"delta": "1082/1000"}),
        ("gap-color-count", {"t": 2}),
        ("proportional-bounds", on(THREE, [0, 0, 1, 1], [1, 1], [1, 2])),
        ("proportional-bounds", on({"kind": "free"}, [0, 1], [1, 0], [1, 0])),
        ("matching-min-norm", path(2)),
    ],
)
def test_a_narrow_counterexample_is_valid(claim, witness):
    assert replay("counterexample", {"claim": claim, "witness": witness}).valid


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("matroid-axioms", {"n": 3}),
        ("union-bound", {"load": 100}),
        ("constant-probability", {"colors": 10**12}),
        ("two-pass-value", {"order": [0, 1, 2]}),
        ("two-pass-value", {"order": [0, 1, 2, 9]}),
        ("two-pass-value", {"first_pass": [0, 9]}),
        ("summary-lower-bounds", {"output": [9]}),
    ],
)
def test_a_witness_out_of_range_is_malformed(name, change):
    body = stored(f"proof-{name}")
    body["witness"] |= change
    assert replay("counterexample", body).status == "malformed"


@pytest.mark.parametrize("kind", ["lossless", "sampling"])
def test_the_size_of_a_cone_proof_is_checked(kind):
    body = stored(f"certificate-{kind}")
    for change in ({"n": 100_001}, {"distribution": [{"set": [9], "probability": 1}]}):
        assert "expected an integer below" in replay(kind, body | change).statement
    assert "below" not in replay(kind, body | {"n": 100_000}).statement


@pytest.mark.parametrize(
    ("name", "module", "function"),
    [
        ("union-bound", probabilities, "ln"),
        ("constant-probability", probabilities, "exp"),
    ],
)
def test_a_coarse_interval_never_helps_a_counterexample(monkeypatch, name, module, function):
    real = getattr(module, function)
    monkeypatch.setattr(module, function, lambda x: (real(x)[0] / 9, real(x)[1]))
    assert replay("counterexample", stored(f"proof-{name}")).status == "false"


def shares(*pairs):
    return [{"set": members, "probability": p} for members, p in pairs]


def test_a_step_counts_its_union_once():
    step = {"a": [0], "b": [1], "weight": "1/8"}
    body = {
        "n": 2,
        "point": ["1/2", "1/2"],
        "distribution": shares(([], "1/8"), ([0], "1/2"), ([1], "3/8")),
        "parts": [{"elements": [0, 1], "steps": [step]}],
    }
    assert "negative coefficient" in replay("lossless", body).statement


def test_marginals_add_up_and_may_reach_one():
    body = on(TWO, [0, 0], [0], [2], combination=shares(([0], "1/2"), ([0, 1], "1/2")))
    assert replay("membership", body | {"point": [1, "1/2"]}).valid
    assert "another point" in replay("membership", body | {"point": ["1/2", "1/2"]}).statement
    assert replay("membership", body | {"point": [1]}).status == "malformed"
    sure = {"n": 1, "point": [1], "distribution": shares(([0], 1))}
    assert replay("lossless", sure | {"parts": [{"elements": [0], "steps": []}]}).valid
