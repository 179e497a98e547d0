"""A point lies outside P_F: some weights put it above every feasible set."""

from ..instance import Instance
from ..outcome import Outcome, Work, braces, established, listed, require
from ..reading import Field


def check(body: Field, work: Work) -> Outcome:
    instance = Instance(body.only("instance", "point", "weights")["instance"], work, further=True)
    x, weights = body["point"].numbers(instance.n), body["weights"].numbers(instance.n)
    height = sum(w * p for w, p in zip(weights, x, strict=True))
    sets = instance.feasible_sets()
    for s in sets:
        require(sum(weights[e] for e in s) < height, f"{braces(s)} weighs as much as the point")
    outside = f"({listed(x)}) is not a convex combination of feasible sets"
    return established(outside if sets else f"the instance has no feasible set, so {outside}")
