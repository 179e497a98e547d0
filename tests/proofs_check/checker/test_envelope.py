"""Frozen samples, the parser's limits, and both ways to run the checker."""

import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fmsm_ref.formats.certificates.envelope import counterexample
from proofs_check import checker
from proofs_check.checker import envelope, reading, verify
from proofs_check.checker.__main__ import main

SAMPLES = Path(__file__).parents[2] / "samples"
STATEMENTS = {
    "infeasible": "the colours {0, 1} need 2 elements and have rank 1",
    "lossless": ">= F(1/2, 1/2) for every sum f of submodular functions on the parts [{0, 1}]",
    "lossy": "is less than F(1/2, 1/2) = 1/4",
    "lp-optimum": "the maximum 4/3, at (2/3, 2/3)",
    "membership": "(1/2, 1/2) is a convex combination",
    "non-membership": "(1, 1/2) is not a convex combination",
    "sampling": "E[f(S)] >= 1/2 f({})",
}
LP = (SAMPLES / "certificate-lp-optimum.json").read_text()
FALSE = LP.replace("2/3", "1/3")


@pytest.mark.parametrize("kind", STATEMENTS)
def test_samples_open(kind):
    text = (SAMPLES / f"certificate-{kind}.json").read_text()
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-32-be"):
        outcome = verify(text.encode(encoding))
        assert outcome.valid
        assert STATEMENTS[kind] in outcome.statement


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "not JSON"),
        (b"\xe9", "not Unicode"),
        ("[" * 100 + "]" * 100, "expected an object"),
        ("[" + "[]," * 200 + '"' + "[" * 200 + '"]', "expected an object"),
        ("[" * 101, "nesting"),
        ("[[]," * 100 + "[", "nesting"),
        ("[]", "certificate: expected an object"),
        ('{"a":' * 101, "nesting"),
        ("9" * 1000, "expected an object"),
        ("9" * 1001, "digits"),
        ("1e1000", "expected an object"),
        ("1E-1001", "exponent"),
        ("1e999999999", "exponent"),
        ('{"a": 1, "a": 1}', "repeated"),
        (LP.replace("2/3", "2/" + "3" * 1001), "digits"),
        (LP.replace("certificate/1", "certificate/2"), "format"),
        (LP.replace("lp-optimum", "lp_optimum"), "kind"),
        (LP.replace('"kind"', '"note": "", "kind"'), "unknown key"),
        (LP.replace('"dual"', '"note": "", "dual"'), "body: unknown key"),
        (json.dumps(counterexample("unknown", {})), "body.claim"),
    ],
    ids=lambda _: "case",
)
def test_malformed(content, cause):
    outcome = verify(content)
    assert (outcome.exit_status, outcome.valid) == (2, False)
    assert cause in outcome.statement


def test_a_byte_order_mark_may_lead_a_text():
    assert verify("\ufeff" + LP).valid
    assert not verify("X" + LP).valid


@pytest.mark.parametrize("error", [MemoryError, RecursionError])
def test_a_limit_of_the_interpreter_is_undecided(monkeypatch, error):
    monkeypatch.setattr(envelope, "import_module", Mock(side_effect=error))
    assert verify(LP) == checker.Outcome("undecided", "the memory or the stack ran out")


def test_a_number_too_long_to_print_is_undecided():
    costs = [f"1/{10**999 + k}" for k in range(6)]
    rows = [[int(i == j) for j in range(6)] for i in range(6)]
    body = {"costs": costs, "rows": rows, "bounds": [1] * 6, "primal": [1] * 6, "dual": costs}
    outcome = verify(json.dumps(json.loads(LP) | {"body": body}))
    assert outcome == checker.Outcome("undecided", "a computed number has too many digits to state")


def test_size_limit(monkeypatch):
    monkeypatch.setattr(reading, "MAX_BYTES", len(LP))
    assert verify(LP).valid
    assert "past the limit" in verify(LP + " ").statement


