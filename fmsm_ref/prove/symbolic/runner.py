"""Running the solver through all its random choices: on unknown values, or on plain numbers."""

import time
from collections.abc import Callable, Sequence, Sized
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from fractions import Fraction
from numbers import Real
from typing import Any, TypeAlias

from fmsm_ref.algorithms.chance import Chance, outcomes
from fmsm_ref.exact.cone.choice import referee
from fmsm_ref.model.combination import Combination
from fmsm_ref.model.errors import UndecidedError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import Exact, text
from fmsm_ref.model.subsets import Mask, braces, elements
from fmsm_ref.model.violation import Breach
from fmsm_ref.prove.symbolic.objective import UnknownObjective, UnknownSeed
from fmsm_ref.prove.symbolic.path import BE_REPEATABLE, Doubt, Path, Stop, Undecided
from fmsm_ref.prove.symbolic.places import Place, place_of_error, place_of_function
from fmsm_ref.prove.symbolic.questions import Choice
from fmsm_ref.prove.symbolic.task import Task
from fmsm_ref.prove.symbolic.values import ONLY_LINEAR, StaleValue, Unknown, as_form, is_infinite
from fmsm_ref.prove.symbolic.watch import (
    insisting_on_interrupts,
    numpy_generators,
    numpy_state,
    watching,
)
from fmsm_ref.solver.answers import as_line, as_reply, read_line
from fmsm_ref.solver.functions import bind, describe, refuse_misuse
from fmsm_ref.solver.guard import GRACE_SECONDS, Guard

History: TypeAlias = tuple[int, ...]
"""The results so far of the random choices and the calls of `best`, on one random branch."""
Choices: TypeAlias = dict[History, int]
"""The winner of each call of `best`. It may depend on the past, but not on later draws."""

_FLOAT_TOLERANCE = Fraction(1, 10**9)


@dataclass
class Run:
    """How a run ended: with an output that passes every check, a breach, or a doubt."""

    output: Combination | None = None
    breach: Breach | None = None
    doubt: Doubt | None = None
    place: Place | None = None
    """Where it crashed."""
    rounds: bool = False
    """On plain numbers, some of its arithmetic would be in floats."""
    choices: Choices = field(default_factory=dict)
    departs: bool = False
    """On plain numbers, some call of `best` did not give what `max` gives."""


class _Draws(Chance):
    """Writes each draw into the history. No branches are merged, so none hides a comparison."""

    def __init__(self, chance: Chance, history: list[int]) -> None:
        self._chance, self._history = chance, history

    def pick(self, weights: Sequence[Exact]) -> int:
        for weight in weights if isinstance(weights, Sized) else ():
            if isinstance(weight, Unknown):
                weight.live_path.stop("a probability depends on the values of f", ONLY_LINEAR)
        self._history.append(self._chance.pick(weights))
        return self._history[-1]


