"""What an algorithm requires of an instance and of its parameters, with the checks for it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from fmsm_ref.exact import properties
from fmsm_ref.model.budget import Budget
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import rational, text


@dataclass(frozen=True)
class Assumption:
    """`name` completes "it assumes ..."; `objection` says why an instance fails it, or is None."""

    name: str
    objection: Callable[[Instance, Budget], object | None]


def _not_submodular(instance: Instance, budget: Budget) -> object | None:
    f = instance.objective
    negative = properties.find_negative_value(f, budget=budget)
    return negative or properties.find_submodularity_violation(f, budget=budget)


def _not_monotone(instance: Instance, budget: Budget) -> object | None:
    return properties.find_monotonicity_violation(instance.objective, budget=budget)


SUBMODULAR = Assumption("a non-negative submodular objective", _not_submodular)
MONOTONE = Assumption("a monotone objective", _not_monotone)


def is_monotone(instance: Instance, budget: Budget) -> bool:
    """Whether the objective is monotone."""
    return properties.is_monotone(instance.objective, budget=budget)


def up_to(value: object, name: str, most: Fraction | int) -> Fraction:
    """Read a number from 0 to `most`."""
    if not 0 <= (number := rational(value, name)) <= most:
        raise InputError(name, f"must lie between 0 and {most}, got {excerpt(text(number))}")
    return number
