"""The ways to state a guarantee, each read as a function from an instance to a `Guarantee`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeAlias, TypeGuard

from fmsm_ref.algorithms.guarantee import Guarantee
from fmsm_ref.model.errors import AssumptionError, InputError, excerpt
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.expressions import parse_ratio, parse_real
from fmsm_ref.model.numbers.rationals import Number
from fmsm_ref.model.numbers.reals import Real

if TYPE_CHECKING:
    from fmsm_ref.algorithms.algorithm import Algorithm

Ratio: TypeAlias = Real | Number | Callable[[Instance], Real | Number]
GuaranteeOf: TypeAlias = Callable[[Instance], Guarantee]
GuaranteeSource: TypeAlias = "Guarantee | GuaranteeOf | Algorithm"
"""One guarantee for all instances, a function that gives each its own, or an algorithm's."""


def is_algorithm(value: object) -> "TypeGuard[Algorithm]":
    """Whether it is an `Algorithm`. That class is slow to import, so its shape decides."""
    return not callable(value) and hasattr(value, "guarantee") and hasattr(value, "run")


def read_guarantee(
    given: "GuaranteeSource | None", ratio: Ratio | None, fairness: str | None, randomized: bool
) -> tuple[GuaranteeOf, Guarantee | None]:
    """The guarantee of each instance, and what is known of all of them beforehand."""
    fairness = "exact" if fairness is None else fairness
    if given is None and callable(ratio):
        outline = Guarantee.stated(1, fairness, randomized=randomized)
        return partial(_with_ratio, outline, ratio), outline
    if given is None and not callable(ratio):
        given = Guarantee.stated(ratio, fairness, randomized=randomized)
    elif ratio is not None or fairness != "exact" or randomized:
        raise InputError("guarantee", "it replaces ratio, fairness and randomized; leave those out")
    if isinstance(given, Guarantee):
        if given.fairness.mode is None:
            cause = "its lower bounds are those of one instance; give a function of the instance"
            raise InputError("guarantee", cause)
        given = _checked(given)
        return given.on, given
    function = given.guarantee if is_algorithm(given) else given
    if not callable(function):
        cause = f"expected a Guarantee, a function or an Algorithm, got {excerpt(given)}"
        raise InputError("guarantee", cause)
    return partial(_asked, function), None


def promises(
    guarantee: GuaranteeOf, where: Callable[[Instance], object] | None, instance: Instance
) -> bool:
    """Whether an instance passes `where` and meets the assumptions of a guarantee."""
    try:
        return bool((where is None or where(instance)) and guarantee(instance))
    except AssumptionError:
        return False


def _with_ratio(
    outline: Guarantee, ratio: Callable[[Instance], Real | Number], instance: Instance
) -> Guarantee:
    return _checked(replace(outline.on(instance), ratio=parse_real(ratio(instance), "ratio")))


def _asked(function: GuaranteeOf, instance: Instance) -> Guarantee:
    guarantee = function(instance)
    if not isinstance(guarantee, Guarantee):
        raise InputError("guarantee", f"expected a Guarantee, got {excerpt(guarantee)}")
    if len(guarantee.fairness.lower) != instance.fairness.colors:
        guarantee = guarantee.on(instance)
    return _checked(guarantee)


def _checked(guarantee: Guarantee) -> Guarantee:
    """The guarantee with its ratio between 0 and 1. One below 0 promises as little as 0."""
    if guarantee.ratio is None:
        return guarantee
    ratio = parse_real(guarantee.ratio, "ratio")
    return replace(guarantee, ratio=parse_ratio(ratio) if ratio > 0 else Real.of(0))
