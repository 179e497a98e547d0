"""Rational bounds (low, high) on exp and ln. Both increase, so intervals map end to end."""

from fractions import Fraction
from math import ceil, floor

from .outcome import Undecided, require

Bounds = tuple[Fraction, Fraction]
MAX_EXPONENT = 10_000
_ONE = 1 << 128


def exp(x: Fraction) -> Bounds:
    if abs(x) > MAX_EXPONENT:
        raise Undecided(f"an exponent is past the limit of {MAX_EXPONENT}")
    if x < 0:
        below, above = exp(-x)
        return 1 / above, 1 / below
    # Taylor's series at y <= 1, whose tail is at most its last term, then repeated squaring.
    halvings = ceil(x).bit_length()
    y = x / 2**halvings
    low = high = small = large = _ONE
    for k in range(1, 40):
        small, large = floor(small * y / k), ceil(large * y / k)
        low, high = low + small, high + large
    high += large
    for _ in range(halvings):
        low, high = low * low // _ONE, -(-high * high // _ONE)
    return Fraction(low, _ONE), Fraction(high, _ONE)


def ln(x: Fraction) -> Bounds:
    require(x > 0, "the logarithm of a number that is not positive")
    if x < 1:
        below, above = ln(1 / x)
        return -above, -below
    k = floor(x).bit_length() - 1
    (low, high), (low_two, high_two) = _ln_to_two(x / 2**k), _ln_to_two(Fraction(2))
    return low + k * low_two, high + k * high_two


def _ln_to_two(x: Fraction) -> Bounds:
    """The series of 2 artanh z at z <= 1/3, whose tail is below its next power of z."""
    z = (x - 1) / (x + 1)
    low = high = 0
    small, large = floor(2 * z * _ONE), ceil(2 * z * _ONE)
    for k in range(1, 83, 2):
        low, high = low + small // k, high - (-large // k)
        small, large = floor(small * z * z), ceil(large * z * z)
    return Fraction(low, _ONE), Fraction(high + large, _ONE)
