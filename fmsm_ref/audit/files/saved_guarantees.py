"""The `guarantee` of a saved failure: a specification, as it stands on one instance."""

from dataclasses import replace
from fractions import Fraction

from fmsm_ref.algorithms.guarantee import FairnessPromise, Guarantee
from fmsm_ref.audit.protocol.parts import Part
from fmsm_ref.audit.specification.checks import Specification
from fmsm_ref.formats.schema import Record
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.expressions import parse_ratio
from fmsm_ref.model.numbers.rationals import non_negative, rational, text
from fmsm_ref.model.numbers.reading import array
from fmsm_ref.model.numbers.reals import Real


class SavedFairness(Record):
    """A promise of fairness that no mode names."""

    lower: list[str]
    lower_in_expectation: bool
    upper_in_expectation: bool


class SavedGuarantee(Record, omit_defaults=True):
    """The guarantee that was broken, as it stands on this instance."""

    part: Part
    ratio: str | None
    randomized: bool
    fairness: str | SavedFairness
    marginals: bool
    tolerance: str | None
    skip: list[str]
    error: str | None = None
    relative_error: str | None = None
    greedy: bool = False
    full_size: bool = False
    floats: bool = False


def saved_guarantee(spec: Specification, instance: Instance) -> SavedGuarantee:
    """What a specification demands on this instance."""
    guarantee = spec.guarantee(instance)
    promise, relative = guarantee.fairness, guarantee.relative_error
    fairness: str | SavedFairness = SavedFairness(
        [*map(text, promise.lower)], promise.lower_in_expectation, promise.upper_in_expectation
    )
    if promise.mode is not None and promise == guarantee.on(instance).fairness:
        fairness = promise.mode
    return SavedGuarantee(
        part=spec.part,
        ratio=None if guarantee.ratio is None else _written(guarantee.ratio),
        randomized=guarantee.in_expectation,
        fairness=fairness,
        marginals=spec.marginals,
        tolerance=None if spec.tolerance is None else text(spec.tolerance),
        skip=list(spec.skipped),
        error=text(guarantee.error) if guarantee.error else None,
        relative_error=None if relative is None else text(relative),
        greedy=spec.greedy,
        full_size=spec.full_size,
        floats=spec.floats,
    )


def _written(ratio: Real) -> str:
    try:
        parse_ratio(str(ratio))
    except InputError:
        # Too long to read back. Rounding down never makes a replay accuse more.
        return text(Fraction(max(0, ratio.bounds(256)[0] * 2**200 // 1), 2**200))
    return str(ratio)


def read_specification(saved: SavedGuarantee, instance: Instance) -> Specification:
    """The specification that makes these demands on this instance."""
    mode = saved.fairness if isinstance(saved.fairness, str) else "exact"
    relative = saved.relative_error
    guarantee = replace(
        Guarantee.stated(saved.ratio, mode, randomized=saved.randomized),
        error=non_negative(saved.error or 0, "error"),
        relative_error=None if relative is None else non_negative(relative, "relative_error"),
    )
    if isinstance(own := saved.fairness, SavedFairness):
        lower = array(own.lower, "fairness.lower", rational, instance.fairness.colors)
        promise = FairnessPromise("", lower, own.lower_in_expectation, own.upper_in_expectation)
        guarantee = replace(guarantee, fairness=promise)
    return Specification(
        part=saved.part,
        guarantee=guarantee if guarantee.fairness.mode else lambda _: guarantee,
        marginals=saved.marginals,
        tolerance=saved.tolerance,
        skip=saved.skip,
        greedy=saved.greedy,
        full_size=saved.full_size,
        floats=saved.floats,
    )
