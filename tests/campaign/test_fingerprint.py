"""Callables are told apart by what they do and read, never by their names."""

import os
import subprocess
import sys
import threading
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, partial

import numpy as np
import pytest

import fmsm_ref as fr
from fmsm_ref.campaign.fingerprint import fingerprint


def defined(source, **names):
    namespace = {"__name__": "mine", **names}
    exec(source, namespace)
    return namespace["f"]


@dataclass(frozen=True)
class Holder:
    share: object

    def __call__(self, instance):
        return self.share


SHAPES = {
    "constant": lambda x: defined(f"f = lambda i: {x}"),
    "closure": lambda x: lambda instance: x,
    "default": lambda x: lambda instance, share=x: share,
    "partial": lambda x: partial(max, x),
    "keyword": lambda x: partial(sorted, reverse=x),
    "global": lambda x: defined("f = lambda i: SHARE", SHARE=Fraction(1, x)),
    "helper": lambda x: defined(f"g = lambda: [{x} for _ in 'a']\nf = lambda i: g()"),
    "recursive": lambda x: defined(f"f = lambda i: f(i - 1) if i else {x}"),
    "class": lambda x: defined(f"class C:\n  def m(self): return {x}\nf = lambda i: C().m()"),
    "object": Holder,
    "method": lambda x: Holder(x).__call__,
    "cached": lambda x: lru_cache(lambda instance: x),
    "array": lambda x: Holder(np.array([0, x] * 5000)),
    "set": lambda x: Holder({"a", "b", x}),
    "library": lambda x: Holder([np.sum, np.add, np.multiply][x]),
    "ours": lambda x: Holder(fr.Modular([x])),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_equal_callables_agree_and_others_differ(shape):
    make = SHAPES[shape]
    assert fingerprint(make(1)) == fingerprint(make(1)) != fingerprint(make(2))


def test_files_variables_and_modules_that_the_code_names_count(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "own_settings", raising=False)
    (tmp_path / "own_settings.py").write_text("SHARE = 1")
    table = tmp_path / "table"
    table.write_text("1")

    def ratio(instance):
        import own_settings

        return own_settings.SHARE, os.environ.get("OWN_SHARE"), table.read_text()

    seen = [fingerprint(ratio)]
    for change in (
        lambda: table.write_text("2"),
        lambda: monkeypatch.setenv("OWN_SHARE", "2"),
        lambda: setattr(sys.modules["own_settings"], "SHARE", 2),
    ):
        change()
        seen.append(fingerprint(ratio))
    assert len(set(seen)) == 4


@pytest.mark.parametrize(
    "value", [Holder(threading.Lock()), Holder(x for x in "a"), lambda i: eval("SHARE")]
)
def test_what_cannot_be_read_is_refused(value):
    with pytest.raises(fr.InputError, match="cannot tell whether the code has changed"):
        fingerprint(value)


def test_another_process_finds_the_same_digest():
    code = (
        "from random import shuffle; from fmsm_ref.campaign.fingerprint import fingerprint;"
        "print(fingerprint(lambda i: shuffle(i) or i in {'a', 'b', 'c', 'd'}))"
    )
    runs = {
        subprocess.check_output(
            [sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": s}
        )
        for s in "12"
    }
    assert len(runs) == 1
