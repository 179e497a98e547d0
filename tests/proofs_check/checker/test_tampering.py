"""No altered certificate is accepted once its statement is false."""

import json
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fmsm_ref.exact.polyhedra.lp import solve_lp
from fmsm_ref.formats.instance_reader import instance_from_json
from fmsm_ref.model.objectives.table import Table
from proofs_check.checker import verify
from tests import definitions

SAMPLES = Path(__file__).parents[2] / "samples"
VALUES = [0, 1, 2, -1, "1/2", "1/4", "3/4", "2/3", None, [], [0], [1], [0, 1], {}]
# Every non-negative submodular function on two elements is a non-negative sum of these.
TABLES = [[1, 1, 1, 1], [0, 1, 0, 1], [1, 0, 1, 0], [0, 0, 1, 1], [1, 1, 0, 0], [0, 1, 0, 0]]
TABLES += [[0, 0, 1, 0]]


def vector(values):
    return [*map(Fraction, values)]


def mean(f, body):
    terms = body["distribution"]
    return sum(Fraction(t["probability"]) * definitions.value(f, set(t["set"])) for t in terms)


def lossless(body):
    def spanning(part):
        for table in TABLES:
            yield Table([table[s & sum(1 << e for e in part["elements"])] for s in range(4)])

    x = vector(body["point"])
    functions = [f for part in body["parts"] for f in spanning(part)]
    return all(mean(f, body) >= definitions.extension(f, x) for f in functions)


def lossy(body):
    f = instance_from_json(body["instance"]).objective
    loses = mean(f, body) < definitions.extension(f, vector(body["point"]))
    return loses and definitions.submodular(f)


def inside(body):
    return definitions.in_both_polytopes(
        instance_from_json(body["instance"]), vector(body["point"])
    )


def lp_optimum(body):
    x = vector(body["primal"])

    def at(row):
        return sum(a * b for a, b in zip(vector(row), x, strict=True))

    rows = zip(body["rows"], vector(body["bounds"]), strict=True)
    feasible = min(x) >= 0 and all(at(row) <= bound for row, bound in rows)
    return (
        feasible
        and at(body["costs"]) == solve_lp(body["costs"], body["rows"], body["bounds"]).value
    )


def infeasible(body):
    return not definitions.feasible_sets(instance_from_json(body["instance"]))


def optimum(body):
    instance = instance_from_json(body["instance"])
    feasible = definitions.feasible(instance, body["set"])
    return feasible and definitions.optimum(instance) <= Fraction(body["bound"])


TRUTH = {
    "infeasible": infeasible,
    "infeasible-constraints": infeasible,
    "optimum-constraints": optimum,
    "lossless": lossless,
    "lossy": lossy,
    "lp-optimum": lp_optimum,
    "membership": inside,
    "non-membership": lambda body: not inside(body),
    "sampling": lambda b: all(mean(Table(t), b) >= Fraction(b["factor"]) * t[0] for t in TABLES),
}


def sample(kind):
    return json.loads((SAMPLES / f"certificate-{kind}.json").read_text())


def places(node):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


def judged(name, document):
    outcome = verify(json.dumps(document))
    assert not outcome.valid or TRUTH[name](document["body"]), document
    return outcome.status


@pytest.mark.parametrize("kind", TRUTH)
def test_every_single_change(kind):
    document, seen = sample(kind), set()
    for node, key in list(places(document["body"])):
        original = node[key]
        for node[key] in VALUES:
            seen.add(judged(kind, document))
        node[key] = original
    assert seen == {"valid", "false", "malformed"}


@settings(max_examples=300)
@given(st.sampled_from(sorted(TRUTH)), st.data())
def test_several_changes(kind, data):
    document = sample(kind)
    leaves = [(n, k) for n, k in places(document["body"]) if str(n[k])[0].isdigit()]
    for i in data.draw(st.lists(st.integers(0, len(leaves) - 1), min_size=2, max_size=3)):
        node, key = leaves[i]
        node[key] = data.draw(st.sampled_from(VALUES[:8]))
    judged(kind, document)


