"""`--seconds` covers a whole command, and `auto` does no needless slow work."""

import signal
import threading
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import fmsm_ref as fr
from fmsm_ref.algorithms import OnePass, choose_algorithm
from fmsm_ref.exact.branching.search import Search
from fmsm_ref.exact.polyhedra.lp import Simplex
from fmsm_ref.fast import Practical

CUT = Path(__file__).parents[1] / "samples/cut-100.json"


def stalls(*_, **__):
    threading.Event().wait(30)
    pytest.fail("nothing stopped it")


def uses_up_its_time(*_):
    assert signal.getitimer(signal.ITIMER_REAL)[0] > 0
    signal.raise_signal(signal.SIGALRM)


@pytest.fixture
def no_linear_program(monkeypatch):
    monkeypatch.setattr(Simplex, "_solve", lambda *_: pytest.fail("it solves a linear program"))


def test_auto_solves_no_linear_program_on_a_hundred_elements(fmsm, no_linear_program):
    answer = fmsm("solve", CUT, "--algorithm", "auto", "--json").json
    assert answer["feasible"]
    assert Fraction(answer["guarantee"]["ratio"]) > Fraction(1, 2)


def test_a_run_that_beats_frank_wolfe_spares_its_linear_programs(no_linear_program):
    instance = fr.read_instance(CUT)
    proved = replace(Practical().guarantee(instance), ratio=fr.Real.of(Fraction(1, 2)))
    assert choose_algorithm(instance, tried=(Practical(), proved)).algorithm == Practical()


@pytest.mark.parametrize(
    ("line", "step"),
    [
        ("solve karate", "fmsm_ref.cli.options.load"),
        ("solve karate --algorithm auto", "fmsm_ref.cli.options.load"),
        ("solve karate --algorithm auto", "fmsm_ref.cli.approximate_solve.choose_algorithm"),
        ("solve karate --algorithm one-pass", "fmsm_ref.algorithms.OnePass.promise"),
        ("compare karate", "fmsm_ref.cli.options.load"),
        ("compare karate --algorithm one-pass", "fmsm_ref.algorithms.OnePass.promise"),
        ("compare karate", "fmsm_ref.algorithms.comparison.require_feasible"),
    ],
)
def test_the_limit_stops_a_step_that_never_looks_at_the_clock(fmsm, monkeypatch, line, step):
    monkeypatch.setattr(step, stalls)
    before = signal.getsignal(signal.SIGALRM)
    run = fmsm(*line.split(), "--seconds", 1, "--json")
    assert run.status == 3
    assert "time limit of 1 s" in run.out
    assert signal.getsignal(signal.SIGALRM) == before
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_a_search_that_is_stopped_keeps_its_best_set(fmsm, monkeypatch):
    monkeypatch.setattr(Search, "run", uses_up_its_time)
    answer = fmsm("solve", "karate", "--seconds", 900, "--json").json
    assert "time limit of 900 s" in answer["message"]
    assert fr.load_example("karate").is_feasible(answer["set"])


def test_one_slow_algorithm_leaves_time_for_the_next(fmsm, monkeypatch):
    monkeypatch.setattr(OnePass, "promise", uses_up_its_time)
    names = "--algorithm", "one-pass,fair-reservoir"
    answer = fmsm("compare", "welfare", *names, "--seconds", 900, "--json").json
    assert [row["algorithm"] for row in answer["results"]] == ["fair-reservoir"]
    assert "share of the time limit" in answer["undecided"]["one-pass"]
