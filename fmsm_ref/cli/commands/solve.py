"""`fmsm solve`."""

from typing import Annotated

import typer

from fmsm_ref.cli import exact_solve, options
from fmsm_ref.cli.time_limit import TimeLimit
from fmsm_ref.exact.optimum import read_goal
from fmsm_ref.model.budget import Budget
from fmsm_ref.model.errors import InputError


def command(
    file: options.File,
    ratio: Annotated[
        str | None,
        typer.Option(metavar="R", help="Stop at a set that is proved worth R times the optimum."),
    ] = None,
    certificate: Annotated[
        str | None, typer.Option(metavar="OUT", help="Write a proof for `fmsm verify`.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="T", help="Stop then, with the best set and a bound.")
    ] = None,
    algorithm: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Approximate instead: auto, or a name from `compare`."),
    ] = None,
    param: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="A parameter of the algorithm; may be repeated."),
    ] = None,
    seed: options.Seed = 0,
    distribution: Annotated[
        bool, typer.Option("--distribution", help="Add the algorithm's exact distribution.")
    ] = False,
    json: options.Json = False,
    max_sets: options.MaxSets = Budget.max_sets,
    max_table_n: options.MaxTableN = Budget.max_table_n,
    max_lp_rows: options.MaxLpRows = Budget.max_lp_rows,
    max_branches: options.MaxBranches = Budget.max_branches,
) -> None:
    """Find an optimal set exactly, or run an approximation algorithm."""
    if algorithm is None and (param or distribution):
        raise InputError("--param" if param else "--distribution", "needs --algorithm")
    if algorithm is not None and (certificate is not None or ratio is not None):
        flag = "--ratio" if certificate is None else "--certificate"
        raise InputError(flag, "belongs to the exact solver, so it cannot go with --algorithm")
    goal = read_goal(1 if ratio is None else ratio, "--ratio")
    limit = TimeLimit(seconds)
    with limit.enforced():
        instance = options.load(file)
    budget = Budget(
        max_sets=max_sets,
        max_table_n=max_table_n,
        max_lp_rows=max_lp_rows,
        max_branches=max_branches,
    )
    if algorithm is None:
        raise typer.Exit(exact_solve.run(instance, goal, certificate, limit, budget, json=json))
    from fmsm_ref.cli import approximate_solve

    status = approximate_solve.run(
        instance,
        algorithm,
        param or (),
        seed=seed,
        limit=limit,
        distribution=distribution,
        json=json,
        budget=budget,
    )
    raise typer.Exit(status)
