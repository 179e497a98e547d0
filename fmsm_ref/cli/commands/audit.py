"""`fmsm audit`."""

import sys
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fmsm_ref.cli import options, output
from fmsm_ref.cli.options import option
from fmsm_ref.model.budget import Progress
from fmsm_ref.model.errors import InputError

if TYPE_CHECKING:
    from fmsm_ref.audit.reports.report import AuditReport

_STATUS = {"passed": output.HOLDS, "violated": output.VIOLATED, "undecided": output.UNDECIDED}
_SOURCES = ("command", "python", "records", "export", "replay")


def _flag(name: str, meaning: str) -> Any:
    return typer.Option(name, help=meaning)


Python = Annotated[str | None, option("MODULE:FUNCTION", "A Python function.")]
Ratio = Annotated[str | None, option("R", "The ratio claimed: 1, 1/2, 1-1/e, ...")]
FairnessMode = Annotated[
    str | None, option("MODE", "exact (default), expected, upper, beta=B, expected-beta=B.")
]
Matroids = Annotated[list[str] | None, option("KIND,...", "Only these matroids.")]
Monotone = Annotated[bool, _flag("--monotone", "Only monotone objectives.")]
NoColors = Annotated[bool, _flag("--no-colors", "No fairness bounds.")]


def command(
    context: typer.Context,
    command: Annotated[
        str | None, option("CMD", "A program that speaks the line protocol.")
    ] = None,
    python: Python = None,
    records: Annotated[str | None, option("FILE", "Judge recorded instances and answers.")] = None,
    export: Annotated[str | None, option("OUT", "Write a suite with exact answers.")] = None,
    replay: Annotated[str | None, option("FILE", "Try a saved failure again.")] = None,
    part: Annotated[
        str | None, option("NAME", "solver (default), value, independence, multilinear, rounding.")
    ] = None,
    ratio: Ratio = None,
    randomized: Annotated[bool, _flag("--randomized", "The ratio is in expectation.")] = False,
    fairness: FairnessMode = None,
    marginals: Annotated[bool, _flag("--marginals", "A rounding keeps the marginals.")] = False,
    greedy: Annotated[bool, _flag("--greedy", "Each pick, in order, gains the most.")] = False,
    full_size: Annotated[bool, _flag("--full-size", "The answer is a largest set.")] = False,
    tolerance: Annotated[
        str | None, option("T", "Relative error of a reported value; 1e-9 for floats.")
    ] = None,
    skip: Annotated[list[str] | None, option("CHECK,...", "Checks to leave out.")] = None,
    objective: Annotated[list[str] | None, option("KIND,...", "Only these objectives.")] = None,
    matroid: Matroids = None,
    monotone: Monotone = False,
    no_colors: NoColors = False,
    square: Annotated[bool, _flag("--square", "Square, symmetric similarities.")] = False,
    min_n: Annotated[int | None, option("N", "Fewest elements; 0 by default.")] = None,
    max_n: Annotated[int | None, option("N", "Most elements; 8 by default, up to 10,000.")] = None,
    integers: Annotated[bool, _flag("--integers", "No fractions for a function.")] = False,
    floats: Annotated[bool, _flag("--floats", "Values come as floats, held exactly.")] = False,
    max_value: Annotated[int | None, option("N", "Largest number; 10^12 by default.")] = None,
    instances: Annotated[int | None, option("N", "Instances to try; 3000 by default.")] = None,
    seconds: Annotated[
        str | None, option("T", "Search this long; with --instances, at most.")
    ] = None,
    samples: Annotated[int | None, option("N", "Answers in a sequential test; 2000.")] = None,
    false_alarm: Annotated[str | None, option("P", "Chance of a false accusation; 1e-6.")] = None,
    timeout: Annotated[str | None, option("T", "Seconds for one answer; 10 by default.")] = None,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
    journal: options.Journal = None,
    save: Annotated[str | None, option("DIR", "Where failures go; fmsm-failures.")] = None,
    report: Annotated[
        str | None, option("OUT.html", "Write a page with the ratios seen against n.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Search for a small instance on which a solver breaks its guarantee."""
    defaults = {parameter.name: parameter.default for parameter in context.command.params}
    given = {
        key: value for key, value in context.params.items() if value not in (defaults[key], ())
    }
    given.pop("json", None)
    if given.pop("report", None) and export is not None:
        raise InputError("--report", "it has no meaning with --export")
    if given.pop("no_colors", False):
        given["colors"] = False
    try:
        with output.progress_bar() as progress:
            result = _run(given, progress)
    except InputError as error:
        # An error in a file names a key, which must not be taken for an option.
        if error.field in given.keys() - {"seed"} or error.field == "max_n":
            raise InputError(_spelled(error.field), error.cause) from None
        raise
    if isinstance(result, int):
        if export != "-":
            (output.print_json if json else output.print_facts)(
                {"instances": result, "file": export}
            )
        return
    if report is not None:
        from fmsm_ref.drawing.reports import write_report

        write_report(result, report)
    if json:
        output.print_json(result.to_json())
    else:
        from fmsm_ref.audit.reports.wording import page

        print(page(result, output.width(sys.stdout)))
    raise typer.Exit(_STATUS[result.verdict])


def _spelled(name: str) -> str:
    return "--no-colors" if name == "colors" else "--" + name.replace("_", "-")


def _run(given: Mapping[str, Any], progress: Progress) -> "AuditReport | int":
    from fmsm_ref.audit import Program, audit, audit_records, export_suite, replay
    from fmsm_ref.audit.files.suite import suite_lines
    from fmsm_ref.audit.options import RecordOptions, SuiteOptions

    rest = {key: value for key, value in given.items() if key not in _SOURCES}
    solver = Program.python(given["python"]) if "python" in given else None
    solver = Program(given["command"]) if "command" in given else solver

    def only(source: str, allowed: Mapping[str, object]) -> None:
        if stray := rest.keys() - allowed.keys():
            raise InputError(_spelled(min(stray)), f"it has no meaning with --{source}")

    match [source for source in _SOURCES if source in given]:
        case ["command" | "python"] if solver:
            announce = partial(output.warn, "found")
            return audit(solver, progress=progress, announce=announce, **rest)
        case ["replay"] | ["command" | "python", "replay"]:
            only("replay", {"timeout": None})
            return replay(given["replay"], solver, **rest)
        case ["records"]:
            only("records", RecordOptions.__annotations__)
            return audit_records(given["records"], progress=progress, **rest)
        case ["export"]:
            only("export", SuiteOptions.__annotations__)
            if given["export"] != "-":
                return export_suite(given["export"], progress=progress, **rest)
            lines = suite_lines(**rest)
            sys.stdout.writelines(lines)
            return len(lines)
    raise InputError("audit", "give one of --command, --python, --records, --export and --replay")
