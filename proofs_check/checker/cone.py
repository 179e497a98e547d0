"""Proofs that a linear form is at least 0 on every non-negative submodular function."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from .outcome import Set, braces, require
from .reading import Field


def require_non_negative(form: Iterable[tuple[Set, Fraction]], steps: Field, ground: Set) -> None:
    """Subtract multiples of f(A) + f(B) - f(A | B) - f(A & B); no coefficient may end below 0."""
    left: dict[Set, Fraction] = defaultdict(Fraction)
    for s, coefficient in form:
        left[s] += coefficient
    for step in steps.items():
        a, b = step.only("a", "b", "weight")["a"].subset(None), step["b"].subset(None)
        if not a | b <= ground:
            step.fail("an element is outside the ground set")
        weight = step["weight"].weight()
        for s, sign in ((a, -1), (b, -1), (a | b, 1), (a & b, 1)):
            left[s] += sign * weight
    for s, coefficient in left.items():
        require(coefficient >= 0, f"the steps leave f({braces(s)}) a negative coefficient")
