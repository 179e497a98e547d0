"""The report's pictures. Floats here only draw."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fmsm_ref.algorithms import TwoPassAsPrinted
from fmsm_ref.drawing import html
from fmsm_ref.drawing.figures import BLUE, GREY, INK, RED, to_svg
from fmsm_ref.drawing.picture import instance_svg
from fmsm_ref.exact.extension.multilinear import MultilinearExtension
from fmsm_ref.exact.optimum import solve
from fmsm_ref.exact.polyhedra.polytopes import Polytope
from fmsm_ref.formats.instance_reader import instance_from_json
from fmsm_ref.model.families import gap_matchings, hardness_instance, integrality_gap
from proofs_check.claims.rounding import balls_and_bins as bins
from proofs_check.claims.two_pass.constants import peak_stored
from proofs_check.engine.claim import ClaimResult
from proofs_check.report.formulas import typeset
from proofs_check.universe import least_norm


def finding_figure(result: ClaimResult) -> Markup | None:
    """The picture that explains a refutation of the paper, if it has one."""
    name = result.claim.id
    if name in _PLOTS:
        return _plot(_PLOTS[name])
    if name == "two-pass-value" and result.certificate:
        return _second_pass(result.certificate["body"]["witness"])
    return None


def theorem_figures(label: str) -> list[Markup]:
    """The pictures of a theorem's construction."""
    return [_plot(_gap_graph), _plot(_gap)] if label == "integrality-gap" else []


def _plot(draw: Callable[[Axes], str]) -> Markup:
    figure = Figure(figsize=(4.8, 2.9), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    caption = draw(axes)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(frameon=False)
    return html.figure(to_svg(figure), typeset(caption))


def _second_pass(witness: dict[str, Any]) -> Markup:
    instance = instance_from_json(witness["instance"])
    algorithm = TwoPassAsPrinted(solver="exact", beta=Fraction(witness["beta"]))
    answer = min(s for s, _ in algorithm.reading(witness["order"]).distribution(instance))
    sets = {"answer": answer, "optimum": solve(instance).set or ()}
    caption = (
        "A set is worth the arcs that leave it. The first pass can only return {0, 1}. Beside the "
        "back-up 0 the best set is {2}, and the last step makes it {0, 2}, which no arc leaves. "
        "The back-up 1 ends in {1, 3} in the same way. The answer may be unfair, as the lower "
        "bound is halved; the fault is its value."
    )
    return html.figure(instance_svg(instance, sets), typeset(caption))


def _simplification(axes: Axes) -> str:
    deltas = [step / 25 for step in range(76)]
    chernoff = [math.exp(d) / (1 + d) ** (1 + d) for d in deltas]
    axes.plot(deltas, chernoff, color=RED, label="the Chernoff bound")
    simplified = [math.exp(-0.38 * d * d) for d in deltas]
    axes.plot(deltas, simplified, "--", color=BLUE, label="claimed to lie above it")
    axes.set(xlabel="δ", ylabel="probability")
    return "The curves cross near δ = 1.08. With u_c = 1 the proof takes δ ≥ 1.44."


def _union_bound(axes: Axes) -> str:
    sizes = range(2, 41)
    exact = [float(bins.chance_within(c, bins.allowed_load(2 * c))) for c in sizes]
    claimed = [float(bins.claimed_chance(c)) for c in sizes]
    axes.plot(sizes, exact, ".-", color=RED, label="real")
    axes.plot(sizes, claimed, "--", color=BLUE, label="claimed, at least")
    axes.set(xlabel="colours C", ylabel="chance of no stray count")
    return "C balls in C bins. The real chance jumps each time the bound allows one ball more."


def _constant_probability(axes: Axes) -> str:
    _chance_at_most(axes, 1, range(20, 200))
    return (
        "C balls in C bins. The chance jumps each time the bound allows one ball more, and then "
        "falls further than before."
    )


def _monotone_concentration(axes: Axes) -> str:
    _chance_at_most(axes, 1 - math.exp(-1 / 64), range(80, 320))
    axes.set(yscale="log", ylim=(1e-6, 2))
    return "C balls in C bins, with the bounds of the remark at δ = 1/2."


def _chance_at_most(axes: Axes, share: float, exponents: range) -> None:
    sizes = sorted({round(10 ** (exponent / 40)) for exponent in exponents})
    loads = (bins.allowed_load(Fraction(2 * c / share)) for c in sizes)
    most = [float(bins.chance_within_at_most(*case)) for case in zip(sizes, loads, strict=True)]
    axes.semilogx(sizes, most, color=RED, label="real, at most")
    axes.axhline(0.19 * share, linestyle="--", color=BLUE, label="claimed, at least")
    axes.set(xlabel="colours C", ylabel="chance of no stray count")


def _proportional(axes: Axes) -> str:
    sizes = range(2, 13)
    instances = (hardness_instance(t, 1, "fairness") for t in sizes)
    norms = (least_norm(Polytope.of(each)) for each in instances)
    ratios = [0.401 * float(1 - r) for r in norms]
    axes.plot(sizes, ratios, "o-", color=RED, label="0.401·(1 − r), from the theorem")
    axes.axhline(0.2005, linestyle="--", color=BLUE, label="claimed, at least")
    axes.set(xlabel="t", ylabel="ratio", ylim=(0, 0.3))
    return (
        "The paper's own hard instance has k = n, so it meets the condition on ℓ_c for every t. "
        "Its r is 1 − 1/t."
    )


def _memory(axes: Axes) -> str:
    ranks = [4**rounds for rounds in (1, 2, 3)]
    stored = [peak_stored(k, rounds) / k for rounds, k in enumerate(ranks, 1)]
    axes.bar([*map(str, ranks)], stored, 0.5, color=RED)
    axes.set(xlabel="rank k", ylabel="elements stored, over k", yticks=range(4))
    return "With one colour, a memory of O(kC) would make these bars level off."


def _gap(axes: Axes) -> str:
    instances = {t: integrality_gap(t, t) for t in range(1, 21)}
    roots = [math.sqrt(instance.n) for instance in instances.values()]
    gaps = [
        float(MultilinearExtension(instance.objective).value(gap_matchings(t, t).point))
        for t, instance in instances.items()
    ]
    proved = [(1 - 1 / math.e) * root / math.sqrt(3) for root in roots]
    axes.plot(roots, gaps, "o-", color=BLUE, label="exact")
    axes.plot(roots, proved, "--", color=GREY, label="the proved lower bound")
    axes.set(xlabel="square root of n", ylabel="integrality gap")
    return "The integrality gap at s = t grows as √n."


def _gap_graph(axes: Axes, t: int = 3, s: int = 2) -> str:
    for path in range(t):
        heights = [0, *[path - (t - 1) / 2] * (2 * s), 0]
        for j in range(2 * s + 1):
            color, width = (GREY, 1) if j % 2 else (BLUE, 3)
            axes.plot([j, j + 1], heights[j : j + 2], color=color, linewidth=width)
        axes.plot(range(2 * s + 2), heights, "o", color=INK)
    axes.set_axis_off()
    return (
        "The gap graph for t = 3 and s = 2. The objective counts the paths with a blue edge "
        "chosen, and a perfect matching takes the blue edges of exactly one."
    )


_PLOTS = {
    "chernoff-simplification": _simplification,
    "union-bound": _union_bound,
    "constant-probability": _constant_probability,
    "monotone-concentration": _monotone_concentration,
    "proportional-bounds": _proportional,
    "streaming-memory": _memory,
}
