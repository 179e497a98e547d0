"""Sets and points as programs write them, and sets as we print them."""

import json
from pathlib import Path

import pytest

NUMBERED = Path(__file__).with_name("files") / "numbers-as-names.json"


@pytest.mark.parametrize(
    "text",
    [
        "0.0\n2.0\n",
        "0,2,\n",
        "0,\r\n2,\r\n",
        "[0. 2.]",
        "(0, 2,)",
        '{"set": [0.0, 2.0]}',
        "# chosen\n0.000000000000000000e+00\n2.000000000000000000e+00\n",
    ],
)
def test_a_set_file(fmsm, text):
    assert fmsm("check", "two-pass", "--set", "-", "--json", stdin=text).json["set"] == [0, 2]


@pytest.mark.parametrize("text", ["0.5", "2.0000000000000000001", ",", "0,,2", "1e999", "# none"])
def test_what_is_no_set_is_refused(fmsm, text):
    run = fmsm("check", "two-pass", "--set", "-", stdin=text)
    assert (run.status, run.out) == (2, "")
    assert "--set" in run.err


def test_a_name_that_is_a_float_stays_a_name(fmsm):
    instance = json.loads(NUMBERED.read_text()) | {"names": ["1.0", "2.0", "c", "d", "e"]}
    assert fmsm("check", "-", "--set", "2.0", "--json", stdin=json.dumps(instance)).json["set"] == [
        1
    ]


def test_a_point_may_end_with_a_comma(fmsm):
    found, expected = (fmsm("eval", "two-pass", "--at", at) for at in ("1,0,.5,0,", "1,0,1/2,0"))
    assert (found.status, found.out) == (0, expected.out)


@pytest.mark.parametrize(
    "command",
    [
        ["solve"],
        ["solve", "--algorithm", "auto"],
        ["check", "--set", 1],
        ["round", "--at", "0,1,0,0,0"],
    ],
)
def test_names_that_are_numbers_are_told_from_indices(fmsm, command):
    assert "indices {1} = names {2}" in fmsm(command[0], NUMBERED, *command[1:]).out
