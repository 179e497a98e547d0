"""The exact side of `fmsm solve`."""

from dataclasses import replace

from fmsm_ref.cli import output
from fmsm_ref.cli.time_limit import TimeLimit
from fmsm_ref.exact.branching.state import Goal
from fmsm_ref.exact.optimum import INTERRUPTED, Solution, attempt
from fmsm_ref.model.budget import Budget
from fmsm_ref.model.instance import Instance

_STATUS = {
    "optimal": output.HOLDS,
    "within_ratio": output.HOLDS,
    "infeasible": output.VIOLATED,
    "undecided": output.UNDECIDED,
}


def run(
    instance: Instance,
    goal: Goal,
    certificate: str | None,
    limit: TimeLimit,
    budget: Budget,
    *,
    json: bool,
) -> int:
    """Solve exactly, print the result and return the exit status."""
    with output.progress_bar() as progress, limit.enforced():
        prove = certificate is not None
        found = attempt(
            instance, goal, seconds=limit.seconds, budget=budget, progress=progress, prove=prove
        )
    solution = found.solution
    # The proof comes first, so that a closed pipe cannot lose it. It needs a set or a conflict.
    if certificate is not None and (solution.set is not None or solution.conflict):
        from fmsm_ref.formats.certificates.envelope import write_certificate
        from fmsm_ref.formats.certificates.optimum import attempt_certificate

        write_certificate(attempt_certificate(instance, found), certificate)
    if solution.message == INTERRUPTED and limit.message:
        solution = replace(solution, message=limit.message)
    if solution.message is not None:
        output.warn("undecided", solution.message)
    if json:
        conflict = solution.conflict and vars(solution.conflict)
        output.print_json(vars(solution) | {"conflict": conflict})
    else:
        status = solution.status.replace("_ratio", f" the ratio {goal.ratio}")
        output.print_facts({"status": status} | _facts(solution, instance))
    return _STATUS[solution.status]


def _facts(solution: Solution, instance: Instance) -> dict[str, object]:
    if solution.set is None or solution.value is None:
        return {"reason": solution.conflict or "no feasible set was found, and none is ruled out"}
    value, members = output.number(solution.value), output.subset(solution.set, instance)
    if solution.status == "optimal":
        return {"value": value, "set": members}
    facts: dict[str, object] = {"best value": value, "best set": members}
    if bound := solution.upper_bound:
        permille = 1000 * solution.value // bound
        facts["upper bound"] = output.number(bound)
        facts["proved"] = f"the best set has at least {permille / 10}% of the optimum"
    return facts