class Runner:
    """A solver function, with a time limit for each run."""

    def __init__(self, function: Callable[..., object], timeout: float, deadline: float) -> None:
        self.ambiguous_lists: list[str] = []
        self._function, self._call = function, bind(function, "solver", noted=self.ambiguous_lists)
        self._timeout, self._deadline, self._guard = timeout, deadline, Guard()
        self._generators = numpy_generators(function)
        self.place = place_of_function(function)

    def unrepeatable(self, cause: str) -> Undecided:
        """The end of a walk whose solver depends on more than f and `chance`."""
        return Undecided(Doubt(cause, BE_REPEATABLE, self.place))

    def random_state(self) -> bytes:
        """It changes when the solver draws from one of NumPy's generators."""
        return numpy_state(self._generators)

    def follow(self, task: Task, path: Path) -> Run:
        """Run on unknown values, along a path."""
        run = Run()

        def choose(history: History, keys: list[Any], factor: Fraction, consistent: bool) -> int:
            if history not in run.choices:
                run.choices[history] = _fork(path, keys, factor, consistent)
            return run.choices[history]

        instance = task.with_objective(UnknownObjective(task.n, task.monotone, path))
        try:
            watch = watching(path, self._function)
            self._play(run, task, instance, UnknownSeed(path), choose, watch)
        finally:
            path.over = True
        run.doubt, run.rounds = path.doubt or run.doubt, path.rounding is not None
        return run

    def on_numbers(self, task: Task, instance: Instance, choices: Choices) -> Run:
        """Run on plain numbers. `best` gives the recorded winners, where it is allowed to."""
        run = Run(choices=choices)

        def choose(history: History, keys: list[Any], factor: Fraction, _: bool) -> int:
            first = max(range(len(keys)), key=keys.__getitem__)
            winner = choices.get(history, first)
            if winner == first or winner >= len(keys):
                return first
            if keys[winner] < min(keys[first], factor * keys[first]):
                return first
            run.departs = True
            return winner

        self._play(run, task, instance, 0, choose, nullcontext())
        return run

    def _play(
        self,
        run: Run,
        task: Task,
        instance: Instance,
        seed: Any,
        choose: Callable[[History, list[Any], Fraction, bool], int],
        watch: AbstractContextManager[None],
    ) -> None:
        def branch(chance: Chance) -> Mask:
            history: list[int] = []

            def decide(keys: list[Any], factor: Fraction, consistent: bool) -> int:
                history.append(choose(tuple(history), keys, factor, consistent))
                return history[-1]

            token = referee.set(decide)
            try:
                result = self._call([instance], seed, _Draws(chance, history))
                return _read(result, instance, "value" not in task.skipped)
            finally:
                referee.reset(token)

        seconds = min(self._timeout, max(0, self._deadline - time.time()) + GRACE_SECONDS)

        def work() -> Combination:
            started = time.monotonic()
            try:
                with watch:
                    return Combination.of_masks(task.n, outcomes(branch).items())
            except BaseException as error:
                run.place = place_of_error(error)
                raise
            finally:
                # Judged by the clock, since the solver may have caught the alarm.
                if time.monotonic() - started >= seconds:
                    run.doubt = self._endless(run.place, seconds)

        try:
            with insisting_on_interrupts():
                run.output = self._guard.run(work, seconds)
            task.check(run.output)
        except Stop:
            pass
        except Breach as breach:
            if breach.kind == "hang":
                run.doubt = self._endless(run.place, seconds)
            run.breach, run.place = breach, None
        except StaleValue:
            cause = "the solver uses a value from an earlier run"
            run.doubt = Doubt(cause, BE_REPEATABLE, run.place)
        except UndecidedError as limit:
            run.doubt = Doubt.of_limit(limit, run.place)
        except (Exception, SystemExit) as error:
            refuse_misuse(error)
            run.breach = Breach("crash", f"it failed with {describe(error)}")

    def _endless(self, place: Place | None, seconds: float) -> Doubt:
        if seconds < self._timeout:
            return Doubt("the time ran out during a run", "raise --seconds", place or self.place)
        cause = f"one run took over {self._timeout:g} s, so it may not end"
        return Doubt(cause, "bound the loop, or raise --timeout", place or self.place)


def _fork(path: Path, keys: list[Any], factor: Fraction, consistent: bool) -> int:
    """The winner of a call of `best` on unknown values."""
    if not all(isinstance(key, Real) and not is_infinite(key) for key in keys):
        path.stop("a key of `best` is not a finite number", "give it one number for each candidate")
    if len(keys) == 1:
        return 0
    if factor < 1 and all(path.greater((), as_form(key)) for key in keys):
        factor = Fraction(1)
    choice = Choice(tuple(map(as_form, keys)), factor)
    earlier = [answer for question, answer in path.steps if consistent and question == choice]
    return earlier[0] if earlier else path.ask(choice)


def _read(result: object, instance: Instance, check_value: bool) -> Mask:
    """The answer's set. A reported value is compared with f, so a proof forks where it is wrong."""
    reply = as_reply(result, "solver")
    reported = reply.get("value")
    if isinstance(reported, Unknown):
        del reply["value"]
    answer = read_line(as_line(reply), "solver", instance.n)
    if reported is None or not check_value:
        return answer.mask
    f, name = instance.objective, f"f({braces(elements(answer.mask))})"
    value = reported if answer.value is None else answer.value
    truth = f.scaled(answer.mask) * Fraction(1, f.denominator)
    if value == truth:
        return answer.mask
    if isinstance(truth, Unknown):
        raise Breach("value", f"the reported value is not {name}")
    if answer.inexact and abs(value - truth) <= _FLOAT_TOLERANCE * max(map(f.at, range(1 << f.n))):
        return answer.mask
    raise Breach("value", f"the reported value {text(value)} is not {name} = {text(truth)}")
