"""`fmsm select`, as a user runs it."""

import csv
import os
import subprocess
import sys
from collections import Counter
from importlib.resources import files

import pytest

PENGUINS = (files("fmsm_ref.examples") / "penguins.csv").read_text()
SPECIES = ("--size", 10, "--color", "species")


def test_the_json_and_the_written_rows_agree_with_the_table(fmsm, tmp_path):
    out = tmp_path / "chosen.csv"
    result = fmsm("select", "penguins", *SPECIES, "--cap-by", "island", "-o", out, "--json").json
    header, *rows = csv.reader(PENGUINS.splitlines())
    chosen = [rows[row] for row in result["rows"]]
    assert [*csv.reader(out.read_text().splitlines())] == [header, *chosen]
    assert result["counts"] == Counter(row[0] for row in chosen)
    assert {b["name"]: b["chosen"] for b in result["blocks"]} == Counter(row[1] for row in chosen)
    assert [(c["lower"], c["upper"]) for c in result["colors"]] == [(4, 5), (3, 4), (1, 2)]
    assert result["value"] <= result["upper_bound"]


def test_a_table_saved_another_way_gives_the_same_rows(fmsm):
    saved = "Palmer penguins\r\n\r\n" + PENGUINS.replace(",", ";").replace(".", ",")
    clean = fmsm("select", "penguins", *SPECIES, "--json").json
    other = fmsm("select", "-", *SPECIES, "--json", stdin=saved.encode("utf-16")).json
    assert other | {"notes": None} == clean | {"notes": None}
    assert "line 3" in other["notes"][0]


@pytest.mark.parametrize(
    ("bounds", "expected"),
    [
        (["1:2"], [(1, 2), (1, 2), (1, 2)]),
        (["a, b=2"], [(0, 3), (2, 2), (0, 3)]),
        (["<=5=1:,c=:1"], [(1, 3), (0, 3), (0, 1)]),
        (["0..1", "C=2"], [(0, 1), (0, 1), (2, 2)]),
    ],
)
def test_the_forms_of_bounds(fmsm, bounds, expected):
    table = "kind;mass\n" + "<=5;1\na, b;2\nc;3\n" * 2
    flags = [word for entry in bounds for word in ("--bounds", entry)]
    run = fmsm("select", "-", "--size", 3, "--color", "kind", *flags, "--json", stdin=table)
    assert [(color["lower"], color["upper"]) for color in run.json["colors"]] == expected


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["--bounds", "4:6"], 1, "add up to 12, but the size is 10"),
        (["--bounds", "Adelie=many"], 2, "--bounds: expected a form such as 2:5"),
        (["--bounds", ""], 2, "--bounds: expected a form"),
        (["--caps", "1:2", "--cap-by", "sex"], 2, "--caps: expected a form such as 3"),
        (["--features", "year,sax"], 2, "--features: no column is named 'sax'"),
        (["--cap-by", "sex", "--cap-by", "island"], 2, "--cap-by: it takes one value"),
        (["--bounds", "1:5", "--bounds", "2:5"], 2, "given twice"),
        (["--sheet", "first"], 2, "--sheet: it has no meaning"),
        (["--missing", "error"], 2, "line 5, column 'bill_length_mm': the value is missing"),
    ],
)
def test_a_failure_names_its_cause_and_keeps_the_old_output(fmsm, tmp_path, flags, status, message):
    out = tmp_path / "chosen.csv"
    out.write_text("old")
    run = fmsm("select", "penguins", *SPECIES, *flags, "-o", out)
    assert (run.status, run.out, out.read_text()) == (status, "", "old")
    assert message in run.err


def test_the_table_is_never_overwritten(fmsm, tmp_path):
    table = tmp_path / "penguins.csv"
    table.write_text(PENGUINS)
    assert fmsm("select", table, *SPECIES, "-o", table).status == 2
    assert table.read_text() == PENGUINS


def test_the_rule_under_a_header_suits_a_code_page():
    command = [sys.executable, "-m", "fmsm_ref", "select", "penguins", *map(str, SPECIES)]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    header, rule = printed.splitlines()[:2]
    assert rule == b"-" * len(header)


def test_names_stay_text(fmsm, tmp_path):
    table = "kind,\x1b[2Jmass\n[red]a[/red],1\n\x1b]0;b\x07,2\n=1+1,-3\n"
    out = tmp_path / "chosen.csv"
    run = fmsm("select", "-", "--size", 3, "--color", "kind", "-o", out, stdin=table)
    assert "\x1b" not in run.out
    assert "[red]a[/red]" in run.out
    assert "\\x1b]0;b\\x07" in run.out
    assert out.read_text().splitlines()[-1] == "'=1+1,-3"
