"""From the keyword arguments of an audit to its specification, its scope and its limits."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any, Unpack

from fmsm_ref.audit.options import INSTANCES, EffortOptions, ScopeOptions
from fmsm_ref.audit.specification.checks import Specification, specify
from fmsm_ref.audit.specification.scope import MAX_SOLVED_N, Scope
from fmsm_ref.formats.files import check_output_folder
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.frozen import assign
from fmsm_ref.model.kinds import refuse_misplaced
from fmsm_ref.solver.loading import is_command
from fmsm_ref.solver.options import read_group, refuse_unknown
from fmsm_ref.solver.promises import is_algorithm, promises


@dataclass(frozen=True, init=False)
class Effort:
    """Validated limits on work. `EffortOptions` describes the arguments."""

    instances: int | None
    seconds: float | None
    samples: int
    false_alarm: Fraction
    timeout: float
    seed: int

    def __init__(self, **options: Unpack[EffortOptions]) -> None:
        assign(self, **read_group(EffortOptions, options))
        if self.instances is None and self.seconds is None:
            assign(self, instances=INSTANCES)
        if not Fraction(1, 10**100) <= self.false_alarm < 1:
            cause = f"must lie between 1e-100 and 1, got {excerpt(options['false_alarm'])}"
            raise InputError("false_alarm", cause)


def read_options(
    options: Mapping[str, Any], allowed: type, solver: object = None
) -> tuple[Specification, Scope, Effort]:
    """Validate keyword arguments, of which the typed dictionary `allowed` lists the names."""
    refuse_misplaced(" ".join(options), "", "name it with `constraint`")
    refuse_unknown(allowed, options)
    if options.get("save") is not None:
        check_output_folder(options["save"], "save")
    scoped, limits = (
        {key: value for key, value in options.items() if key in group.__annotations__}
        for group in (ScopeOptions, EffortOptions)
    )
    spec = specify(options, solver)
    if options.get("worst"):
        if spec.part != "solver":
            raise InputError("worst", "it is for a whole solver")
        spec = spec.changed(worst=True)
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
    scope = Scope(**scoped, floats=spec.floats, initial=spec.initial)
    if spec.part in ("multilinear", "rounding") and scope.max_n > MAX_SOLVED_N:
        raise InputError("max_n", f"the part `{spec.part}` is audited up to n = {MAX_SOLVED_N}")
    if scope.constraint and spec.part != "solver":
        raise InputError("constraint", "it is for a whole solver")
    if scope.constraint and spec.full_size and scope.max_n > MAX_SOLVED_N:
        cause = "under a further constraint, a largest feasible set is known"
        raise InputError("max_n", f"{cause} only up to n = {MAX_SOLVED_N}")
    return spec, scope, Effort(**limits)
