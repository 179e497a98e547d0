"""The check `greedy`: each pick gains most among the elements that keep a feasible set in reach."""

from collections.abc import Callable
from fractions import Fraction
from typing import TypeAlias

from fmsm_ref.exact.feasibility import complete, enlarged
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.rationals import Exact, rough, text
from fmsm_ref.model.subsets import Mask, elements, full, mask_of
from fmsm_ref.model.violation import Breach
from fmsm_ref.solver.answers import Answer, is_exactly

Slack: TypeAlias = Callable[[Fraction, bool], Fraction]
"""The error allowed at a value of f, for a number that is a float or one that is not."""


def check_picks(instance: Instance, answer: Answer, slack: Slack, size: int) -> None:
    """Raise `Breach` at the first pick that is not greedy, or if the picks stop too soon.

    Only feasible sets of at least `size` elements count as within reach.
    """
    f, rivals = instance.objective, _Rivals(instance, answer.mask, size)
    chosen, value = 0, f.at(0)
    for step, pick in enumerate(answer.picks, 1):
        gain = rivals.gain(chosen, pick)
        value += gain
        if answer.gains is not None:
            reported, inexact = answer.gains[step - 1]
            wrong = not is_exactly(reported, inexact, gain)
            if wrong and abs(reported - gain) > slack(value, inexact):
                shown = rough(reported, 17) if inexact else text(reported)
                message = f"pick {step} is element {pick}, which gains {text(gain)} and not {shown}"
                raise Breach("greedy", message, text(reported), text(gain))
        if rival := rivals.above(chosen, gain + slack(value, True)):
            message = f"pick {step} is element {pick}, which gains {text(gain)}, but"
            raise _outdone(message, gain, *rival)
        chosen |= 1 << pick
    if rival := rivals.above(chosen, slack(value, True)):
        raise _outdone(f"it stops after {len(answer.picks)} of its picks, but", Fraction(0), *rival)


def _outdone(start: str, gain: Fraction, rival: int, better: Fraction) -> Breach:
    return Breach(
        "greedy", f"{start} element {rival} gains {text(better)}", text(gain), text(better)
    )


class _Rivals:
    """The elements that could be picked, with upper bounds on their gains, as in lazy greedy.

    As the chosen set grows no gain rises, and an element that is out of reach stays so.
    """

    def __init__(self, instance: Instance, answer: Mask, size: int) -> None:
        self._size = size
        self._constraints = instance.all_constraints
        self._answer, everyone = answer, tuple(range(instance.n))
        self._gains = instance.objective.gain_oracle()[0]
        self._denominator = instance.objective.denominator
        self._bounds: dict[int, Exact] = dict(zip(everyone, self._gains(0, everyone), strict=True))

    def gain(self, chosen: Mask, pick: int) -> Fraction:
        """What a pick gains. From here on it is no rival."""
        self._bounds.pop(pick, None)
        return Fraction(self._gains(chosen, (pick,))[0], self._denominator)

    def above(self, chosen: Mask, gain: Fraction) -> tuple[int, Fraction] | None:
        """The best element within reach that gains more than this, and its gain."""
        # Scaled gains are integers.
        limit, bounds = gain * self._denominator // 1, self._bounds
        stale = tuple(e for e, bound in bounds.items() if bound > limit)
        if not stale:
            return None
        bounds.update(zip(stale, self._gains(chosen, stale), strict=True))
        better = sorted((e for e in stale if bounds[e] > limit), key=lambda e: -bounds[e])
        addable = (
            {*elements(self._constraints.addable(chosen, mask_of(better)))} if better else set()
        )
        for element in better:
            if element in addable and self._in_reach(chosen | 1 << element):
                return element, Fraction(bounds[element], self._denominator)
            del bounds[element]
        return None

    def _in_reach(self, chosen: Mask) -> bool:
        constraints = self._constraints
        found = complete(constraints, chosen, full(constraints.n), self._answer)
        if found is None or found.bit_count() >= self._size:
            return found is not None
        return enlarged(constraints, found, kept=chosen).bit_count() >= self._size
