"""A verdict depends on the solver and its guarantee, and on nothing else."""

import json
import random
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from pathlib import Path

import pytest
from hypothesis import configuration, given, settings
from hypothesis import strategies as st

import fmsm_ref as fr
from fmsm_ref.audit import Program, audit, audit_records, export_suite, replay
from fmsm_ref.audit.search.generation import draw_instances
from tests.audit.test_files import recorded

PLAIN = {"colors": False, "objective": "modular", "matroid": "free", "max_n": 3, "instances": 20}
ONE = {"format": "fmsm/1", "n": 1, "objective": {"kind": "modular", "weights": [1]}}
TWO = ONE | {"n": 2, "objective": {"kind": "modular", "weights": [1, 2]}}
HALF = {"ratio": "1/2", "randomized": True}


def flips(chance, count=600, seed=0):
    rng = random.Random(seed)
    return [{"instance": ONE, "set": [0][: rng.random() < chance], "seed": s} for s in range(count)]


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize(("chance", "verdict"), [(0.9, "passed"), (0.1, "violated")])
def test_records_sorted_by_their_answers_get_the_verdict_of_their_mean(chance, verdict, reverse):
    records = sorted(flips(chance), key=lambda record: record["set"], reverse=reverse)
    assert audit_records(recorded(*records), **HALF).verdict == verdict
    renumbered = [record | {"seed": s} for s, record in enumerate(records)]
    assert audit_records(recorded(*renumbered), **HALF).verdict == verdict


@pytest.mark.parametrize(("name", "status"), [("good", 0), ("bad", 1)])
def test_the_reported_records(name, status, fmsm):
    file = Path(__file__).with_name("data") / f"records-{name}-sorted.jsonl"
    assert fmsm("audit", "--records", file, "--ratio", "1/2", "--randomized").status == status


RECORD = st.builds(
    lambda instance, members, seed: {"instance": instance, "set": members, "seed": seed},
    st.sampled_from([ONE, TWO, TWO | {"matroid": {"kind": "uniform", "rank": 1}}]),
    st.sampled_from([[], [], [0], [0, 1]]),
    st.integers(0, 5),
)


@settings(max_examples=25)
@given(
    st.lists(RECORD, max_size=6),
    st.sampled_from([0.2, 0.4, 0.6]),
    st.sampled_from([(), ["repeatability"]]),
    st.randoms(use_true_random=True),
)
def test_permuting_records_changes_no_verdict(tmp_path_factory, extra, chance, skip, rng):
    path, reports = tmp_path_factory.getbasetemp() / "permuted", []
    records = flips(chance, 60) + extra
    for order in (sorted(records, key=json.dumps), rng.sample(records, len(records))):
        path.write_text(json.dumps(order))
        report = audit_records(path, skip=skip, false_alarm="0.01", save=None, **HALF)
        reports.append(report.to_json() | {"notes": None})
    assert reports[0] == reports[1]


def test_sorted_records_of_a_true_guarantee_are_accused_no_more_often_than_stated():
    def accused(seed):
        records = sorted(flips(0.5, 60, seed), key=lambda record: record["set"])
        return audit_records(recorded(*records), false_alarm="0.1", save=None, **HALF).kind

    assert sum(accused(seed) is not None for seed in range(40)) <= 4


def test_sorting_the_answers_of_a_saved_failure_does_not_make_it_one():
    file = audit_records(recorded(*flips(0.1)), **HALF).finding.file
    saved = json.loads(file.read_text())
    saved["answers"] = [[s, json.dumps({"set": [0][: s >= 60]})] for s in range(600)]
    file.write_text(json.dumps(saved))
    assert replay(file).verdict == "passed"


def all_but_the_last(instance):
    return range(instance.n - 1)


def share(value, instance):
    return value


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"ratio": lambda instance: 0}, {"ratio": lambda instance: 1}),
        ({"ratio": partial(share, 0)}, {"ratio": partial(share, 1)}),
        ({"ratio": 1, "where": lambda i: i.n < 1}, {"ratio": 1, "where": lambda i: i.n < 9}),
    ],
)
def test_a_journal_tells_callables_apart(before, after):
    options = PLAIN | {"journal": "journal", "instances": 2, "min_n": 0, "max_n": 1}
    assert audit(all_but_the_last, **before, **options)
    assert audit(all_but_the_last, **before, **options)
    with pytest.raises(fr.InputError, match="not a journal of a run"):
        audit(all_but_the_last, **after, **options)


