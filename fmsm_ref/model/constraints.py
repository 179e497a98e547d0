"""All the constraints of an instance: what they allow, what can be added, and what is broken."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fmsm_ref.model.errors import InputError
from fmsm_ref.model.fairness import Fairness
from fmsm_ref.model.labels import in_order
from fmsm_ref.model.layout import Labels
from fmsm_ref.model.matroids.base import Matroid, require_matroid
from fmsm_ref.model.matroids.free import FreeMatroid
from fmsm_ref.model.numbers.reading import require_type
from fmsm_ref.model.subsets import Mask
from fmsm_ref.model.violation import Breach


@dataclass(frozen=True)
class Constraints:
    """A matroid, and colours with their bounds. Masks are not validated."""

    matroid: Matroid
    fairness: Fairness

    @classmethod
    def read(cls, n: int, matroid: Matroid | None, fairness: Fairness | None) -> Constraints:
        """A user's constraints on n elements. One that is left out allows every set."""
        matroid = FreeMatroid(n) if matroid is None else matroid
        fairness = Fairness.unconstrained(n) if fairness is None else fairness
        require_matroid(matroid)
        require_type(fairness, "fairness", Fairness)
        for field, size in (("matroid", matroid.n), ("fairness", fairness.n)):
            if size != n:
                raise InputError(field, f"has {size} elements, but the objective has {n}")
        return cls(matroid, fairness)

    @property
    def n(self) -> int:
        """The number of elements."""
        return self.fairness.n

    @property
    def element_labels(self) -> Labels | None:
        """What the first part that came with labels called the elements."""
        return self.matroid.element_labels or self.fairness.element_labels

    def in_order(self, labels: Labels | None) -> Constraints:
        """The constraints with the elements of each labelled part in this order."""
        if labels is None:
            return self
        return Constraints(
            in_order(self.matroid, labels, "matroid"), in_order(self.fairness, labels, "fairness")
        )

    def allow(self, mask: Mask) -> bool:
        """Whether a set is feasible."""
        return self.fairness.fair(mask) and self.matroid.independent(mask)

    def fit(self, mask: Mask) -> bool:
        """Whether a set meets all but the lower bounds."""
        return self.fairness.upper_matroid.independent(mask) and self.matroid.independent(mask)

    def addable(self, mask: Mask, candidates: Mask) -> Mask:
        """The candidates outside a set that fits, with each of which it still fits."""
        candidates = self.fairness.upper_matroid.addable(mask, candidates)
        return candidates and self.matroid.addable(mask, candidates)

    def breaches(self, mask: Mask, lower: Sequence[int] | None = None) -> Iterator[Breach]:
        """Each constraint that a set breaks. `lower` is what is promised of the lower bounds."""
        if not self.matroid.independent(mask):
            yield self.matroid.breach(mask)
        fairness = self.fairness
        for c, count in enumerate(fairness.counts(mask)):
            if count > (high := fairness.upper[c]):
                message = f"|S ∩ colour {c}| = {count} > {high} = the upper bound"
                yield Breach("upper", message, str(count), str(high))
            if count < (low := (lower or fairness.lower)[c]):
                share = f"what is promised of the lower bound {fairness.lower[c]}"
                name = "the lower bound" if low == fairness.lower[c] else share
                message = f"|S ∩ colour {c}| = {count} < {low} = {name}"
                yield Breach("lower", message, str(count), str(low))

    def reindexed(self, order: Sequence[int]) -> Constraints:
        """The constraints under which element i is a copy of `order[i]`."""
        return Constraints(self.matroid.reindexed(order), self.fairness.reindexed(order))