@given(st.binary() | st.text('[]{}",:\\0123456789.eE-/ '), st.integers(0, len(LP)))
def test_fuzz(noise, at):
    assert verify(noise).status == "malformed"
    data = noise if isinstance(noise, bytes) else noise.encode()
    assert verify(LP[:at].encode() + data + LP[at:].encode()).statement


def test_the_command(fmsm):
    assert fmsm("verify", "-", "--json", stdin=LP).json["valid"] is True
    assert fmsm("verify", "-", "--json", stdin=FALSE).json["valid"] is False
    assert [fmsm("verify", "-", stdin=text).status for text in (LP, FALSE, "{}")] == [0, 1, 2]
    assert fmsm("verify", "-", "--max-work", 0, stdin=LP).status == 3


def test_the_command_abridges_a_long_vector_and_json_has_it_whole(fmsm):
    body = {"costs": [0] * 500, "rows": [], "bounds": [], "primal": [7] * 500, "dual": []}
    long = json.dumps(json.loads(LP) | {"body": body})
    assert "…) (500 in all; whole with --json)" in fmsm("verify", "-", stdin=long).out
    assert fmsm("verify", "-", "--json", stdin=long).json["statement"].count("7") == 500


def test_the_script(tmp_path, capsys, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(FALSE.encode())))
        return main([*map(str, arguments)]), "".join(capsys.readouterr())

    assert run() == run("a", "b") == (2, "usage: python checker CERTIFICATE\n")
    assert run("-") == (1, "false: the primal and the dual differ in value\n")
    missing = "malformed: cannot read the file: No such file or directory\n"
    assert run(tmp_path / "absent") == (2, missing)
    status, words = run(SAMPLES / "proof-union-bound.json")
    assert (status, words.count("\nleans on: on the"), words.count("≈")) == (0, 1, 1)

    (tmp_path / "lp.json").write_text(LP, "utf-16")
    assert run(tmp_path / "lp.json")[0] == 0
    (tmp_path / "lp.json").write_text(LP + " ")
    monkeypatch.setattr(sys.modules["fmsm_checker.reading"], "MAX_BYTES", len(LP))
    assert run(tmp_path / "lp.json")[0] == 2
    broken = Mock(side_effect=ValueError("ours"))
    monkeypatch.setattr(sys.modules["fmsm_checker.envelope"], "parse", broken)
    assert run("-") == (3, "undecided: the checker stopped with ValueError('ours')\n")


def test_a_copy_runs_alone(tmp_path):
    shutil.copytree(Path(checker.__file__).parent, tmp_path / "copy")
    (tmp_path / "lp.json").write_text(LP)
    for arguments, status in ((["lp.json"], 0), (["-"], 1), (["absent"], 2), ([], 2)):
        command = [sys.executable, "-I", "-S", "copy", *arguments]
        run = subprocess.run(command, cwd=tmp_path, input=FALSE, text=True, capture_output=True)
        assert (run.returncode, "Traceback" in run.stderr) == (status, False)


@pytest.mark.parametrize("content", [LP, FALSE], ids=["valid", "false"])
@pytest.mark.parametrize("sink", ["pipe", "/dev/full"])
def test_an_outcome_that_cannot_be_written_is_undecided(content, sink):
    if sink == "pipe":
        unread, out = os.pipe()
        os.close(unread)
    elif os.path.exists(sink):
        out = os.open(sink, os.O_WRONLY)
    else:
        pytest.skip("this system has no device that is always full")
    command = [sys.executable, "-I", "-S", Path(checker.__file__).parent, "-"]
    run = subprocess.run(command, input=content, text=True, stdout=out, stderr=subprocess.PIPE)
    assert (run.returncode, run.stderr) == (3, "undecided: the outcome could not be written\n")
    assert subprocess.run(command, input=content, text=True, stdout=out, stderr=out).returncode == 3
    assert subprocess.run(command[:-1], stdout=out, stderr=out).returncode == 2
    os.close(out)
