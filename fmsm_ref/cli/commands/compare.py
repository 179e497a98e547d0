"""`fmsm compare`."""

from __future__ import annotations

import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from fmsm_ref.cli import options, output
from fmsm_ref.model.budget import Budget, Progress
from fmsm_ref.model.errors import UndecidedError

if TYPE_CHECKING:
    from fmsm_ref.algorithms.algorithm import Algorithm, Result
    from fmsm_ref.algorithms.comparison import Comparison

_HEADER = ("algorithm", "value", "ratio", "violation", "guarantee", "calls")
_WIDE = 120
"""The width from which there is room for the last column."""
_SECONDS = 10
"""The default limit for a person. What a program reads should not depend on the machine."""
_INTERRUPTED = "it was interrupted"


def command(
    file: options.File,
    algorithm: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME,...", help="Run only these algorithms; may be repeated."),
    ] = None,
    seconds: Annotated[
        float | None,
        typer.Option(
            metavar="T",
            help=f"Time for it all. Default: {_SECONDS} for each run; none with --json.",
        ),
    ] = None,
    seed: options.Seed = 0,
    json: options.Json = False,
    max_sets: options.MaxSets = Budget.max_sets,
    max_table_n: options.MaxTableN = Budget.max_table_n,
    max_lp_rows: options.MaxLpRows = Budget.max_lp_rows,
) -> None:
    """Run every algorithm that applies, beside the optimum."""
    from fmsm_ref.algorithms.catalogue import algorithms_for, find_algorithm
    from fmsm_ref.algorithms.comparison import Comparison, optimum_alone, with_run
    from fmsm_ref.cli.time_limit import TimeLimit
    from fmsm_ref.fast.algorithm import Practical

    whole = TimeLimit(seconds)
    names = dict.fromkeys(name.strip() for given in algorithm or () for name in given.split(","))
    with options.as_flags("algorithm"):
        algorithms = [find_algorithm(name, [Practical()]) for name in names]
    each_gets = _SECONDS if seconds is None and not json else None
    with whole.enforced():
        instance = options.load(file)
    algorithms = algorithms or algorithms_for(instance, [Practical()])
    budget = Budget(max_sets=max_sets, max_table_n=max_table_n, max_lp_rows=max_lp_rows)
    found = Comparison(None, (), {}, {"optimum": _INTERRUPTED})
    try:
        # A step gets half of the time that is left, so that a slow one leaves some for the rest.
        first = each_gets if whole.seconds is None else whole.seconds / 2
        try:
            with output.progress_bar("the optimum") as progress, whole.enforced():
                found = optimum_alone(instance, first, budget, progress)
        except UndecidedError as error:
            found = replace(found, undecided={"optimum": str(error)})
        table = None if json else _Table(found, algorithms)
        for each in algorithms:
            limit = whole if each_gets is None else TimeLimit(each_gets)
            share = 1 / 2 if limit is whole and each is not algorithms[-1] else 1
            try:
                with output.progress_bar(each.name) as progress, limit.enforced(share):
                    named = _prefixed(each.name, progress)
                    found = with_run(found, each, instance, seed, limit.seconds, budget, named)
            except UndecidedError as error:
                found = replace(found, undecided=found.undecided | {each.name: str(error)})
            if table:
                table.print_row(found, each.name)
    except KeyboardInterrupt:
        done = {*(result.algorithm for result in found.results), *found.refused, *found.undecided}
        left = {each.name: _INTERRUPTED for each in algorithms if each.name not in done}
        found = replace(found, undecided=found.undecided | left)
    if json:
        _print_json(found, seed)
    else:
        _print_reasons(found)
    if algorithm and found.refused:
        raise typer.Exit(output.BAD_INPUT)
    raise typer.Exit(output.UNDECIDED if found.undecided else output.HOLDS)


def _prefixed(name: str, progress: Progress) -> Progress:
    return lambda label, done, total: progress(f"{name}: {label}", done, total)


class _Table:
    """The optimum, and then a row for each algorithm as it ends."""

    def __init__(self, found: Comparison, algorithms: list[Algorithm]) -> None:
        bound = None if found.upper_bound is None else output.number(found.upper_bound)
        if found.optimum is None:
            output.print_facts({"optimum": "undecided", "upper bound": bound})
        else:
            output.print_facts({"optimum": bound})
        print()
        self._columns = len(_HEADER) - (output.width(sys.stdout) < _WIDE)
        guarantee = "E f(S) >= 0.6339 OPT - 12.34; fairness in expectation"
        calls = "1,000,000 value, 1,000,000 independence"
        like = [(each.name, bound or "", ">=0.999", 0, guarantee, calls) for each in algorithms]
        self._table = output.GrowingTable(
            _HEADER[: self._columns], [r[: self._columns] for r in like]
        )

    def print_row(self, found: Comparison, name: str) -> None:
        from fmsm_ref.cli.approximate_solve import calls_text

        if name in found.undecided:
            self._table.print_row((name, "-", "-", "-", "undecided", "-")[: self._columns])
        elif name not in found.refused:
            result = found.results[-1]
            promise = result.guarantee
            guarantee = f"{promise.value_summary}; fairness {promise.fairness.summary}"
            value, ratio = output.number(result.value), _ratio(found, result)
            row = (name, value, ratio, result.violation, guarantee, calls_text(result))
            self._table.print_row(row[: self._columns])


def _ratio(found: Comparison, result: Result) -> str:
    """The value over the optimum, or else over its upper bound, rounded down."""
    if not found.upper_bound:
        return "-"
    share = f"{1000 * result.value // found.upper_bound / 1000:.3f}"
    return f">={share}" if found.optimum is None else share


def _print_reasons(found: Comparison) -> None:
    """Why each algorithm without a result has none. Those that share a reason share a line."""
    names: dict[str, list[str]] = {}
    for name, reason in found.refused.items():
        names.setdefault(reason, []).append(name)
    for name, reason in found.undecided.items():
        names.setdefault(f"undecided: {reason}", []).append(name)
    if names:
        print()
    for reason, group in names.items():
        output.print_text(f"{', '.join(group)}\n  {reason}")


def _print_json(found: Comparison, seed: int) -> None:
    from fmsm_ref.cli.approximate_solve import result_json

    results = [result_json(each) | {"ratio": found.ratio(each)} for each in found.results]
    output.print_json(vars(found) | {"results": results, "seed": seed})
