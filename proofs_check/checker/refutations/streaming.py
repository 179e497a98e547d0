"""Counterexamples to statements about the streaming algorithms."""

from fractions import Fraction

from ..outcome import Outcome, Set, Work, braces, established, require
from ..reading import Field
from ..two_pass import Run

_FACTOR = Fraction(15, 8)


def two_pass_value(body: Field, work: Work) -> Outcome:
    """With an exact inner solver, the second pass is worth less than (1 − β)/2 · OPT on average.

    The paper gives the last step twice. Its pseudo-code adds back-ups up to u_c, and its prose only
    up to ⌊βℓ_c⌋. Both readings are replayed, under every tie-break of the solver and of that step.
    """
    run = Run(body.only("instance", "order", "beta", "first_pass"), work)
    optimum = max(map(run.instance.f, run.instance.feasible_sets()))
    bound = (1 - run.beta) / 2 * optimum
    means = _means(run)
    least = min(worst for worst, _ in means.values())
    require(least < bound, f"the expected value is at least {least}, and the bound is {bound}")
    first = f"the first pass's {'only ' * run.is_forced}set {braces(run.first)}"
    setting = f"with β = {run.beta}, {first} and an exact solver"
    promise = f"the optimum is {optimum}, so the lemma promises {bound}"
    most = max(best for _, best in means.values())
    if most < bound:
        return established(
            f"{setting}, the second pass has expected value at most {most} under both the "
            f"pseudo-code and the prose, however it breaks ties; {promise}"
        )
    readings = ", and ".join(
        f"{_describe(worst, best, bound)} by the {name}" for name, (worst, best) in means.items()
    )
    return established(
        f"{setting}, the second pass has expected value {readings}; {promise}", only="special-case"
    )


def _means(run: Run) -> dict[str, tuple[Fraction, Fraction]]:
    """For each reading, E f(S') under the worst tie-breaks and under the best."""
    draws = run.draws()
    solutions = {s: run.solutions(s) for s in {s for pair in draws for s in pair}}

    def mean(value: dict[Set, Fraction]) -> Fraction:
        return Fraction(sum(max(value[one], value[two]) for one, two in draws), len(draws))

    means = {}
    for name, targets in (("pseudo-code", run.instance.upper), ("prose", run.quotas)):
        worst, best = {}, {}
        for reserved, found in solutions.items():
            ends = (end for s in found for end in run.fillings(s, reserved, targets))
            values = [*map(run.instance.f, ends)]
            worst[reserved], best[reserved] = min(values), max(values)
        means[name] = mean(worst), mean(best)
    return means


def _describe(worst: Fraction, best: Fraction, bound: Fraction) -> str:
    if best < bound:
        return f"at most {best} under every tie-break"
    return f"{worst} under one tie-break" if worst < bound else f"at least {worst}"


def summary_lower_bounds(body: Field, work: Work) -> Outcome:
    """Two passes can give fewer than β·ℓ_c elements of a colour; β = 1/2 if monotone."""
    run = Run(body.only("instance", "order", "beta", "first_pass", "entry", "output"), work)
    instance, f = run.instance, run.instance.f
    entry = body["entry"].choice(["monotone", "non-monotone"])
    output, ground = body["output"].subset(instance.n), frozenset(range(instance.n))
    # A submodular function has its least gains when an element is added last.
    monotone = all(f(ground - {e}) <= f(ground) for e in ground)
    require(monotone == (entry == "monotone"), f"the objective is not {entry}")
    if monotone:
        require(run.beta == Fraction(1, 2), "the monotone entry has 1/2 in place of beta")
        pairs = [(s, run.first - s) for s in run.parts([low // 2 for low in instance.lower])]
    else:
        pairs = run.draws()
    possible = any(
        output in run.endings(own) and min(map(f, run.endings(other))) <= f(output)
        for pair in pairs
        for own, other in (pair, pair[::-1])
    )
    require(possible, f"the second pass cannot return {braces(output)}")
    counts = instance.counts(output)
    short = [c for c, low in enumerate(instance.lower) if counts[c] < run.beta * low]
    require(bool(short), "the output meets the lower bounds of the table")
    return established(
        f"with an exact inner solver, the {entry} two-pass algorithm can return {braces(output)}, "
        f"which has {counts[short[0]]} of colour {short[0]}; "
        f"the table promises at least {run.beta * instance.lower[short[0]]}"
    )


def streaming_constant(witness: Field, work: Work) -> Outcome:
    """No tuning of local ratio gives the streaming theorem a divisor as small as printed."""
    c = witness.only("divisor")["divisor"].weight()
    require(c == Fraction("14.928"), "the theorem prints 14.928")
    # (4a² − 1)/(a − 1) > c for all a > 1 when 4a² − ca + c − 1 has no real root.
    require(c * c - 16 * (c - 1) < 0, "some tuning may reach that divisor")
    return established(
        "for every a > 1, twice (4a² − 1)/(2a − 2) is above 14.928",
        "with the threshold factor a, the analysis of local ratio gives the ratio "
        "(2a − 2)/(4a² − 1) (Garg, Jordan and Svensson, 2021)",
    )


def streaming_memory(witness: Field, work: Work) -> Outcome:
    """A stream with one colour on which the stack of local ratio holds k·log₄ k elements.

    There are k = 4^m blocks of capacity 1, and u = k. Round j < m brings each block an element of
    weight 4^j. Every coin says "keep"; with fair coins a constant share of the elements stays.
    """
    rounds = witness.only("rounds")["rounds"].natural(100)
    require(rounds > 1, "one round stores only k elements")
    k = 4**rounds
    work.spend(rounds * k * k)
    # The weight that an arrival would displace: that of its block, and the least of the k heaviest.
    in_block, in_color, gains = [0] * k, [0] * k, []
    for weight in (4**j for j in range(rounds)):
        for block in range(k):
            first, second = in_block[block], min(in_color)
            if weight > _FACTOR * (first + second):
                gains.append(weight - first - second)
                in_block[block] = first + gains[-1]
                in_color[in_color.index(second)] = second + gains[-1]
    largest = max(gains)
    kept = sum(k * gain >= largest for gain in gains)
    require(kept >= rounds * k, "the stack holds fewer than k·log₄ k elements")
    return established(
        f"with one colour and k = {k}, the stack of local ratio holds {kept} = {rounds}k elements",
        "the routine prunes no element whose gain is at least 1/k of the largest",
        "for every m the same stream gives mk elements at k = 4^m, which is not O(k)",
        only="special-case",
    )
