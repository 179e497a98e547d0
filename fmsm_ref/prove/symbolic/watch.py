"""Noticing what a run depends on beside f: randomness, the clock, types, threads, processes."""

import datetime
import dis
import gc
import os
import pickle
import random
import signal
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile
from types import CodeType, FrameType
from typing import Any

import numpy as np

from fmsm_ref.prove.symbolic.objective import ONLY_VALUES
from fmsm_ref.prove.symbolic.path import BE_REPEATABLE, ONE_THREAD, USE_AUDIT, Doubt, Path
from fmsm_ref.prove.symbolic.places import ENTRY, Place, is_library

_DRAWS = {"random", "getrandbits", "urandom"}
_TIMERS = {"time", "monotonic", "perf_counter", "process_time"}
_CLOCKS = {*_TIMERS, *(f"{name}_ns" for name in _TIMERS), "now", "utcnow", "today"}
_CLOCK_OWNERS = (time, datetime.date, datetime.datetime)
_STARTS = {"fork", "start_new_thread", "start_joinable_thread"}
_WATCHED = {*_DRAWS, *_CLOCKS, *_STARTS}
_INSPECTIONS = {"type", "vars", "dir"}
"""The built-in functions that tell one kind of objective from another without asking it."""
_GENERATOR_DEPTH = 6
"""How many references away from the solver one of NumPy's generators is looked for."""


@contextmanager
def watching(path: Path, solver: object) -> Iterator[None]:
    """Give the path a doubt when the solver depends on something beside the values of f."""

    def watch(frame: FrameType, event: str, called: Any) -> None:
        if event == "c_call":
            if called.__name__ in _WATCHED and not _is_importing(frame):
                _note_call(path, called, frame.f_globals.get("__name__"))
        elif event == "call" and not _INSPECTIONS.isdisjoint(frame.f_code.co_names):
            path.doubt = path.doubt or _inspection(frame, solver)

    def start() -> None:
        if threading.get_ident() == thread:
            gc.disable()  # A collection runs other code, such as Hypothesis's timer.
            sys.setprofile(watch)

    thread, collecting = threading.get_ident(), gc.isenabled()
    previous: Any = sys.getprofile()
    path.on_new_ground(start)  # Watching is slow, and once is enough for each stretch of a run.
    try:
        yield
    finally:
        sys.setprofile(previous if callable(previous) else None)
        if hasattr(previous, "enable"):  # cProfile's hook cannot be set from Python.
            previous.enable()
        if collecting:
            gc.enable()


def _note_call(path: Path, called: Any, calling_module: object) -> None:
    owner = called.__self__
    if called is os.urandom or isinstance(owner, random.Random):
        path.note("the solver draws a random number of its own", BE_REPEATABLE)
    elif called.__name__ in _STARTS or calling_module == "threading":
        path.note("the solver uses another process or thread", ONE_THREAD)
    elif calling_module != "logging" and any(owner is clock for clock in _CLOCK_OWNERS):
        path.note("the solver reads the clock", f"take the timing out; {USE_AUDIT}")


def _inspection(frame: FrameType, solver: object) -> Doubt | None:
    """A call of `type` cannot be seen while it runs, so a function that has one is doubted."""
    if is_library(frame.f_globals, solver):
        return None
    for name, place in _globals_used(frame.f_code):
        if name in _INSPECTIONS and not place.only_shows and not _is_importing(frame):
            cause = f"the solver uses `{name}`, which can tell one kind of objective from another"
            return Doubt(cause, f"use `isinstance` for other objects; {ONLY_VALUES}", place)
    return None


def _globals_used(code: CodeType) -> Iterator[tuple[str, Place]]:
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL" and instruction.positions:
            yield instruction.argval, Place(code.co_filename, instruction.positions.lineno or 0)


def _is_importing(frame: FrameType) -> bool:
    callers = (each.f_code.co_filename for each, _ in traceback.walk_stack(frame))
    inside = takewhile(lambda file: file != ENTRY, callers)
    return "<frozen importlib._bootstrap>" in inside


def numpy_generators(solver: object) -> list[object]:
    """Those that the solver can reach by its globals, its defaults, its closure or its object."""
    if "numpy.random" not in sys.modules:
        return []
    reached, level = {id(solver): solver}, [solver]
    for _ in range(_GENERATOR_DEPTH):
        referents = {id(each): each for each in gc.get_referents(*level) if id(each) not in reached}
        reached |= referents
        level = [each for each in referents.values() if not _is_library_globals(each, solver)]
    kinds = (np.random.Generator, np.random.RandomState)
    return [each for each in reached.values() if issubclass(type(each), kinds)]


def _is_library_globals(thing: object, solver: object) -> bool:
    return type(thing) is dict and "__loader__" in thing and is_library(thing, solver)


def numpy_state(generators: list[object]) -> bytes:
    """The state of these and of NumPy's global generator. Their calls cannot be watched."""
    return pickle.dumps([np.random.get_state(), *generators])


@contextmanager
def insisting_on_interrupts() -> Iterator[None]:
    """Raise Ctrl-C again on leaving, in case the solver caught it."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    pressed = []

    def interrupt(*_: object) -> None:
        pressed.append(True)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt
