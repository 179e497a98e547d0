"""No feasible set: some colours need more elements than their union's rank.

Under further constraints `steps` may show it instead: a tree of cases, each closed by terms that
no feasible set makes negative and whose total is below 0.
"""

from ..cases import GREEDY, PRICE_KEYS, Cases
from ..instance import Instance
from ..outcome import Outcome, Set, Work, braces, established, require
from ..reading import Field


def check(body: Field, work: Work) -> Outcome:
    instance = Instance(body.only("instance", "colors", "steps")["instance"], work, further=True)
    colors = body["colors"].subset(len(instance.lower))
    if "steps" in body.value:
        return _by_cases(instance, colors, body["steps"].items())
    need = sum(instance.lower[c] for c in colors)
    rank = instance.rank(e for e, c in enumerate(instance.color) if c in colors)
    facts = f"the colours {braces(colors)} need {need} elements and have rank {rank}"
    require(need > rank, f"no conflict: {facts}")
    return established(f"the instance has no feasible set: {facts}")


def _by_cases(instance: Instance, colors: Set, steps: list[Field]) -> Outcome:
    # The statement blames these colours, so the steps may use no other lower bound.
    instance.lower = [low if c in colors else 0 for c, low in enumerate(instance.lower)]
    cases = Cases(instance)
    for index, case in cases.leaves(steps):
        step = steps[index].only(*PRICE_KEYS)
        total = cases.priced((0, [0] * instance.n), step)
        require(cases.peak(total, step, case) < 0, f"{step.path} does not close its case")
    return established(
        f"the instance has no feasible set: the lower bounds of the colours {braces(colors)} "
        "cannot be met under its constraints",
        GREEDY,
    )
