"""The keyword arguments of an audit, and the limits on its work."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, TypedDict

from fmsm_ref.audit.specification.checks import Specification, SpecificationOptions, specify
from fmsm_ref.audit.specification.guarantees import is_algorithm, promises
from fmsm_ref.audit.specification.scope import MAX_SOLVED_N, Scope, ScopeOptions
from fmsm_ref.audit.subjects.programs import is_command
from fmsm_ref.formats.files import Source, check_output_folder
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.frozen import assign
from fmsm_ref.model.kinds import refuse_knapsack
from fmsm_ref.model.numbers.rationals import Number, rational
from fmsm_ref.model.numbers.reading import natural, positive

INSTANCES = 3000
SAMPLES = 2000
TIMEOUT = 10
FALSE_ALARM = "1e-6"
FAILURES = "fmsm-failures"

_MAX_SECONDS = 10**7
_MAX_SAMPLES = 10**6


class EffortOptions(TypedDict, total=False):
    """How hard to look."""

    instances: int | None
    seconds: Number | None
    """Alone, how long to search. Beside `instances`, a limit that leaves the audit undecided."""
    samples: int
    """Answers in one sequential test."""
    false_alarm: Number
    """The most probability with which the whole audit accuses a correct subject."""
    timeout: Number
    """Seconds for one answer."""
    seed: int


class SuiteOptions(SpecificationOptions, ScopeOptions, total=False):
    """The options of `export_suite`."""

    instances: int | None
    seed: int


class RecordOptions(SpecificationOptions, total=False):
    """The options of `audit_records`."""

    false_alarm: Number
    save: Source | None


class TestOptions(SpecificationOptions, ScopeOptions, EffortOptions, total=False):
    """The options of `audit_tests`."""

    jobs: int
    scheduler: str | None


class AuditOptions(TestOptions, total=False):
    """The options of `audit`."""

    journal: Source | None
    """A file of finished shards, from which an interrupted audit resumes."""
    save: Source | None
    """The folder for failures; None saves nothing."""


@dataclass(frozen=True, init=False)
class Effort:
    """Validated limits on work. `EffortOptions` describes the arguments."""

    instances: int | None
    seconds: float | None
    samples: int
    false_alarm: Fraction
    timeout: float
    seed: int

    def __init__(
        self,
        *,
        instances: int | None = None,
        seconds: Number | None = None,
        samples: int = SAMPLES,
        false_alarm: Number = FALSE_ALARM,
        timeout: Number = TIMEOUT,
        seed: int = 0,
    ) -> None:
        if instances is None and seconds is None:
            instances = INSTANCES
        assign(
            self, instances=None if instances is None else positive(instances, "instances", 10**12)
        )
        assign(self, seconds=None if seconds is None else _duration(seconds, "seconds"))
        assign(self, timeout=_duration(timeout, "timeout"), seed=natural(seed, "seed"))
        assign(self, samples=positive(samples, "samples", _MAX_SAMPLES))
        assign(self, false_alarm=rational(false_alarm, "false_alarm"))
        if not Fraction(1, 10**100) <= self.false_alarm < 1:
            cause = f"must lie between 1e-100 and 1, got {excerpt(false_alarm)}"
            raise InputError("false_alarm", cause)


def _duration(value: Number, field: str) -> float:
    seconds = rational(value, field)
    if not Fraction(1, 1000) <= seconds <= _MAX_SECONDS:
        cause = f"must lie between 0.001 and {_MAX_SECONDS:,} seconds, got {excerpt(value)}"
        raise InputError(field, cause)
    return float(seconds)


def read_options(
    options: Mapping[str, Any], allowed: type, solver: object = None
) -> tuple[Specification, Scope, Effort]:
    """Validate keyword arguments, of which the typed dictionary `allowed` lists the names."""
    if unknown := sorted(options.keys() - allowed.__annotations__.keys()):
        refuse_knapsack(unknown[0], unknown[0])
        known = ", ".join(allowed.__annotations__)
        raise InputError(unknown[0], f"there is no such option; expected {known}")
    if options.get("save") is not None:
        check_output_folder(options["save"], "save")
    scoped, limits = (
        {key: value for key, value in options.items() if key in group.__annotations__}
        for group in (ScopeOptions, EffortOptions)
    )
    spec = specify(options, solver)
    if is_command(solver):
        scoped["integers"] = True
    if is_algorithm(solver):
        scoped["where"] = partial(promises, solver.guarantee, scoped.get("where"))
    if spec.outline is None and options.get("guarantee", solver) is not solver:
        scoped["where"] = partial(promises, spec.guarantee, scoped.get("where"))
    if not spec.chooses:
        scoped["colors"] = False
    # What the part does not look at stays plain, so that the search is spent on the rest.
    if spec.part == "independence" and scoped.get("objective") is None:
        scoped |= {"objective": "modular", "max_value": 1}
    scope = Scope(**scoped, floats=spec.floats)
    if spec.part in ("multilinear", "rounding") and scope.max_n > MAX_SOLVED_N:
        raise InputError("max_n", f"the part `{spec.part}` is audited up to n = {MAX_SOLVED_N}")
    return spec, scope, Effort(**limits)