def with_row(row):
    return {"steps": [{"prices": [4, 1], "rows": [row]}]}


@pytest.mark.parametrize(
    ("kind", "change", "cause"),
    [
        ("lp-optimum", {"primal": ["4/3", 0]}, "breaks row 0"),
        ("lp-optimum", {"dual": ["2/3", 0]}, "breaks column 1"),
        ("lp-optimum", {"dual": [1, "-1/3"]}, "negative"),
        ("lp-optimum", {"primal": [0, 0]}, "differ"),
        ("infeasible", {"colors": [0]}, "no conflict"),
        ("infeasible-constraints", {"colors": [0]}, "does not close"),
        ("infeasible-constraints", {"steps": []}, "left open"),
        ("infeasible-constraints", {"steps": [{"prices": [4, 1], "over": 1}]}, "does not close"),
        ("infeasible-constraints", {"steps": [{"prices": [4, 1], "over": 0}]}, "is no matroid"),
        ("infeasible-constraints", with_row([1, None, 2]), "has no costs"),
        ("infeasible-constraints", with_row([0, [0], 2]), "is no matroid"),
        ("infeasible-constraints", with_row([0, None, -2]), "non-negative"),
        ("infeasible-constraints", with_row([0, None, 2]), "does not close"),
        ("optimum-constraints", {"set": [0, 2]}, "not feasible"),
        ("optimum-constraints", {"set": [2, 3]}, "not feasible"),
        ("non-membership", {"point": [1, 0]}, "weighs as much"),
        ("lossy", {"point": [0, 0]}, "nothing is lost"),
        ("lossy", {"point": [2, 0]}, "above 1"),
        ("lossy", {"distribution": []}, "sum to 1"),
        ("sampling", {"steps": [{"a": [0], "b": [2], "weight": 0}]}, "outside"),
        ("sampling", {"steps": [{"a": [0], "b": [1], "weight": -1}]}, "non-negative"),
    ],
)
def test_each_condition_is_needed(kind, change, cause):
    document = sample(kind)
    document["body"] |= change
    outcome = verify(json.dumps(document))
    assert not outcome.valid
    assert cause in outcome.statement


def instances_in(document):
    return [node[key] for node, key in places(document) if key == "instance"]


WITH_AN_INSTANCE = [
    path
    for path in sorted([*SAMPLES.glob("certificate-*.json"), *SAMPLES.glob("proof-*.json")])
    if instances_in(json.loads(path.read_text()))
]


@pytest.mark.parametrize("path", WITH_AN_INSTANCE, ids=lambda path: path.stem)
@pytest.mark.parametrize("kind", ["knapsack", "uniform"])
def test_no_check_ignores_a_constraint_that_allows_only_the_empty_set(path, kind):
    document = json.loads(path.read_text())
    for instance in instances_in(document):
        fields = {"costs": [1] * instance["n"], "budget": 0} if kind == "knapsack" else {"rank": 0}
        instance.setdefault("constraints", []).append({"kind": kind} | fields)
    outcome = verify(json.dumps(document))
    if document["kind"] in ("counterexample", "lossy"):
        assert outcome.status == "malformed"
        assert "no further constraints" in outcome.statement
    elif document["kind"] in ("infeasible", "non-membership"):
        assert "has no feasible set" in outcome.statement
    else:
        assert outcome.status == "false"


def test_a_worst_case_is_about_the_sets_that_every_constraint_allows():
    document = sample("worst-case")
    (instance,) = instances_in(document)
    instance["matroid"] = {"kind": "free"}
    assert "no lemma weighs the output against {0, 1, 2}" in verify(json.dumps(document)).statement
    instance["constraints"] = [{"kind": "knapsack", "costs": [1, 1, 1], "budget": 2}]
    assert "is 3/4" in verify(json.dumps(document)).statement
    instance["constraints"][0]["costs"] = [1, 1, 2]
    assert not verify(json.dumps(document)).valid
    instance["constraints"][0]["costs"] = [1, 2, 1]
    assert "the output {0, 1} breaks a constraint" in verify(json.dumps(document)).statement
