"""The command lines and the stored files of earlier releases, against today's code.

Each folder of `samples/releases` holds what one release wrote. Its `commands.jsonl` has the command
lines of that release's docs, each with the files that it read and the exit status that it gave.
A line that needs the reader's own program has no status.
"""

import json
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from typer.main import get_command

from fmsm_ref import InputWarning
from fmsm_ref.campaign.journal import Journal
from fmsm_ref.cli.app import build

RELEASES = Path(__file__).parent / "samples/releases"
JOURNALS = {
    "claims": "claims union-bound --jobs 1",
    "audit": "audit --python solver:nothing --no-colors --instances 20",
    "prove": "prove --python solver:nothing --no-colors --ratio 0 --max-n 2",
}


def short(path):
    return path.relative_to(RELEASES).as_posix()


def documented():
    for path in sorted(RELEASES.glob("*/commands.jsonl")):
        for case in map(json.loads, path.read_text(encoding="utf-8").splitlines()):
            yield f"{path.parent.name} {case['line']}", case


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    """Several pages have a module `mine`, so none may stay imported."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])
    yield
    for module in tmp_path.glob("*.py"):
        sys.modules.pop(module.stem, None)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(case, id=name, marks=[pytest.mark.deep] if case.get("slow") else [])
        for name, case in documented()
        if case["status"] is not None
    ],
)
def test_a_documented_command_ends_as_it_did(fmsm, case):
    for name, text in case.get("files", {}).items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")
    run = fmsm(*shlex.split(case["line"]), stdin=case.get("stdin", ""))
    assert run.status == case["status"], run.out + run.err


@pytest.mark.parametrize(
    "line", sorted({c["line"] for _, c in documented() if c.get("slow") or c["status"] is None})
)
def test_a_command_that_is_not_run_still_parses(line):
    name, *arguments = shlex.split(line)
    assert get_command(build([name])).commands[name].make_context(name, arguments).args == []


@pytest.mark.parametrize("stored", sorted(RELEASES.glob("*/failure-*.json")), ids=short)
def test_a_saved_failure_replays(fmsm, stored):
    run = fmsm("audit", "--replay", stored, "--json")
    assert (run.status, run.json["kind"]) == (1, "ratio")


@pytest.mark.parametrize("stored", sorted(RELEASES.glob("*/suite.jsonl")), ids=short)
def test_the_answers_of_an_exported_suite_are_still_optimal(fmsm, stored):
    cases = map(json.loads, stored.read_text().splitlines())
    records = "\n".join(json.dumps(case | {"set": case["optimal_set"]}) for case in cases)
    run = fmsm("audit", "--records", "-", "--ratio", 1, "--json", stdin=records)
    assert (run.status, run.json["instances"]) == (0, 20)


@pytest.mark.parametrize("stored", sorted(RELEASES.glob("*/*.journal")), ids=short)
def test_a_journal_is_run_again_and_kept(fmsm, stored):
    shutil.copy(RELEASES / "solver.py", ".")
    shutil.copy(stored, "journal")
    line, release = [*JOURNALS[stored.stem].split(), "--json"], stored.parent.name
    fresh = fmsm(*line)
    opened, resumed = (fmsm(*line, "--journal", "journal") for _ in range(2))
    assert (opened.status, opened.out) == (resumed.status, resumed.out) == (0, fresh.out)
    assert f"release {release}" in " ".join(opened.err.split())
    assert "release" not in resumed.err
    assert Path(f"journal.{release}").read_bytes() == stored.read_bytes()


@pytest.mark.parametrize(
    ("change", "release"),
    [
        ({"release": "7.1.0"}, "7.1.0"),
        ({"release": "8.0.0", "format": "fmsm-journal/2"}, "8.0.0"),
        ({"release": "../elsewhere"}, "unknown"),
    ],
)
def test_no_result_of_other_code_is_resumed_and_no_file_is_lost(tmp_path, change, release):
    path = tmp_path / "journal"
    Journal(path, {"seed": 1}).record("a", 1)
    header, result = path.read_text().splitlines(keepends=True)
    other = json.dumps(json.loads(header) | {"code": "other"} | change) + "\n" + result
    for _ in range(2):
        path.write_text(other)
        with pytest.warns(InputWarning, match=f"release {release}"):
            assert "a" not in Journal(path, {"seed": 1})
    assert [kept.read_text() for kept in tmp_path.glob("journal.*")] == [other, other]
