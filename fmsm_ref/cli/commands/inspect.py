"""`fmsm inspect`."""

from collections.abc import Callable, Iterable
from typing import Any

from fmsm_ref.cli import options, output
from fmsm_ref.exact.inspection import Inspection, inspection_fields
from fmsm_ref.model.budget import Budget
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.subsets import Subset


def command(
    file: options.File,
    json: options.Json = False,
    max_sets: options.MaxSets = Budget.max_sets,
    max_lp_rows: options.MaxLpRows = Budget.max_lp_rows,
) -> None:
    """Show the facts that decide which guarantees apply to an instance."""
    instance = options.load(file)
    budget = Budget(max_sets=max_sets, max_lp_rows=max_lp_rows)
    found: dict[str, Any] = {}
    try:
        with output.progress_bar("inspecting") as progress:
            for name, value in inspection_fields(instance, budget, progress):
                found[name] = value
    finally:
        # Past a budget, a reader still gets the facts that were within it.
        if found and not json:
            output.print_facts(_facts(found, instance))
    if json:
        result = Inspection(**found)
        document = vars(result) | {"conflict": result.conflict and vars(result.conflict)}
        if not result.constraints:
            del document["constraints"]
        output.print_json(document)


def _facts(found: dict[str, Any], instance: Instance) -> dict[str, object]:
    def shown(name: str, form: Callable[[Any], str]) -> str | None:
        return None if found.get(name) is None else form(found[name])

    return {
        "elements": instance.n,
        "objective": instance.objective.kind,
        "matroid": f"{instance.matroid.kind}, of rank {found['rank']}",
        "colours": instance.fairness.colors,
        "further constraints": ", ".join(found["constraints"]) or None,
        "feasible sets": shown("feasible_sets", "{:,}".format),
        "reason": shown("conflict", str),
        "monotone": shown("monotone", output.yes),
        "decomposable": shown("decomposable", output.yes),
        "equivalence classes": shown("classes", _classes),
        "min ‖x‖∞ over P_F": shown("min_norm", output.number),
        "min ‖1 − x‖∞ over P_F": shown("min_norm_complement", output.number),
    }


def _classes(classes: Iterable[Subset]) -> str:
    return output.listing((output.listing(members, "{}") for members in classes), separator=" ")
