"""Audits and proofs under a budget, a second matroid, or an initial set."""

import json
import sys
from fractions import Fraction
from pathlib import Path

import pytest

import fmsm_ref as fr
from fmsm_ref.audit import Program, audit, audit_records, export_suite, replay
from fmsm_ref.prove import prove
from proofs_check.checker import verify
from tests import misjudged
from tests.prove.gallery import gallery

PLAIN = {"monotone": True, "colors": False}
BUDGET = PLAIN | {"constraint": "knapsack", "matroid": "free"}
SHARE = "(1-1/e)/2"
QUICK = {"instances": 250}
LARGE = {"min_n": 21, "max_n": 70, "instances": 40}


def by_density(instance, fault=None):
    f, knapsack, chosen = instance.objective, instance.constraints[0], [*instance.initial]
    costs = [Fraction(1, 10**6) if fault == "one cost" else cost for cost in knapsack.costs]

    def fits(e):
        total = knapsack.cost([*chosen, e])
        if fault == "overspends":
            total -= knapsack.costs[e]
        return total < knapsack.budget if fault == "strict" else total <= knapsack.budget

    def merit(e):
        gain = gallery.gain(f, e, chosen)
        return gain / costs[e] if fault == "divides" else (not costs[e], gain / (costs[e] or 1))

    pool = range(min(instance.n, 32) if fault == "capped" else instance.n)
    while others := [e for e in pool if e not in chosen and fits(e)]:
        chosen.append(max(others, key=merit))
    return chosen


def with_fallback(instance, fault=None):
    singles = [[e] for e in range(instance.n) if instance.is_feasible([e])]
    singles = [] if fault == "no fallback" else singles
    return max([by_density(instance, fault), *singles], key=instance.objective.value)


def seeds():
    return [0, *(pytest.param(seed, marks=pytest.mark.deep) for seed in range(1, 10))]


@pytest.mark.parametrize("seed", seeds())
@pytest.mark.parametrize(
    ("fault", "kind", "n"),
    [
        ("no fallback", "ratio", 2),
        ("strict", "ratio", 4),
        ("divides", "crash", 1),
        ("overspends", "budget", 1),
    ],
)
def test_a_fault_with_costs_is_found_shrunk_and_replayed(fault, kind, n, seed):
    def solver(instance):
        return with_fallback(instance, fault)

    report = audit(solver, ratio=SHARE, seed=seed, **BUDGET)
    assert (report.verdict, report.kind) == ("violated", kind), report
    assert report.counterexample.n <= n
    assert replay(report.finding.file, solver).kind == kind
    assert replay(report.finding.file, with_fallback)


@pytest.mark.parametrize("fault", [None, "strict", "one cost"])
@pytest.mark.parametrize("size", [QUICK, LARGE])
def test_with_costs_greedy_means_gain_per_cost(fault, size):
    options = BUDGET | size | {"objective": "modular,coverage"}
    report = audit(lambda instance: by_density(instance, fault), greedy=True, **options)
    assert report.kind == (fault and "greedy"), report
    assert report.verdict != "undecided"


def test_correct_solvers_pass():
    assert audit(with_fallback, ratio=SHARE, **BUDGET | QUICK)
    two = PLAIN | {"constraint": "matroid", "greedy": True, "ratio": "1/3"}
    assert audit(gallery.greedy_while_feasible, **two | QUICK)
    assert audit(gallery.greedy_while_feasible, **two | LARGE | {"max_n": 33})


def test_the_cases_on_which_such_code_breaks_are_drawn():
    seen = set()

    def records(instance):
        (knapsack,) = instance.constraints
        budget, best = knapsack.budget, fr.solve(instance).set
        tests = {
            "free": lambda c: c == 0,
            "all": lambda c: c == budget,
            "more": lambda c: c > budget,
        }
        seen.update(
            name for name, test in tests.items() if budget and any(map(test, knapsack.costs))
        )
        seen.update(["exact fit"] * (len(best) > 1 and knapsack.cost(best) == budget > 0))
        return best

    assert audit(records, ratio=1, instances=60, constraint="knapsack")
    assert seen == {"free", "all", "more", "exact fit"}


def test_a_fault_that_needs_many_elements_is_found_under_a_budget():
    options = BUDGET | {"objective": "coverage", "max_n": 130, "instances": 250}
    report = audit(lambda instance: with_fallback(instance, "capped"), ratio=SHARE, **options)
    assert (report.kind, 32 < report.counterexample.n < 64) == ("ratio", True)


@pytest.mark.parametrize("size", [QUICK, LARGE])
def test_a_second_matroid_that_is_ignored_is_found(size):
    report = audit(gallery.greedy, constraint="matroid", **PLAIN | size)
    assert (report.kind, "constraints[0]" in report.finding.message) == ("independence", True)


