"""The named checks that follow from what the subject of an audit is said to do."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Unpack

from fmsm_ref.algorithms.guarantee import Guarantee
from fmsm_ref.audit.options import SpecificationOptions
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.frozen import assign
from fmsm_ref.model.numbers.reading import names, one_of
from fmsm_ref.solver.answers import ANSWER_KEY, Part
from fmsm_ref.solver.options import read_group
from fmsm_ref.solver.promises import (
    GuaranteeOf,
    is_algorithm,
    read_guarantee,
)

CHECKS = (
    "response",
    "output",
    "independence",
    "initial",
    "upper",
    "lower",
    "size",
    "value",
    "greedy",
    "ratio",
    "marginals",
    "repeatability",
)
BASIC_CHECKS = CHECKS[:2]
"""Without these there is no answer to check, so they cannot be skipped."""


@dataclass(frozen=True, init=False)
class Specification:
    """A guarantee and the checks to run. `SpecificationOptions` describes the arguments."""

    part: Part
    guarantee: GuaranteeOf
    outline: Guarantee | None
    """What the guarantees of all instances have in common, when that is known beforehand."""
    one_ratio: bool
    """Every instance is promised the same ratio."""
    marginals: bool
    greedy: bool
    full_size: bool
    floats: bool
    initial: bool
    worst: bool
    """The worst ratio is wanted for its own sake."""
    tolerance: Fraction | None
    checks: tuple[str, ...]
    skipped: tuple[str, ...]

    def __init__(self, **options: Unpack[SpecificationOptions]) -> None:
        given = read_group(SpecificationOptions, options)
        stated = [given.pop(name) for name in ("guarantee", "ratio", "fairness", "randomized")]
        skipped = names(given.pop("skip"), CHECKS[len(BASIC_CHECKS) :], "skip")
        assign(self, **given, skipped=skipped, worst=False)
        one_of(self.part, "part", ANSWER_KEY)
        if self.marginals and self.part != "rounding":
            raise InputError("marginals", "only a rounding scheme has them")
        for name in ("greedy", "full_size", "initial"):
            if self.part != "solver" and given[name]:
                raise InputError(name, "it is for a whole solver")
        function, outline = read_guarantee(*stated)
        if not self.chooses and (outline is None or outline.ratio is not None):
            raise InputError("ratio", "only a solver or a rounding scheme has one")
        assign(self, guarantee=function, outline=outline)
        assign(self, one_ratio=outline is not None and not callable(options.get("ratio")))
        assign(self, checks=tuple(check for check in self._implied() if check not in self.skipped))

    def changed(self, **changes: Any) -> "Specification":
        """The same specification, with other `floats` or `worst`, or more checks `skipped`."""
        other = copy(self)
        assign(other, **changes)
        assign(other, checks=tuple(check for check in self.checks if check not in other.skipped))
        return other

    @property
    def chooses(self) -> bool:
        """Whether the subject answers with a set."""
        return ANSWER_KEY[self.part] == "set"

    def _implied(self) -> Iterable[str]:
        outline = self.outline
        estimates = self.part == "multilinear" and outline is not None and outline.in_expectation
        applies = {
            "independence": self.chooses or self.part == "independence",
            "initial": self.initial,
            "upper": self.chooses,
            "lower": self.chooses and (outline is None or outline.fairness.mode != "upper"),
            "value": self.part != "independence",
            "ratio": outline is None or outline.ratio is not None,
            "size": self.full_size,
            "greedy": self.greedy,
            "marginals": self.marginals,
            "repeatability": self.chooses or estimates,
        }
        return (check for check in CHECKS if applies.get(check, True))

    def averaged_under(self, guarantee: Guarantee | None) -> tuple[str, ...]:
        """The checks that are about an expectation; under no guarantee, those that may be."""
        applies = {"upper": True, "lower": True, "ratio": True, "marginals": True}
        if guarantee is not None:
            applies["upper"] = guarantee.fairness.upper_in_expectation
            applies["lower"] = guarantee.fairness.lower_in_expectation
            applies["ratio"] = guarantee.in_expectation
            applies["value"] = guarantee.in_expectation and self.part == "multilinear"
        return tuple(check for check in self.checks if applies.get(check))

    @property
    def averaged(self) -> tuple[str, ...]:
        """The checks that are about an expectation on some instance."""
        return self.averaged_under(self.outline)


def specify(options: Mapping[str, Any], solver: object = None) -> Specification:
    """The specification among keyword arguments. An algorithm brings its own guarantee."""
    given = {key: options[key] for key in SpecificationOptions.__annotations__ if key in options}
    if is_algorithm(solver) and not given.keys() & {"ratio", "randomized", "fairness"}:
        given.setdefault("guarantee", solver)
    spec = Specification(**given)
    asked = {
        "ratio": given.get("ratio") is not None and "ratio",
        "greedy": spec.greedy and "greedy",
        "size": spec.full_size and "full_size",
        "initial": spec.initial and "initial",
        "marginals": spec.marginals and "marginals",
        "value": spec.part in ("value", "multilinear") and "part",
        "independence": spec.part == "independence" and "part",
    }
    for check in spec.skipped:
        if option := asked.get(check):
            cause = f"it leaves out the check `{check}`, which the option `{option}` asks for"
            raise InputError("skip", f"{cause}; drop one of the two")
    return spec
