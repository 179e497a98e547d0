import json
import random
from fractions import Fraction

import pytest

import fmsm_ref as fr
from fmsm_ref import load_example
from fmsm_ref.algorithms import comparison
from fmsm_ref.algorithms.catalogue import all_algorithms
from fmsm_ref.examples import EXAMPLES

INFEASIBLE = json.dumps(
    {
        "format": "fmsm/1",
        "n": 1,
        "objective": {"kind": "modular", "weights": [1]},
        "fairness": {"color": [0], "lower": [2], "upper": [2]},
    }
)
CENTRE = ("--at", "1/2,1/2,1/2,1/2")


def test_solve_with_an_algorithm(fmsm):
    arguments = ("solve", "welfare", "--algorithm", "welfare", "--param", "steps=2", "--seed", 3)
    answer = fmsm(*arguments, "--json").json
    assert (answer["status"], answer["feasible"]) == ("approximate", True)
    assert Fraction(answer["value"]) == load_example("welfare").objective.value(answer["set"])
    assert (answer["guarantee"]["ratio"], answer["calls"]["extension"]) == ("3/4", 2)
    assert "E f(S) >= 0.75 OPT" in fmsm(*arguments).out
    law = fmsm(*arguments, "--distribution", "--json").json["distribution"]
    assert answer["set"] in [row["set"] for row in law]


@pytest.mark.parametrize("name", EXAMPLES)
def test_auto_says_why(fmsm, name):
    answer = fmsm("solve", name, "--algorithm", "auto", "--json").json
    assert all_algorithms()[answer["algorithm"]].automatic
    assert "fairness" in answer["reason"]
    if name in ("welfare", "hardness"):
        assert answer["reason"].startswith("it has the best bound of those with a ratio and exact")
        assert answer["feasible"]
    if name == "gap":
        assert answer["algorithm"] == "expected-fairness"


@pytest.mark.parametrize("name", ["auto", "decomposable"])
def test_an_infeasible_instance(fmsm, name):
    run = fmsm("solve", "-", "--algorithm", name, "--json", stdin=INFEASIBLE)
    assert (run.status, run.json["status"], run.json["set"]) == (1, "infeasible", None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("solve gap --algorithm decomposible", "did you mean decomposable"),
        ("solve forest --algorithm welfare", "assumes a partition matroid"),
        ("solve gap --algorithm decomposable --param step=1", "it has relaxation, steps"),
        ("solve gap --algorithm decomposable --param steps", "NAME=VALUE"),
        ("solve gap --algorithm auto --param steps=3", "--param"),
        ("compare gap --algorithm practical,unifrom", "did you mean uniform"),
        ("compare gap --seconds -1", "--seconds"),
        ("solve gap --distribution", "needs --algorithm"),
        ("round two-pass --at 1,1,1,1", "--at: the point is not in P_F"),
        ("round two-pass --at 1,1", "--at: expected 4 entries"),
        ("round two-pass --at 1,1,0,0 --scheme up", "--scheme: expected one of swap"),
    ],
)
def test_bad_usage(fmsm, arguments, message):
    run = fmsm(*arguments.split())
    assert (run.status, run.out) == (2, "")
    assert message in run.err


@pytest.mark.parametrize("scheme", ["swap", "pipage", "fair-swap"])
def test_round(fmsm, scheme):
    arguments = ("round", "two-pass", *CENTRE, "--scheme", scheme)
    answer = fmsm(*arguments, "--distribution", "--json").json
    assert [row["probability"] for row in answer["distribution"]] == ["1/4"] * 4
    assert answer["expected_value"] == answer["extension_value"] == "1/2"
    assert fmsm(*arguments, "--json").json["set"] in [row["set"] for row in answer["distribution"]]
    assert fmsm(*arguments, "--distribution", "--max-branches", 2).status == 3


def test_every_algorithm_that_applies_runs_on_karate(fmsm):
    run = fmsm("compare", "karate", "--json", "--seconds", "inf")
    rows = {row["algorithm"]: row for row in run.json["results"]}
    assert (run.status, run.json["undecided"]) == (0, {})
    assert {*rows, *run.json["refused"]} >= {*all_algorithms()}
    assert rows["decomposable"]["feasible"]
    assert rows["practical"]["feasible"]
    for row in rows.values():
        assert Fraction(row["ratio"]) == Fraction(row["value"]) / Fraction(run.json["optimum"])
        assert row["feasible"] == (row["violation"] == 0)


def test_compare_as_a_table(fmsm):
    out = fmsm("compare", "gap", "--seconds", "inf").out
    assert "no ratio is promised" in out
    assert "assumes a decomposable objective" in out


def modular(*weights):
    objective = {"kind": "modular", "weights": weights}
    matroid = {"kind": "uniform", "rank": 1}
    return json.dumps(
        {"format": "fmsm/1", "n": len(weights), "objective": objective, "matroid": matroid}
    )


@pytest.mark.parametrize("power", [-400, 400])
def test_values_that_no_float_holds_are_refused_by_the_practical_solver_alone(fmsm, power):
    instance = modular(f"1e{power}", f"3e{power}")
    run = fmsm("solve", "-", "--algorithm", "practical", stdin=instance)
    assert (run.status, run.out) == (2, "")
    assert "float" in run.err
    names = ("--algorithm", "practical,uniform", "--seconds", "inf")
    answer = fmsm("compare", "-", *names, "--json", stdin=instance).json
    assert "float" in answer["refused"]["practical"]
    assert [row["algorithm"] for row in answer["results"]] == ["uniform"]


