"""The command lines and the stored files of earlier releases, against today's code."""

import json
import shutil
from pathlib import Path

import pytest

from fmsm_ref import InputWarning
from fmsm_ref.campaign.journal import Journal

RELEASES = Path(__file__).parent / "samples/releases"
JOURNALS = {
    "claims": "claims union-bound --jobs 1",
    "audit": "audit --python solver:nothing --no-colors --instances 20",
    "prove": "prove --python solver:nothing --no-colors --ratio 0 --max-n 2",
}


def short(path):
    return path.relative_to(RELEASES).as_posix()


@pytest.mark.parametrize("stored", sorted(RELEASES.glob("*/*.journal")), ids=short)
def test_a_journal_is_run_again_and_kept(fmsm, tmp_path, monkeypatch, stored):
    monkeypatch.chdir(tmp_path)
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
