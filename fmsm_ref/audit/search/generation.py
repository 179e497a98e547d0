"""Fresh cases within a scope: drawn by Hypothesis, or taken from the hard families."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache, partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity, configuration, settings
from hypothesis import strategies as st

from fmsm_ref.audit import strategies
from fmsm_ref.audit.protocol.cases import Case
from fmsm_ref.audit.search.further import with_initial
from fmsm_ref.audit.search.hard_instances import hard_instances
from fmsm_ref.audit.search.mutation import rescaled, with_query
from fmsm_ref.audit.search.slots import attempt
from fmsm_ref.audit.specification.scope import MAX_LISTED_N, Scope, unlisted
from fmsm_ref.campaign.shards import GLOBAL_RANDOM
from fmsm_ref.model.instance import Instance
from fmsm_ref.solver.answers import Part

_HARD_SHARE = 4
"""One fresh case in this many comes from a hard family."""
_BALANCED_FROM = 40


def strategy(scope: Scope) -> st.SearchStrategy[Instance]:
    """The scope's instances, with small numbers.

    Hypothesis mixes the constants of whatever modules are loaded into wide ranges of integers.
    Every range here is narrow, so that a seed draws the same instances in every process.
    """
    objective, matroid, min_n, max_n = scope.objective, scope.matroid, scope.min_n, scope.max_n
    small = scope.max_value < 12
    values = (
        st.integers(0, scope.max_value) if small else strategies.weights(integers=scope.integers)
    )
    if scope.floats and not small and not scope.integers:
        values = strategies.weights(integers=True) | st.integers(0, 24).map(_in_eighths)
    ranges = [(objective, matroid, min_n, min(max_n, MAX_LISTED_N))]
    ranges.append((unlisted(objective), unlisted(matroid), max(min_n, MAX_LISTED_N + 1), max_n))
    return st.one_of(
        [
            strategies.instances(
                min_n=least,
                max_n=most,
                objective_kinds=objectives,
                matroid_kinds=matroids,
                rank_kinds=matroids,
                monotone=scope.monotone,
                max_colors=3 * scope.colors,
                values=values,
                square=scope.square,
                constraint_kinds=scope.constraint,
            )
            for objectives, matroids, least, most in ranges
            if objectives and matroids and least <= most
        ]
    )


def _in_eighths(count: int) -> Fraction:
    return Fraction(count, 8)


@contextmanager
def _no_storage() -> Iterator[None]:
    """Hypothesis writes caches into `.hypothesis` even with no database.

    No public function tells its present folder, so without one that we know it is left alone.
    """
    home = _hypothesis_home()
    if home is None:
        yield
        return
    try:
        with TemporaryDirectory() as folder:
            configuration.set_hypothesis_home_dir(folder)
            yield
    finally:
        configuration.set_hypothesis_home_dir(home)


def _hypothesis_home() -> Path | None:
    try:
        home: Any = configuration.storage_directory(intent_to_write=False)
        return Path(getattr(home, "path", home))
    except (AttributeError, TypeError):
        return None


@lru_cache(8)
def draw_instances(scope: Scope, count: int, seed: int) -> tuple[Instance, ...]:
    """Instances from Hypothesis, whatever profile is loaded and whatever test is running.

    The subject is never called from here: Hypothesis resets the global random state for each
    example, which would hide a subject that ignores its seed.
    """
    drawn: list[Instance] = []

    def run() -> None:
        @hypothesis.seed(seed)
        @settings(
            settings.get_profile("default"),
            max_examples=count,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[Phase.generate],
            verbosity=Verbosity.quiet,
            suppress_health_check=list(HealthCheck),
            backend="hypothesis",
        )
        @hypothesis.given(strategy(scope))
        def collect(instance: Instance) -> None:
            drawn.append(instance)

        collect()

    with GLOBAL_RANDOM, _no_storage():
        if hypothesis.currently_in_test_context():
            # Hypothesis refuses to start a test inside another, which it tracks by thread.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(run).result()
        else:
            run()
    return tuple(drawn)


def _of_every_kind(scope: Scope, count: int, rng: Random) -> list[Instance]:
    """Hypothesis dwells on what it drew last, so a small batch can miss kinds and sizes."""
    drawn = list(draw_instances(scope.narrowed(), count, rng.getrandbits(63)))
    for part in ("objective", "matroid") if count >= _BALANCED_FROM else ():
        for kind in getattr(scope, part):
            if not any(getattr(i, part).kind == kind and i.n >= min(3, scope.max_n) for i in drawn):
                narrow = scope.narrowed(
                    **{part: [kind]}, min_n=max(scope.min_n, min(3, scope.max_n))
                )
                drawn += draw_instances(narrow, 3, rng.getrandbits(63))[1:]
    sizes = range(scope.min_n, min(scope.max_n, MAX_LISTED_N) + 1)
    if count >= 2 * len(sizes):
        for n in sorted({*sizes} - {i.n for i in drawn}):
            drawn += draw_instances(scope.narrowed(min_n=n, max_n=n), 2, rng.getrandbits(63))[-1:]
    return drawn


def fresh_cases(scope: Scope, part: Part, count: int, rng: Random) -> Iterator[Case]:
    """About `count` cases, a third of them with their numbers moved to another scale."""
    hard = count // _HARD_SHARE
    for instance in _of_every_kind(scope, count - hard, rng) + hard_instances(scope, hard, rng):
        if scope.initial and rng.random() < 0.9:
            instance = with_initial(instance, rng)
        plain, case = with_query(Case(instance), part, rng), None
        if rng.random() < 1 / 3:
            case = attempt(partial(rescaled, plain, scope, rng), scope)
        if case := case or scope.admit_case(plain):
            yield case
