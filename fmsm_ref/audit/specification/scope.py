"""The instances for which a guarantee is claimed. Nothing outside them is ever asked."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any, Unpack

from fmsm_ref.audit.options import RESOLUTION, ScopeOptions
from fmsm_ref.audit.protocol.cases import Case
from fmsm_ref.audit.protocol.contents import largest_value, numbers, parts, squared
from fmsm_ref.exact.feasibility import feasibility
from fmsm_ref.exact.properties import find_monotonicity_violation
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.frozen import assign
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.kinds import (
    FIRST_OBJECTIVE_KINDS,
    MATROID_KINDS,
    OBJECTIVE_KINDS,
    refuse_misplaced,
)
from fmsm_ref.model.numbers.reading import names
from fmsm_ref.model.objectives.base import Objective
from fmsm_ref.model.objectives.sum import Sum
from fmsm_ref.model.subsets import full
from fmsm_ref.solver.options import read_group

MAX_N = 10_000
MAX_SQUARE_N = 5000
MAX_SOLVED_N = 20
"""Most elements of an instance that is solved exactly. A larger one needs a witness."""
MAX_LISTED_N = 10
"""Most elements of a `table` or `bases`, whose size is exponential."""
MAX_VALUE = 10**100
EXACT_IN_FLOATS = 2**53


@dataclass(frozen=True, init=False)
class Scope:
    """Validated limits on instances. `ScopeOptions` describes the arguments."""

    objective: tuple[str, ...]
    matroid: tuple[str, ...]
    monotone: bool
    colors: bool
    min_n: int
    max_n: int
    integers: bool
    max_value: int
    where: Callable[[Instance], object] | None
    square: bool
    floats: bool

    def __init__(self, *, floats: bool = False, **options: Unpack[ScopeOptions]) -> None:
        assign(self, **read_group(ScopeOptions, options), floats=floats)
        if self.max_n > (most := MAX_SQUARE_N if self.square else MAX_N):
            raise InputError("max_n", f"{excerpt(self.max_n)} is past the limit of {most:,}")
        if self.min_n > self.max_n:
            raise InputError("min_n", f"{excerpt(self.min_n)} is above max_n = {self.max_n}")
        if not 1 <= self.max_value <= MAX_VALUE:
            cause = f"must lie between 1 and 1e100, got {excerpt(self.max_value)}"
            raise InputError("max_value", cause)
        if floats and self.max_value > EXACT_IN_FLOATS:
            raise InputError("max_value", "floats hold whole numbers exactly only up to 2^53")
        objective = FIRST_OBJECTIVE_KINDS if self.objective is None else self.objective
        assign(self, objective=self._kinds(objective, OBJECTIVE_KINDS, "objective"))
        assign(self, matroid=self._kinds(self.matroid, MATROID_KINDS, "matroid"))

    def _kinds(
        self, given: str | Iterable[str] | None, known: tuple[str, ...], field: str
    ) -> tuple[str, ...]:
        if given is not None and not isinstance(given, str):
            given = ",".join(map(str, given))
        refuse_misplaced(given, field, "name it with --constraint")
        kinds, cause = known if given is None else names(given, known, field), "name a kind"
        if self.monotone and "cut" in kinds:
            kinds = tuple(kind for kind in kinds if kind != "cut")
            cause = "a cut is not monotone; allow another kind"
        if self.min_n > MAX_LISTED_N and kinds:
            kinds = unlisted(kinds)
            cause = f"a table or a list of bases has at most {MAX_LISTED_N} elements here"
        if not kinds:
            raise InputError(field, cause)
        return kinds

    def narrowed(self, **changes: Any) -> "Scope":
        """The scope with other limits, and without `where`, which need not be hashable."""
        return self._with(**changes | {"where": None})

    def _with(self, **changes: Any) -> "Scope":
        return Scope(**vars(self) | changes)

    @property
    def solved(self) -> "Scope | None":
        """The sizes that are searched with exact optima, if any. The rest need a witness."""
        if self.max_n <= MAX_SOLVED_N:
            return self
        most = max(MAX_LISTED_N, self.min_n)
        return None if most > MAX_SOLVED_N else self._with(max_n=most)

    def admit_case(self, case: Case) -> Case | None:
        """The case with its colours and matrices in the scope's form; None when out of scope."""
        instance = case.instance
        f = squared(instance.objective) if self.square else instance.objective
        fairness = instance.fairness if self.colors else Fairness.unconstrained(instance.n)
        if f is not instance.objective or fairness != instance.fairness:
            instance = replace(instance, objective=f, fairness=fairness)
            case = replace(case, instance=instance)
        if not self._has_the_kinds(instance) or not self._has_the_numbers(f):
            return None
        if self.monotone and not _is_monotone(f):
            return None
        if not all(instance.is_feasible(members) for members, _ in case.combination or ()):
            return None
        if case.witness and not instance.feasible(case.witness.mask):
            return None
        if not case.witness and any(fairness.lower) and not feasibility(instance):
            return None
        return case if self.where is None or self.where(instance) else None

    @property
    def terms(self) -> tuple[str, ...]:
        """The kinds of a sum's terms. When sums are all that is named, they are of any kind."""
        return self.objective if {*self.objective} - {"sum", "table"} else FIRST_OBJECTIVE_KINDS

    def _has_the_kinds(self, instance: Instance) -> bool:
        n, f = instance.n, instance.objective
        if not self.min_n <= n <= self.max_n or f.kind not in self.objective:
            return False
        kinds = tuple(part.kind for part in (*parts(f), instance.matroid))
        if not {*kinds} <= {*self.terms, *self.matroid}:
            return False
        return n <= MAX_LISTED_N or unlisted(kinds) == kinds

    def _has_the_numbers(self, f: Objective) -> bool:
        size = largest_value(f)
        if f.denominator > (1 if self.integers else RESOLUTION) or size > self.max_value:
            return False
        if self.floats and not _exact_in_floats(f):
            return False
        return size * f.denominator <= max(self.max_value, RESOLUTION)


def _exact_in_floats(f: Objective) -> bool:
    """Whether floats hold every value of f, and every sum of its numbers."""
    ranks = f.n * sum(1 for _ in parts(f))
    return f.denominator.bit_count() == 1 and (
        (sum(map(abs, numbers(f))) + ranks) * f.denominator <= EXACT_IN_FLOATS
    )


def _is_monotone(f: Objective) -> bool:
    if f.known_monotone or f.n <= MAX_SOLVED_N:
        return not find_monotonicity_violation(f)
    # The exact check is quadratic in n. This one also refuses a sum whose terms make up for
    # each other.
    if isinstance(f, Sum):
        return all(map(_is_monotone, f.terms))
    gains, ground = f.gain_oracle()[0], full(f.n)
    return all(gains(ground ^ 1 << e, (e,))[0] >= 0 for e in range(f.n))


def unlisted(kinds: Iterable[str]) -> tuple[str, ...]:
    """The kinds whose files stay small as n grows."""
    return tuple(kind for kind in kinds if kind not in ("table", "bases"))
