"""Answers from a separate brute-force program.

The `bases` matroids of `oracle.jsonl` are named ones from SageMath's catalogue. `karate.json` is
built from Zachary's karate club (W. Zachary, 1977).
"""

import json
from fractions import Fraction
from pathlib import Path

import fmsm_ref as fr

DATA = Path(__file__).with_name("data")


def test_every_reference_case_agrees_exactly():
    cases = [*map(json.loads, (DATA / "oracle.jsonl").read_text().splitlines())]
    assert len(cases) == 128
    for case in cases:
        instance, expected = fr.instance_from_json(case["instance"]), case["expected"]
        facts = fr.inspect_instance(instance)
        assert facts.feasible_sets == expected["feasible_sets"]
        assert fr.solve(instance).value == (expected["optimum"] and Fraction(expected["optimum"]))
        if facts.feasible_sets:
            point = fr.evaluate(instance, expected["at"])
            assert facts.min_norm == Fraction(expected["min_norm"])
            assert facts.min_norm_complement == Fraction(expected["min_norm_complement"])
            assert point.value == Fraction(expected["value"])
            assert point.gradient == tuple(map(Fraction, expected["gradient"]))


def test_karate(fmsm):
    path = DATA / "karate.json"
    assert fr.read_instance(path) == fr.load_example("karate")
    assert fmsm("solve", path, "--json").json["value"] == "31"
    assert fmsm("inspect", path, "--json").json["feasible_sets"] == 174_125
