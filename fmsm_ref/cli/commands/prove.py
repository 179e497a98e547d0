"""`fmsm prove`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fmsm_ref.cli import options, output
from fmsm_ref.cli.options import option
from fmsm_ref.model.errors import InputError
from fmsm_ref.prove.options import ProveOptions

if TYPE_CHECKING:
    from fmsm_ref.prove.job import Solver

_STATUS = {"proved": output.HOLDS, "violated": output.VIOLATED, "undecided": output.UNDECIDED}


@options.with_options(ProveOptions)
def command(
    file: Annotated[
        str | None,
        typer.Argument(
            metavar="FILE",
            help="An instance that gives the constraints. Without it, every "
            "small matroid and colouring is swept.",
        ),
    ] = None,
    python: options.Python = None,
    algorithm: Annotated[str | None, option("NAME", "An algorithm of ours.")] = None,
    param: Annotated[
        list[str] | None, option("NAME=VALUE", "A parameter of the algorithm; may be repeated.")
    ] = None,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    journal: options.Journal = None,
    report: Annotated[str | None, option("OUT.html", "Write the result as a page.")] = None,
    json: options.Json = False,
    **keywords: Any,
) -> None:
    """Find a solver's exact worst case over every submodular function."""
    from fmsm_ref.prove.proving import Interrupted, prove
    from fmsm_ref.prove.wording import page

    keywords |= {"jobs": jobs, "scheduler": scheduler, "journal": journal}
    given = options.given_options(ProveOptions, keywords)
    solver = _solver(python, algorithm, param or [])
    constraints = None if file is None else options.load(file)
    try:
        with (
            options.as_flags(*keywords, "python", colors="--no-colors"),
            output.progress_bar("paths") as progress,
        ):
            result = prove(solver, constraints, progress=progress, **given)
    except Interrupted as interrupted:
        result = interrupted.report
    if report is not None:
        from fmsm_ref.drawing.reports import write_report

        write_report(result, report)
    if json:
        output.print_json(result.to_json())
    else:
        output.print_text(page(result, output.width(sys.stdout)))
    raise typer.Exit(_STATUS[result.verdict])


def _solver(python: str | None, algorithm: str | None, parameters: list[str]) -> "Solver":
    from fmsm_ref.algorithms.catalogue import find_algorithm
    from fmsm_ref.cli.approximate_solve import read_parameters
    from fmsm_ref.solver.loading import Program

    if python is not None and algorithm is None:
        if parameters:
            raise InputError("--param", "needs --algorithm")
        return Program.python(python)
    if python is not None or algorithm is None:
        raise InputError("prove", "give one of --python and --algorithm")
    return find_algorithm(algorithm).configured(read_parameters(parameters))
