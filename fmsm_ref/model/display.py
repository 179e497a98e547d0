"""How instances and results show themselves: as a short repr, and as HTML in a notebook."""

import reprlib
from fractions import Fraction
from typing import Any

from fmsm_ref.model import NOTEBOOK_VIEWS
from fmsm_ref.model.errors import excerpt
from fmsm_ref.model.numbers.rationals import written

MAX_REPR = 120
"""Most characters in the repr of an objective, a matroid or fairness bounds."""


class Displayed:
    """Shown in a notebook as the HTML that the registered view makes of it."""

    def _repr_html_(self) -> str | None:
        return NOTEBOOK_VIEWS[-1](self)


class _Brief(reprlib.Repr):
    def __init__(self, entries: int) -> None:
        super().__init__()
        self.maxtuple = self.maxlist = self.maxdict = entries
        self.maxother = MAX_REPR

    def repr_Fraction(self, value: Fraction, level: int) -> str:
        return excerpt(written(value))

    def repr_int(self, value: int, level: int) -> str:
        return excerpt(value)


def brief(value: Any, entries: int = 16) -> str:
    """A repr with numbers as files write them, and `...` for what a long array has past these."""
    return _Brief(entries).repr(value)
