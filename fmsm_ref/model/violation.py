"""The witness that a property fails, and the form in which a broken check is told."""

from dataclasses import dataclass

from fmsm_ref.model.subsets import (
    Mask,
    Subset,
    braces,
    elements,
)

FAULTS = ("crash", "hang", "flood", "rubbish")
"""The kinds of failure of the check `response`."""
_CHECK_OF = {"budget": "independence"}


@dataclass(frozen=True)
class Violation:
    """The sets on which a property fails, and a sentence that says how."""

    sets: tuple[Subset, ...]
    message: str

    def __str__(self) -> str:
        return self.message


def violation(template: str, *masks: Mask) -> Violation:
    """A violation whose message is `template` with `{0}`, `{1}`, ... replaced by the sets."""
    sets = tuple(map(elements, masks))
    return Violation(sets, template.format(*map(braces, sets)))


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
        return "response" if self.kind in FAULTS else _CHECK_OF.get(self.kind, self.kind)
