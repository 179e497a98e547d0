"""`fmsm check`."""

from typing import Annotated

import typer

from fmsm_ref.cli import options, output
from fmsm_ref.exact.answers import AnswerCheck, check_answer
from fmsm_ref.exact.optimum import Solution, attempt
from fmsm_ref.model.budget import Budget
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.expressions import parse_ratio
from fmsm_ref.model.subsets import mask_of

_BRIEF = 2_000
"""Work on an optimum that the verdict does not need: too little for a person to notice."""
_BRIEF_FOR_JSON = 150_000
"""Programs may read the key `optimum`, so it gets the work of two or three seconds."""


def command(
    file: options.File,
    members: Annotated[str, options.SET],
    ratio: Annotated[
        str,
        typer.Option(metavar="R", help="Ask for R times the optimum: 1, 1/2, 0.401, 1-1/e, ..."),
    ] = "0",
    optimum: Annotated[
        bool | None,
        typer.Option(
            "--optimum/--no-optimum",
            help="Spend the whole budget on the optimum, or skip it. The verdict is the same.",
            show_default="shown if it comes quickly",
        ),
    ] = None,
    json: options.Json = False,
    max_sets: options.MaxSets = Budget.max_sets,
) -> None:
    """Check that an answer is feasible and, with --ratio, good enough."""
    instance = options.load(file)
    answer, claimed = options.parse_set(members, instance), parse_ratio(ratio, "--ratio")
    budget = Budget(max_sets=max_sets)
    with output.progress_bar() as progress:
        result = check_answer(instance, answer, claimed, budget=budget, progress=progress)
        best = Solution("undecided", None, None)
        if result.optimum_known:
            best = Solution("optimal", result.optimum, result.optimal_set)
        elif optimum is not False:
            # A program that raises the budget may do so in order to read the optimum.
            if not optimum and not (json and max_sets > Budget.max_sets):
                budget = Budget(max_sets=min(max_sets, _BRIEF_FOR_JSON if json else _BRIEF))
            best = attempt(instance, budget=budget, progress=progress).solution
    if json:
        value, at = (best.value, best.set) if best.status == "optimal" else (None, None)
        found = {"optimum": value, "optimal_set": at, "optimum_status": best.status}
        output.print_json(vars(result) | {"ratio": str(claimed)} | found)
    else:
        facts = _answer_facts(result, instance) | _optimum_facts(result, best, instance)
        if optimum and best.message:
            facts["optimum"] = f"not found: {best.message}"
        output.print_facts(facts)
    raise typer.Exit(output.HOLDS if result.holds else output.VIOLATED)


def _answer_facts(result: AnswerCheck, instance: Instance) -> dict[str, str | None]:
    bounds = zip(instance.fairness.lower, result.counts, instance.fairness.upper, strict=True)
    unfair = "; ".join(
        f"colour {color} has {count}, outside [{low}, {high}]"
        for color, (low, count, high) in enumerate(bounds)
        if not low <= count <= high
    )
    breaches = instance.all_constraints.breaches(mask_of(result.set))
    dependent = [breach.message for breach in breaches if breach.check == "independence"]
    if result.circuit:
        dependent[0] = f"{output.subset(result.circuit, instance)} is a circuit"
    return {
        "verdict": "holds" if result.holds else "violated",
        "set": output.subset(result.set, instance),
        "independent": f"no: {'; '.join(dependent)}" if dependent else "yes",
        "fair": f"no: {unfair}" if unfair else "yes",
        "value": output.number(result.value),
    }


def _optimum_facts(
    result: AnswerCheck, best: Solution, instance: Instance
) -> dict[str, str | None]:
    """The optimum if it is known, or else whatever decided the ratio."""
    facts: dict[str, str | None] = {}
    if best.status == "infeasible":
        return {"optimum": "none: the instance has no feasible set"}
    if best.status == "optimal" and best.value is not None and best.set is not None:
        facts["optimum"] = f"{output.number(best.value)}, at {output.subset(best.set, instance)}"
        facts["ratio"] = output.number(result.value / best.value) if best.value else None
    elif result.better_set is not None:
        value = output.number(instance.objective.value(result.better_set))
        facts["optimum"] = f"at least {value}, at {output.subset(result.better_set, instance)}"
    elif result.upper_bound is not None:
        facts["optimum"] = f"at most {output.number(result.upper_bound)}"
    return facts | {"ratio asked": None if result.ratio.exact == 0 else str(result.ratio)}
