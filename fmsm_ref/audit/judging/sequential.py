"""An anytime-valid test of E[X] ≥ bound, for X that never exceeds `top`.

Let d = (bound − X) / (top − bound), which is at least −1. If the claim holds then E[d] ≤ 0, so for
a stake λ in [0, 1] the product of the factors 1 + λd is a non-negative supermartingale, and so is
the average over several stakes. By Ville's inequality it ever reaches 1/α with probability at
most α. Each d is rounded down, which only lowers the product.
"""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from fmsm_ref.model.numbers.rationals import Exact, text
from fmsm_ref.solver.answers import Answer

_UNIT = 1 << 20
"""Steps and stakes are multiples of 1 / `_UNIT`."""
_LARGEST_STEP = _UNIT << 10
_STAKES = (_UNIT * 7 // 8, *(_UNIT >> halvings for halvings in range(1, 12)))

POWER = Fraction(95, 100)
GIVE_UP = Fraction(1, 100)
"""The level at which a test stops because the claim looks true; it is part of 1 − `POWER`."""


@dataclass(frozen=True)
class Mean:
    """The claim E[measure] ≥ bound, for a measure in [bottom, top] on every accepted answer.

    An upper bound is a lower bound on the negated quantity, and has `sign` −1.
    """

    check: str
    quantity: str
    required: str
    measure: Callable[[Answer], Exact]
    bound: Fraction
    bottom: Fraction
    top: Fraction
    sign: int = 1


def claimed_mean(
    check: str,
    quantity: str,
    measure: Callable[[Answer], Exact],
    span: tuple[Exact, Exact],
    sign: int,
    bound: Exact,
    required: str | None = None,
) -> Mean:
    """E[measure] is at least `bound`, or with `sign` −1 at most; the measure lies in `span`."""
    bottom, top = sorted(Fraction(sign * end) for end in span)
    signed = measure if sign > 0 else lambda answer: -measure(answer)
    required = required or text(bound)
    return Mean(check, quantity, required, signed, Fraction(sign * bound), bottom, top, sign)


class Wealth:
    """The capital of a bet against the claim, which starts at 1."""

    def __init__(self, bound: Fraction, top: Fraction) -> None:
        self._bound, self._top = bound, top
        self._steps: Counter[int] = Counter()
        self._logs = [0.0] * len(_STAKES)
        self._known: dict[Fraction, tuple[int, list[float]]] = {}

    def _step(self, x: Fraction) -> int:
        if x > self._top:
            raise ValueError(f"the observation {x} is above the stated top, {self._top}")
        if self._top <= self._bound:
            # Then the claim leaves X no room to fall short even once.
            return _LARGEST_STEP if x < self._bound else 0
        return min(_LARGEST_STEP, (self._bound - x) * _UNIT // (self._top - self._bound))

    def _factors(self, x: Fraction) -> tuple[int, list[float]]:
        if (known := self._known.get(x)) is None:
            step = self._step(x)
            known = self._known[x] = step, [math.log1p(s * step / _UNIT**2) for s in _STAKES]
        return known

    def observe(self, x: Fraction) -> None:
        """Bet on one more independent observation."""
        step, factors = self._factors(x)
        self._steps[step] += 1
        self._logs = [total + factor for total, factor in zip(self._logs, factors, strict=True)]

    @property
    def log(self) -> float:
        """A lower estimate of the logarithm of the capital, from the best stake alone."""
        return max(self._logs) - math.log(len(_STAKES))

    def rejects(self, level: Fraction) -> bool:
        """Whether the capital has reached 1 / level. Floats propose; integers decide."""
        if self.log < _log_inverse(level):
            return False
        from flint import fmpz

        stake = _STAKES[self._logs.index(max(self._logs))]
        capital = math.prod(fmpz(_UNIT**2 + stake * d) ** k for d, k in self._steps.items())
        start = fmpz(_UNIT**2) ** self._steps.total() * len(_STAKES)
        return bool(capital * level.numerator >= start * level.denominator)

    def detectable(self, bottom: Fraction, samples: int, level: Fraction) -> float:
        """The shortfall, as a share of top − bottom, that is rejected with probability `POWER`.

        The logarithm of the capital is concave in each observation, so for a given sample mean
        it is least on the two extremes. Hoeffding's inequality, in its relative-entropy form,
        ties that mean to E[X]. The result is 1 when no shortfall is sure to be found.
        """
        if self._top <= bottom:
            return 0.0
        if not samples:
            return 1.0
        pairs = [*zip(self._factors(bottom)[1], self._factors(self._top)[1], strict=True)]
        needed = (_log_inverse(level) + math.log(len(_STAKES))) / samples
        shares = [(low - needed) / (low - high) for low, high in pairs if low > high]
        if (rejected := max(shares, default=0)) <= 0:
            return 1.0
        mean = _surely_below(min(rejected, 0.999), _log_inverse(1 - POWER - GIVE_UP) / samples)
        bound = float((self._bound - bottom) / (self._top - bottom))
        return min(1.0, math.ceil(1000 * max(0, bound - mean)) / 1000)


def _surely_below(share: float, rate: float) -> float:
    """The largest mean whose relative entropy to `share` is at least `rate`, by bisection."""
    low, high = 0.0, share
    for _ in range(40):
        mean = (low + high) / 2
        entropy = share * math.log(share / mean) + (1 - share) * math.log((1 - share) / (1 - mean))
        low, high = (mean, high) if entropy >= rate else (low, mean)
    return low


def _log_inverse(level: Fraction) -> float:
    return math.log(level.denominator) - math.log(level.numerator)