def test_a_journal_tells_two_closures_apart():
    def solver(share):
        return lambda instance: fr.solve(instance).set if share else []

    assert audit(solver(Fraction(1)), ratio=1, journal="journal", **PLAIN)
    with pytest.raises(fr.InputError, match="not a journal of a run"):
        audit(solver(Fraction(0)), ratio=1, journal="journal", **PLAIN)


def test_a_journal_notices_a_change_in_a_module_that_the_solver_imports():
    Path("own.py").write_text("from aid import pick\ndef solve(instance): return pick(instance)")
    Path("aid.py").write_text("def pick(instance): return range(instance.n)")
    options = PLAIN | {"ratio": 1, "monotone": True, "journal": "journal"}
    assert audit(Program.python("own:solve"), **options)
    Path("aid.py").write_text("def pick(instance): return []")
    with pytest.raises(fr.InputError, match="not a journal of a run"):
        audit(Program.python("own:solve"), **options)


def test_a_journal_notices_that_a_program_answers_otherwise():
    code = "import sys\nfor _ in sys.stdin: print(open('ans' + 'wer').read(), flush=True)"
    program = Program([sys.executable, "-I", "-S", "-c", code])
    options = PLAIN | {"min_n": 1, "journal": "journal"}
    Path("answer").write_text('{"set": []}')
    assert audit(program, **options)
    assert audit(program, **options)
    Path("answer").write_text('{"set": [0]}')
    with pytest.raises(fr.InputError, match="answers otherwise"):
        audit(program, **options)


def seeds_the_global_generator(instance, seed):
    random.seed(seed)
    time.sleep(0.001)
    return [e for e in range(instance.n) if random.random() < 0.5]


def test_threads_do_not_share_the_global_generator():
    def verdict(seed):
        return audit(seeds_the_global_generator, seed=seed, **PLAIN | {"instances": 60}).verdict

    with ThreadPoolExecutor(2) as threads:
        assert [*threads.map(verdict, range(2))] == ["passed"] * 2


def test_a_failure_that_does_not_come_back_is_undecided():
    calls = []

    def hiccups_once(instance):
        calls.append(instance)
        return [0, 0] if len(calls) == 10 else []

    report = audit(hiccups_once, **PLAIN)
    assert (report.verdict, report.kind) == ("undecided", "output")
    assert not report.finding.reproducible
    assert "did not fail again" in report.notes[0]


def test_a_failure_that_is_rare_but_comes_back_is_a_violation():
    rng = random.Random(0)
    options = PLAIN | {"skip": "repeatability", "instances": 200}
    report = audit(lambda instance: [0, 0] if rng.random() < 0.05 else [], **options)
    assert (report.verdict, report.kind) == ("violated", "output")


def test_a_suite_is_not_drawn_for_a_path_that_cannot_be_written():
    def where(instance):
        raise AssertionError("the work has started")

    with pytest.raises(fr.InputError, match="cannot write"):
        export_suite("absent/suite", where=where)


def test_a_change_in_the_internals_of_hypothesis_stops_no_audit(monkeypatch):
    draw_instances.cache_clear()
    monkeypatch.setattr(configuration, "storage_directory", lambda *names: 7)
    assert audit(fr.solve, **PLAIN)


def test_repeated_options_accumulate(fmsm):
    kinds = "--objective", "cut", "--objective", "modular,coverage", "--matroid", "free"
    more = "--matroid", "uniform", "--skip", "value", "--skip", "upper", "--instances", 60
    report = fmsm("audit", "--python", "fmsm_ref:solve", *kinds, *more, "--json").json
    assert [*report["objectives"]] == ["modular", "coverage", "cut"]
    assert [*report["matroids"]] == ["free", "uniform"]
    assert not {"value", "upper"} & {*report["checks"]}


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--part", "value", "--part", "solver"], "--part"),
        (["--save", "own.py/failures"], "--save"),
        (["--journal", "own.py"], "--journal"),
        (["--journal", "absent/journal"], "--journal"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused_before_the_solver_runs(arguments, words, fmsm):
    source = "open('ran', 'w').close()\nsolve = print"
    Path("own.py").write_text(source)
    run = fmsm("audit", "--python", "own.py:solve", *arguments)
    assert (run.status, Path("own.py").read_text(), Path("ran").exists()) == (2, source, False)
    assert words in run.err
