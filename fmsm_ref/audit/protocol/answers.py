"""Reading a subject's answer, and the form in which a broken check is told."""

from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from fmsm_ref.audit.protocol.parts import ANSWER_KEY, Part
from fmsm_ref.formats.exact_json import loads
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.numbers.rationals import rational
from fmsm_ref.model.numbers.reading import array, indices
from fmsm_ref.model.subsets import Mask, mask_of, read_subset

FAULTS = ("crash", "hang", "flood", "rubbish")
"""The kinds of failure of the check `response`."""
LOG_HINT = "stdout is for the answers alone, so log to stderr"


class Breach(Exception):
    """A check that failed. `observed` and `required` are the two sides of what was broken."""

    def __init__(
        self, kind: str, message: str, observed: str | None = None, required: str | None = None
    ) -> None:
        super().__init__(kind, message, observed, required)
        self.kind, self.message, self.observed, self.required = kind, message, observed, required

    @property
    def check(self) -> str:
        """The name of the check."""
        return "response" if self.kind in FAULTS else self.kind


@dataclass(frozen=True)
class Answer:
    """A well-formed answer."""

    mask: Mask = 0
    value: Fraction | None = None
    inexact: bool = False
    """The value was written as a float."""
    independent: bool | None = None
    picks: tuple[int, ...] = ()
    """The set in the order given, when that matters."""
    gains: tuple[tuple[Fraction, bool], ...] | None = None
    """The gain reported for each pick, and whether it was written as a float."""


def read_reply(line: str) -> dict[str, Any]:
    """The JSON object on a line of output."""
    try:
        reply = loads(line)
    except InputError as error:
        message = f"{excerpt(line)} is not a JSON object ({error.cause}); {LOG_HINT}"
        raise Breach("rubbish", message) from None
    if not isinstance(reply, dict):
        raise Breach("rubbish", f"{excerpt(line)} is not a JSON object; {LOG_HINT}")
    if reply.get("error"):
        raise Breach("crash", f"it failed with {str(reply['error'])[:500]}")
    return reply


def read_answer(reply: dict[str, Any], part: Part, n: int) -> Answer:
    """Read an answer. Other keys are ignored, so a subject may report more."""
    key, value = ANSWER_KEY[part], reply.get("value")
    try:
        if reply.get(key) is None:
            raise InputError(key, "the answer has none")
        if part == "independence":
            if reply[key] not in (True, False):
                raise InputError(key, f"expected true or false, got {excerpt(reply[key])}")
            return Answer(independent=bool(reply[key]))
        return Answer(
            mask_of(read_subset(indices(reply[key], key), key, n)) if key == "set" else 0,
            None if value is None else rational(value, "value"),
            isinstance(value, Decimal),
        )
    except InputError as error:
        raise Breach("output", str(error)) from None


def with_picks(answer: Answer, reply: dict[str, Any]) -> Answer:
    """A well-formed answer with the order of its set, and its `gains` if it has any."""

    def read(gain: object, field: str) -> tuple[Fraction, bool]:
        return rational(gain, field), isinstance(gain, Decimal)

    picks, gains = indices(reply["set"], "set"), reply.get("gains")
    try:
        gains = None if gains is None else array(gains, "gains", read, len(picks))
    except InputError as error:
        raise Breach("output", str(error)) from None
    return replace(answer, picks=picks, gains=gains)


def is_exactly(reported: Fraction, inexact: bool, truth: Fraction) -> bool:
    """Whether a reported number is right. A float is printed with fewer digits than it holds."""
    if reported == truth or not inexact or truth.denominator.bit_count() != 1:
        return reported == truth
    return abs(reported) < 2**1023 and Fraction(float(reported)) == truth
