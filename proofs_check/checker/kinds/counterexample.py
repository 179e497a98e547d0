"""A counterexample to a claim, replayed by that claim's function in `refutations`."""

from ..outcome import Outcome, Work
from ..reading import Field
from ..refutations import REFUTATIONS


def check(body: Field, work: Work) -> Outcome:
    body.only("claim", "witness")
    return REFUTATIONS[body["claim"].choice(sorted(REFUTATIONS))](body["witness"], work)
