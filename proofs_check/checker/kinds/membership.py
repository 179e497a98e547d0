"""A point lies in P_F: it is a convex combination of feasible sets."""

from ..instance import Instance, marginals, read_distribution
from ..outcome import Outcome, Work, braces, established, listed, require
from ..reading import Field


def check(body: Field, work: Work) -> Outcome:
    body.only("instance", "point", "combination")
    instance = Instance(body["instance"], work, further=True)
    x = body["point"].numbers(instance.n)
    combination = read_distribution(body["combination"], instance.n)
    for s, _ in combination:
        require(instance.feasible(s), f"{braces(s)} is not feasible")
    require(marginals(combination, instance.n) == x, "the combination gives another point")
    return established(f"({listed(x)}) is a convex combination of feasible sets")