def test_a_released_solver_sees_nothing_new():
    def solver(instance):
        assert "constraints" not in fr.instance_to_json(instance)
        return fr.feasibility(instance).set

    assert audit(solver, instances=100, max_n=40)
    export_suite("suite.jsonl", instances=30)
    assert not {"initial", "constraints"} & {*Path("suite.jsonl").read_text().split('"')}


def from_the_start(instance):
    f, chosen = instance.objective, [*instance.initial]
    while len(chosen) < instance.matroid.rank():
        others = [e for e in range(instance.n) if e not in chosen]
        chosen.append(max(others, key=lambda e: f.value([*chosen, e])))
    return chosen


START = PLAIN | {"initial": True, "matroid": "uniform", "ratio": "1-1/e"}


@pytest.mark.parametrize("size", [QUICK, LARGE | {"objective": "coverage"}])
def test_a_start_that_is_dropped_is_found(size):
    assert audit(from_the_start, greedy=True, **START | size)
    assert audit(misjudged.greedy, **START | size).kind == "initial"
    assert audit(misjudged.greedy, fairness="upper", **START | size).kind == "initial"


def test_the_ratio_is_of_the_value_added_to_the_start():
    instance = fr.Instance(
        fr.Modular([100, 1, 4]), fr.UniformMatroid(3, 2), fr.Fairness([1, 0, 0], [0, 1], [3, 1])
    )
    record = {"instance": fr.instance_to_json(instance), "initial": [0], "set": [0, 1]}
    Path("runs.jsonl").write_text(json.dumps(record))
    assert audit_records("runs.jsonl", ratio="1/2")
    assert audit_records("runs.jsonl", ratio="1/4", initial=True).worst_ratio == Fraction(1, 4)
    report = audit_records("runs.jsonl", ratio="1/2", initial=True)
    assert (report.kind, report.finding.required) == ("ratio", "102")
    assert replay(report.finding.file).kind == "ratio"
    Path("runs.jsonl").write_text(json.dumps(record | {"initial": [1]}))
    with pytest.raises(fr.InputError, match="initial: expected"):
        audit_records("runs.jsonl")


def test_a_program_is_told_the_start_and_whole_costs():
    code = """
import json, sys
for line in sys.stdin:
    request = json.loads(line)
    (knapsack,) = request["instance"]["constraints"]
    assert all(type(c) is int for c in [*knapsack["costs"], knapsack["budget"]])
    print(json.dumps({"set": request["initial"]}), flush=True)
"""
    program = Program([sys.executable, "-c", code])
    assert audit(program, initial=True, **BUDGET | QUICK)
    assert audit(program, initial=True, ratio="1/100", **BUDGET).kind == "ratio"


@pytest.mark.parametrize("constraint", ["knapsack", "matroid"])
def test_a_suite_has_true_optima_and_its_records_are_judged(constraint):
    export_suite("suite.jsonl", instances=60, max_n=24, constraint=constraint, initial=True)
    lines = [*map(json.loads, Path("suite.jsonl").read_text().splitlines())]
    instances = [fr.instance_from_json(line["instance"]) for line in lines]
    assert [str(fr.solve(each).value) for each in instances] == [line["optimum"] for line in lines]
    assert all(each.constraints for each in instances)
    assert sum(bool(line["initial"]) for line in lines) > 20
    for answer, kind in ((lambda line: line["optimal_set"], None), (lambda line: [], "initial")):
        Path("runs.jsonl").write_text("\n".join(json.dumps(x | {"set": answer(x)}) for x in lines))
        assert audit_records("runs.jsonl", ratio=1, initial=True).kind == kind


def test_a_proof_sweeps_small_costs():
    scope = BUDGET | {"max_n": 2}
    report = prove(with_fallback, ratio=1, certificate="proof.json", **scope)
    assert (report.verdict, "whole costs from 0 to 2" in report.scope) == ("proved", True)
    assert verify(Path("proof.json").read_bytes()).valid
    assert prove(by_density, max_cost=3, **scope).worst_ratio == Fraction(1, 3)
    for fault, kind in (("divides", "crash"), ("overspends", "budget"), ("strict", "ratio")):
        assert prove(lambda i, fault=fault: with_fallback(i, fault), ratio=1, **scope).kind == kind


def test_a_proof_sweeps_second_matroids():
    scope = PLAIN | {"constraint": "matroid", "matroid": "partition", "max_n": 2}
    assert prove(gallery.greedy_while_feasible, ratio=1, **scope)
    assert prove(gallery.greedy, **scope).kind == "independence"
