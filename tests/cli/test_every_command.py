"""What all commands share: repeated options, output paths, lost output, lists in files."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from typer.main import get_command

from fmsm_ref.cli import options
from fmsm_ref.cli.app import build
from fmsm_ref.formats.files import check_output, check_output_folder
from fmsm_ref.model.errors import InputError

COMMANDS = get_command(build()).commands


@pytest.fixture
def instance(fmsm, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("x.json").write_text(fmsm("examples", "two-pass").out)
    return Path("x.json")


@pytest.mark.parametrize("name", COMMANDS)
def test_the_last_value_wins_unless_that_drops_a_constraint_or_a_scope(name):
    command = COMMANDS[name]
    for option in command.params:
        if option.param_type_name == "option" and not option.is_flag and not option.multiple:
            flag = option.opts[0]
            required = [each for each in command.params if each.required and each is not option]
            rest = [f"{each.opts[0]}=1" if each.opts[0][0] == "-" else "1" for each in required]
            if flag in ("--cap-by", "--file", "--part", "--records"):
                with pytest.raises(InputError, match=f"{flag}: it takes one value"):
                    command.make_context(name, [*rest, flag, "1", f"{flag}=2"])
            first = "2" if flag in ("--cap-by", "--file", "--part", "--records") else "1"
            twice = command.make_context(name, [*rest, flag, first, f"{flag}=2"])
            assert twice.params == command.make_context(name, [*rest, flag, "2"]).params


@pytest.mark.parametrize(
    ("line", "overridden", "last"),
    [
        ("solve karate", "--max-sets 1", "--max-sets 200000"),
        ("round two-pass --at 1/2,1/2,1/2,1/2", "--seed 1", "--seed 2"),
        ("solve welfare --algorithm welfare", "--param steps=2", "--param steps=3"),
        ("select penguins --size 2 --color sex", "--scale", "--no-scale"),
    ],
)
def test_a_later_option_overrides_an_earlier_one(fmsm, line, overridden, last):
    run = fmsm(*f"{line} {overridden} {last} --json".split())
    assert (run.status, run.out) == (0, fmsm(*f"{line} {last} --json".split()).out)


@pytest.mark.parametrize(
    ("line", "written"),
    [
        ("solve two-pass --certificate two-pass", "two-pass"),
        ("solve two-pass --certificate proof.jsonl", "proof.jsonl"),
        ("select penguins --size 3 --color species -o penguins", "penguins"),
        ("claims union-bound --certificates new --journal new/journal", "new/journal"),
    ],
)
def test_a_new_file_that_harms_nothing_is_written(fmsm, instance, line, written):
    assert fmsm(*line.split()).status == 0
    assert Path(written).stat().st_size


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_output_is_never_an_input(fmsm, instance, link):
    before, output = instance.read_text(), "./x.json"
    if link:
        link(instance, output := "other.json")
    run = fmsm("solve", instance, "--certificate", output)
    assert (run.status, run.out, instance.read_text()) == (2, "", before)
    assert "--certificate" in run.err


@pytest.mark.parametrize(
    "path", ["absent/out", ".", "new/", "x.json/out", "x" * 300, "loop", "-", ""]
)
def test_an_output_that_cannot_be_written_is_refused_before_the_work(fmsm, instance, path):
    os.symlink("loop", "loop")
    run = fmsm("solve", instance, "--certificate", path)
    assert (run.status, run.out) == (2, "")
    assert sorted(os.listdir()) == ["loop", "x.json"]


@pytest.mark.parametrize(
    "flags",
    [
        ("--python", "mine:solve", "--journal", "mine.py"),
        ("--command", "python 'mine.py'", "--journal", "mine.py"),
        ("--records", "mine.py", "--journal", "mine.py"),
        ("--python", "mine:solve", "--save", "mine.py"),
    ],
)
def test_a_solver_is_an_input_too(fmsm, instance, flags):
    Path("mine.py").touch()
    run = fmsm("audit", *flags)
    assert (run.status, Path("mine.py").read_text()) == (2, "")
    assert run.err.startswith(f"error: {flags[2]}: ")


@pytest.mark.parametrize(
    "line",
    [
        "solve two-pass --certificate x.json.gz",
        "claims two-pass-value --report x.pdf",
        "audit --export x.csv",
    ],
)
def test_a_name_may_not_promise_another_format(fmsm, instance, line):
    run = fmsm(*line.split())
    assert (run.status, os.listdir()) == (2, ["x.json"])
    assert "cannot write ." in run.err


def test_checking_an_output_leaves_nothing_behind(tmp_path):
    check_output(tmp_path / "new", "out", [None, [1], tmp_path / "other"])
    check_output(os.devnull, "out", [os.devnull])
    check_output_folder(tmp_path / "a" / "b", "out")
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(InputError, match="another output"):
        check_output(tmp_path / "new", "out", [tmp_path / "new"])


def shell(line, **streams):
    environment = os.environ | {"PYTHONPATH": str(Path(__file__).parents[2])}
    command = ["sh", "-c", f'exec "$0" -m fmsm_ref {line}', sys.executable]
    return subprocess.run(command, stderr=subprocess.PIPE, text=True, env=environment, **streams)


def test_standard_input_is_an_input_too(instance):
    before = instance.read_text()
    assert shell("solve - --certificate x.json < x.json").returncode == 2
    assert instance.read_text() == before


@pytest.mark.parametrize(
    "line", ["--help", "check karate --set 3,4,5,24,33 --ratio 1", "examples penguins"]
)
def test_a_closed_pipe_is_no_verdict(line):
    reading, writing = os.pipe()
    os.close(reading)
    run = shell(line, stdout=writing)
    os.close(writing)
    assert (run.returncode, run.stderr) == (3, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("solve --help > /dev/full", 2, "No space left"),
        ("check two-pass --set 0,1,3 > /dev/full", 2, "No space left"),
        ("solve two-pass --certificate /dev/full", 2, "No space left"),
        ("solve two-pass >&-", 2, "standard output"),
        ("solve - <&-", 2, "standard input is closed"),
        ("solve --nonsense 2> /dev/full", 2, ""),
        ("solve two-pass 2>&- > /dev/null", 0, ""),
        ("select penguins --size 999 --color sex 2> /dev/full", 3, ""),
    ],
)
def test_a_full_disk_or_a_closed_descriptor_is_no_verdict(line, status, message):
    run = shell(line)
    assert run.returncode == status
    assert message in run.stderr
    assert "Traceback" not in run.stderr


@pytest.mark.parametrize("error", [EOFError(), BrokenPipeError(32, "pipe"), SystemExit(0)])
def test_work_that_is_cut_short_is_no_verdict(fmsm, monkeypatch, error):
    def load(file):
        raise error

    monkeypatch.setattr(options, "load", load)
    assert fmsm("solve", "two-pass", "--json").json["status"] == "undecided"


def named(fmsm, names):
    document = fmsm("examples", "two-pass").json | {"names": names}
    Path("named.json").write_text(json.dumps(document))
    return options.load("named.json")


@pytest.mark.parametrize(
    "written",
    [
        "1,3",
        "New York, 7",
        "New York\r\n7\r\n",
        "{1 3}",
        '["New York", "7"]',
        '[1, "7"]',
        '{"value": "2", "set": [1, 3]}',
    ],
)
def test_a_set_by_indices_or_names_in_place_or_in_a_file(fmsm, instance, written):
    cities = named(fmsm, ["Oslo", "New York", "a,b", "7"])
    Path("answer").write_text(written, "utf-16")
    for given in (written, "answer", "@answer"):
        assert options.parse_set(given, cities) == (1, 3)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("Olso", "did you mean 'Oslo'"),
        ("answer.txt", "names no element and no file"),
        ("twin", "several elements are named"),
        ("Oslo,0", "listed twice"),
        ("empty", "is empty"),
        ("x.json", 'under "set"'),
        ('["1"]', "expected indices"),
    ],
)
def test_a_doubtful_set_is_refused(fmsm, instance, given, message):
    Path("empty").touch()
    with pytest.raises(InputError, match=message):
        options.parse_set(given, named(fmsm, ["Oslo", "twin", "twin", "x"]))


def test_a_name_matches_however_its_accent_was_saved(fmsm, instance):
    people = named(fmsm, ["a", "Zo\u00eb", "Rene\u0301", "b"])
    assert options.parse_set("Zoe\u0308,Ren\u00e9", people) == (1, 2)
    assert options.parse_set(json.dumps(["Zoe\u0308"]), people) == (1,)


def test_numbers_are_indices_even_when_they_are_names_or_files(fmsm, instance, capsys):
    numbered = named(fmsm, ["1", "2", "3", "4"])
    Path("1").write_text("3")
    assert options.parse_set("1", numbered) == (1,)
    assert "read as indices" in capsys.readouterr().err
    assert options.parse_set('["1"]', numbered) == (0,)


@pytest.mark.parametrize("written", ["1/2\n0\n1\n0.25\n", '{"x": ["1/2", 0, 1, 0.25]}'])
def test_a_point_in_a_file(fmsm, instance, written):
    Path("point").write_text(written)
    expected = fmsm("eval", instance, "--at", "1/2,0,1,1/4", "--json").json
    assert fmsm("eval", instance, "--at", "point", "--json").json == expected
    assert fmsm("eval", instance, "--at", "-", "--json", stdin=written).json == expected


def test_standard_input_is_read_once(fmsm, instance):
    run = fmsm("eval", "-", "--at", "-", stdin=instance.read_text())
    assert run.status == 2
    assert "standard input" in run.err
