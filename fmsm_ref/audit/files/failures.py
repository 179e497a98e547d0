"""Saved failures, in the format `fmsm-failure/1`. A file names no command to run."""

import hashlib
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any, Literal

from msgspec import to_builtins

from fmsm_ref.algorithms.guarantee import FairnessPromise, Guarantee
from fmsm_ref.audit.judging.runner import Evidence
from fmsm_ref.audit.protocol.cases import Case, Witness
from fmsm_ref.audit.specification.checks import CHECKS, Specification
from fmsm_ref.formats.exact_json import dumps, loads
from fmsm_ref.formats.files import Source, decode, read_bytes, write_whole
from fmsm_ref.formats.records import convert
from fmsm_ref.formats.schema import Natural, Record, json_schema
from fmsm_ref.model.errors import InputError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.expressions import parse_ratio
from fmsm_ref.model.numbers.rationals import non_negative, probability, rational, text
from fmsm_ref.model.numbers.reading import array, natural, one_of
from fmsm_ref.model.numbers.reals import Real
from fmsm_ref.model.subsets import elements, read_mask
from fmsm_ref.model.violation import FAULTS, Breach
from fmsm_ref.solver.answers import Part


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
    initial: bool = False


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
        initial=spec.initial,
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
        initial=saved.initial,
    )


class SequentialTest(Record):
    """Which of the instance's claims about expectations was rejected, and at what level."""

    expectation: Natural
    level: str


class FailureFile(Record, omit_defaults=True):
    """A request, and the answers to it, by seed, that break a guarantee.

    A large instance comes with a `witness`: a feasible set that stands in for the optimum.
    """

    format: Literal["fmsm-failure/1"]
    kind: str
    message: str
    guarantee: SavedGuarantee
    request: dict[str, Any]
    answers: list[tuple[Natural, str | None]]
    test: SequentialTest | None
    earlier: list[tuple[Natural, dict[str, Any]]]
    stderr: str
    witness: list[Natural] | None = None


def failure_schema() -> dict[str, Any]:
    """The JSON Schema of a saved failure."""
    return json_schema(FailureFile)


def write_failure(folder: Source, spec: Specification, evidence: Evidence) -> Path:
    """Save a failure under a name that only its content decides."""
    level, witness = evidence.level, evidence.case.witness
    file = FailureFile(
        format="fmsm-failure/1",
        kind=evidence.breach.kind,
        message=evidence.breach.message,
        guarantee=saved_guarantee(spec, evidence.case.instance),
        request=evidence.case.request,
        answers=list(evidence.draws),
        test=None if level is None else SequentialTest(evidence.mean, text(level)),
        earlier=[(seed, case.request) for case, seed in evidence.earlier],
        stderr=evidence.stderr,
        witness=None if witness is None else list(elements(witness.mask)),
    )
    lines = {key: f"  {dumps(key)}: {dumps(value)}" for key, value in to_builtins(file).items()}
    content = "{\n" + ",\n".join(lines.values()) + "\n}\n"
    del lines["stderr"]
    return write_named(folder, file.kind, content, "".join(lines.values()))


def write_named(folder: Source, kind: str, content: str, essence: str | None = None) -> Path:
    """Write a file whose name is its kind and a digest of its `essence`, by default all of it."""
    digest = hashlib.sha256((essence or content).encode()).hexdigest()[:8]
    path = Path(folder, f"{kind}-{digest}.json")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(str(folder), f"cannot make the folder: {error.strerror}") from None
    write_whole(path, content)
    return path


def read_failure(source: Source) -> tuple[Specification, Evidence]:
    """The claim and the evidence in a saved failure. Nothing in it is taken on trust."""
    file = convert(loads(decode(read_bytes(source))), FailureFile)
    one_of(file.kind, "kind", (*FAULTS, *CHECKS[1:], "budget"))
    if not file.answers:
        raise InputError("answers", "expected at least one")
    level = probability(file.test.level, "test.level") if file.test else None
    if level in (0, 1):
        raise InputError("test.level", "must lie strictly between 0 and 1")
    field = "request"
    try:
        case = Case.from_json(file.request, file.guarantee.part)
        field = "guarantee"
        spec = read_specification(file.guarantee, case.instance)
        field = "earlier"
        earlier = [(Case.from_json(r, spec.part), natural(s, "seed")) for s, r in file.earlier]
    except InputError as error:
        raise error.within(field) from None
    if file.witness is not None:
        case = replace(case, witness=Witness(read_mask(file.witness, case.instance.n, "witness")))
    return spec, Evidence(
        case,
        Breach(file.kind, file.message),
        tuple(
            (natural(seed, f"answers[{i}]"), line) for i, (seed, line) in enumerate(file.answers)
        ),
        file.stderr,
        level,
        natural(file.test.expectation, "test.expectation") if file.test else 0,
        tuple(earlier),
    )
