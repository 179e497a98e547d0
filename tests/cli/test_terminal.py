"""Every command at 80 columns: no line is too long, and no word or number is broken."""

import io
import json
import re
import sys
import threading
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from typer.main import get_command

from fmsm_ref.cli import output
from fmsm_ref.cli.app import build
from fmsm_ref.formats import plain_text

SAMPLES = Path(__file__).resolve().parents[1] / "samples"
COMMANDS = [*get_command(build()).commands]
LINES = [
    "claims --list",
    "claims two-pass-value",
    "audit --python terminal_solver:first --matroid uniform --no-colors --ratio 1 --instances 50",
    "audit --python terminal_solver:first --matroid uniform --no-colors --instances 20",
    "prove --python terminal_solver:first --matroid uniform --no-colors --max-n 2 --ratio 1/2",
    "solve karate",
    "solve wide.json",
    "solve welfare --algorithm auto --distribution",
    "check two-pass --set 0,1,3 --ratio 1-1/e",
    "check two-pass --set nonsense",
    f"eval wide.json --at {','.join(['1/3'] * 150)}",
    "inspect welfare",
    "draw two-pass --output picture.svg",
    "compare welfare",
    "round two-pass --at 1/2,1/2,1/2,1/2 --scheme swap --distribution",
    "select penguins --size 100 --color species --color sex --cap-by island",
    "select penguins --size 10 --color species --bounds Gentoo=4: --cap-by island --caps Biscoe=3",
    f"verify {SAMPLES / 'proof-optimum.json'}",
    "examples",
]
WIDE = {
    "format": "fmsm/1",
    "n": 150,
    "names": [f"東京 station {i}" for i in range(150)],
    "objective": {"kind": "modular", "weights": [f"{10**70 + i}/7" for i in range(150)]},
    "matroid": {"kind": "uniform", "rank": 120},
}
SOLVER = "def first(instance):\n    return [0] if instance.matroid.rank() else []\n"


@pytest.fixture
def terminal(fmsm, monkeypatch, tmp_path):
    """What a command shows on a terminal of some width."""
    monkeypatch.chdir(tmp_path)
    Path("wide.json").write_text(json.dumps(WIDE))
    Path("terminal_solver.py").write_text(SOLVER)

    def show(line, columns):
        monkeypatch.setenv("COLUMNS", str(columns))
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        run = fmsm(*line.split())
        assert run.status != 2 or "nonsense" in line, run.err
        return re.sub(r"\x1b\[[0-9;]*m", "", run.out + run.err)

    return show


def words(shown):
    """Without rules, timings, and the backslash that continues a command."""
    return set(re.sub(r"─+|\\\n|[0-9.,]+ m?s\b", " ", shown).split())


def test_every_command_is_rendered():
    assert {line.split()[0] for line in LINES} | {"schema"} == {*COMMANDS}


@pytest.mark.parametrize("line", LINES, ids=[line[:30] for line in LINES])
def test_a_result_fits_with_its_words_whole(terminal, line):
    narrow = terminal(line, 80)
    assert [row for row in narrow.splitlines() if cell_len(row) > 80] == []
    assert words(narrow) - words(terminal(line, 1000)) == set()


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_fits_with_its_words_whole(terminal, name):
    shown = terminal(f"{name} --help", 80)
    assert [row for row in shown.splitlines() if len(row) > 80] == []
    assert re.findall(r"\S+-\n *\S+", shown) == []


_cells = st.lists(st.text("ab1/-東", min_size=1, max_size=12), max_size=6).map(" ".join)


@given(st.lists(st.tuples(_cells, _cells, _cells), min_size=1, max_size=4), st.integers(24, 80))
def test_a_layout_keeps_every_word_within_the_width(rows, width):
    def check(lines, cells):
        assert max(map(cell_len, lines), default=0) <= width
        assert sorted(" ".join(lines).split()) == sorted(" ".join(cells).split())

    widths = plain_text.column_widths(rows, width)
    for row in rows:
        check(plain_text.facts([row[:2]], width), row[:2])
        if widths:
            check(plain_text.row(row, widths), row)


def test_a_table_without_room_is_stacked(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "20")
    output.print_table(["name", "kind"], [["two-pass", "decomposable"], ["a", "b"]])
    assert capsys.readouterr().out == "name  two-pass\nkind  decomposable\n\nname  a\nkind  b\n"


def test_rows_print_as_they_come(capsys):
    table = output.GrowingTable(["name", "value"], like=[["greedy", "100"]])
    assert capsys.readouterr().out.startswith("name    value\n")
    table.print_row(["swap", 7])
    assert capsys.readouterr().out == "swap    7\n"


def test_a_long_list_is_abridged_and_whole_in_json(terminal, fmsm):
    assert "(120 in all; whole with --json)" in terminal("solve wide.json", 1000)
    assert fmsm("solve", "wide.json", "--json").json["set"] == [*range(30, 150)]


def test_the_clock_shows_while_the_work_reports_nothing(monkeypatch):
    drawn = threading.Event()
    monkeypatch.setattr(output, "_QUIET_SECONDS", 0)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(sys.stderr, "write", lambda text: "0:00:" in text and drawn.set())
    with output.progress_bar("thinking"):
        assert drawn.wait(60)


def test_a_log_is_told_that_long_work_goes_on(monkeypatch):
    written = threading.Event()

    class Log(io.StringIO):
        def write(self, text):
            if "paths 3 of 7" in text:
                written.set()
            return super().write(text)

    monkeypatch.setattr(output, "_LOG_SECONDS", 0.01)
    monkeypatch.setattr("sys.stderr", log := Log())
    with output.progress_bar() as progress:
        progress("paths", 3, 7)
        assert written.wait(60)
    assert log.getvalue().splitlines()[-1].startswith("still working: paths 3 of 7, after ")
