"""`fmsm draw`."""

import os
import sys
from typing import Annotated

import typer

from fmsm_ref.cli import options, output
from fmsm_ref.formats.exact_json import loads
from fmsm_ref.formats.files import decode, read_bytes
from fmsm_ref.model.budget import Budget
from fmsm_ref.model.errors import UndecidedError
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.subsets import Subset


def command(
    file: options.File,
    members: Annotated[list[str] | None, options.SET] = None,
    picture: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="OUT", help="Write a picture: .svg, .png, .pdf or .html."
        ),
    ] = None,
    max_sets: options.MaxSets = Budget.max_sets,
) -> None:
    """Draw a small instance or a saved failure, with an answer beside the optimum."""
    from fmsm_ref.drawing.drawings import Drawing, picture_suffix, text_lines
    from fmsm_ref.drawing.grid import require_small

    if picture is not None:
        picture_suffix(picture, "--output")
    instance, sets = _load(file)
    require_small(instance)
    for number, listed in enumerate(members or (), 1):
        label = "answer" if len(members or ()) == 1 and not sets else f"set {number}"
        sets[label] = options.parse_set(listed, instance)
    sets |= _optimum(instance, Budget(max_sets=max_sets))
    if picture is None:
        print(*text_lines(instance, sets, output.width(sys.stdout)), sep="\n")
        return
    with output.progress_bar("drawing"):
        Drawing(instance, sets).save(picture)
    output.print_facts({"picture": picture})


def _load(file: str) -> tuple[Instance, dict[str, Subset]]:
    """The instance in a file, with the solver's answer if the file is a saved failure."""
    document = loads(decode(read_bytes(file))) if os.path.isfile(file) else None
    if not isinstance(document, dict) or document.get("format") != "fmsm-failure/1":
        return options.load(file), {}
    from fmsm_ref.audit.files.failures import read_failure
    from fmsm_ref.drawing.reports import answered_set

    _, evidence = read_failure(file)
    answer = answered_set(evidence.draws[-1][1], evidence.case.instance)
    return evidence.case.instance, {} if answer is None else {"answer": answer}


def _optimum(instance: Instance, budget: Budget) -> dict[str, Subset]:
    from fmsm_ref.exact.optimum import solve

    try:
        with output.progress_bar("solving") as progress:
            best = solve(instance, budget=budget, progress=progress).set
    except UndecidedError as error:
        output.warn("note", f"the optimum is not drawn: {error}")
        return {}
    if best is None:
        output.warn("note", "the instance has no feasible set")
    return {} if best is None else {"optimum": best}