def test_compare_runs_the_chosen_algorithms_in_their_order(fmsm):
    names = ("--algorithm", "practical, one-pass", "--algorithm", "fair-reservoir,practical")
    rows = fmsm("compare", "welfare", *names, "--seconds", "inf", "--json").json["results"]
    assert [row["algorithm"] for row in rows] == ["practical", "one-pass", "fair-reservoir"]


def test_a_chosen_algorithm_that_does_not_apply_is_bad_usage(fmsm):
    run = fmsm("compare", "two-pass", "--algorithm", "uniform")
    assert run.status == 2
    assert "assumes a uniform matroid" in run.out


def test_each_run_has_a_time_limit(fmsm):
    run = fmsm("compare", "karate", "--seconds", 0, "--json")
    assert (run.status, run.json["results"], run.json["optimum"]) == (3, [], None)
    assert all("time limit" in run.json["undecided"][name] for name in ("practical", "one-pass"))
    for name in ("auto", "decomposable", "practical"):
        run = fmsm("solve", "karate", "--algorithm", name, "--seconds", 0)
        assert run.status == 3
        assert "time limit" in run.err + run.out


def test_rows_come_as_they_finish_and_ctrl_c_keeps_them(fmsm, monkeypatch, capsys):
    shown = []

    def interrupt(self, oracles, chance):
        shown.append(capsys.readouterr().out)
        raise KeyboardInterrupt

    monkeypatch.setattr(type(all_algorithms()["one-pass"]), "select", interrupt)
    command = ("compare", "welfare", "--algorithm", "fair-reservoir,one-pass,practical")
    run = fmsm(*command, "--seconds", "inf")
    assert "fair-reservoir" in shown[0]
    assert run.status == 3
    assert "one-pass, practical\n  undecided: it was interrupted" in run.out
    answer = fmsm(*command, "--seconds", "inf", "--json").json
    assert [row["algorithm"] for row in answer["results"]] == ["fair-reservoir"]
    assert (answer["optimum"], [*answer["undecided"]]) == ("12", ["one-pass", "practical"])


def test_compare_breaks_no_word_at_80_columns(fmsm, monkeypatch):
    command = ("compare", "welfare", "--seconds", "inf")
    monkeypatch.setenv("COLUMNS", "500")
    words = {*fmsm(*command).out.split()}
    monkeypatch.setenv("COLUMNS", "80")
    out = fmsm(*command).out
    assert max(map(len, out.splitlines())) <= 80
    assert {word for word in out.split() if "─" not in word} <= words


@pytest.mark.parametrize("seed", range(3))
def test_auto_on_a_large_instance_proves_a_ratio_that_is_true(fmsm, tmp_path, seed):
    rng, n = random.Random(seed), 120
    instance = fr.Instance(
        fr.Coverage([{*rng.sample(range(40), 8)} for _ in range(n)]),
        fr.PartitionMatroid([e % 2 for e in range(n)], [2, 1]),
        fr.Fairness([e % 3 for e in range(n)], [1, 1, 0], [1, 2, 2]),
    )
    fr.write_instance(instance, tmp_path / "large.json")
    answer = fmsm("solve", tmp_path / "large.json", "--algorithm", "auto", "--json").json
    ratio = Fraction(answer["guarantee"]["ratio"])
    assert (answer["algorithm"], instance.is_feasible(answer["set"])) == ("practical", True)
    assert Fraction(answer["value"]) >= ratio * fr.solve(instance).value
    assert ratio > 0.64


def test_a_run_that_proves_little_loses_to_a_promise():
    instance, tried = load_example("welfare"), all_algorithms()["fair-reservoir"]
    for ratio, winner in (("1/10", "decomposable"), ("7/10", tried.name)):
        proved = fr.algorithms.Guarantee.stated(ratio).on(instance)
        assert comparison.choose_algorithm(instance, tried=(tried, proved)).algorithm.name == winner


@pytest.mark.parametrize(
    "matroid", [fr.UniformMatroid(3, 2), fr.PartitionMatroid([0, 0, 1], [1, 1])]
)
def test_no_automatic_algorithm_promises_what_lets_auto_skip_it(matroid):
    instance = fr.Instance(fr.Modular([1, 2, 3]), matroid)
    automatic = [each for each in all_algorithms().values() if each.automatic]
    ratios = [result.guarantee.ratio for result in comparison.compare(instance, automatic).results]
    assert 0.63 < max(ratio.bounds()[1] for ratio in ratios if ratio) < comparison._BEST_PROMISE


def test_only_the_table_has_a_time_limit_by_default(fmsm, monkeypatch):
    monkeypatch.setattr("fmsm_ref.cli.commands.compare._SECONDS", 0)
    command = ("compare", "karate", "--algorithm", "one-pass")
    assert fmsm(*command).status == 3
    assert fmsm(*command, "--json").json["undecided"] == {}


def test_a_ratio_that_rests_on_floats_says_so(fmsm):
    command = ("solve", "karate", "--algorithm", "practical")
    assert "floating-point" in fmsm(*command).out
    assert "floating-point" in fmsm(*command, "--json").json["guarantee"]["note"]
