"""The page of an audit or a proof: its verdict, its instance drawn, and the ratios against n."""

from collections.abc import Iterable, Iterator

from markupsafe import Markup

from fmsm_ref.audit.reports import wording as audit_wording
from fmsm_ref.audit.reports.report import AuditReport, Finding
from fmsm_ref.drawing import grid, html
from fmsm_ref.drawing.figures import ratio_plot
from fmsm_ref.drawing.picture import instance_svg
from fmsm_ref.formats.exact_json import dumps
from fmsm_ref.formats.files import Source, write_whole
from fmsm_ref.formats.instance_writer import instance_to_json
from fmsm_ref.model.errors import InputError, excerpt
from fmsm_ref.model.instance import Instance
from fmsm_ref.model.numbers.expressions import parse_ratio
from fmsm_ref.model.subsets import Subset, elements
from fmsm_ref.model.violation import Breach
from fmsm_ref.prove import wording as proof_wording
from fmsm_ref.prove.report import ProofReport
from fmsm_ref.solver.answers import read_answer, read_reply

_MOST_ANSWERS = 8
_TONES = {"passed": "good", "proved": "good", "violated": "bad", "undecided": "open"}


def write_report(report: AuditReport | ProofReport, path: Source) -> None:
    """Write the result of `audit` or `prove` as one HTML file that loads nothing."""
    parts = body(report)
    if not parts:
        raise InputError("report", f"expected the result of audit or prove, got {excerpt(report)}")
    title = "A solver's worst case" if isinstance(report, ProofReport) else "Audit of a solver"
    write_whole(path, html.page(title, *parts))


def body(result: object) -> list[Markup]:
    """The parts of a report's page; none for what is no report."""
    match result:
        case AuditReport():
            return [*_audit(result)]
        case ProofReport():
            return [*_proof(result)]
        case Finding():
            return [html.tag("p", result.message), _counterexample(result)]
    return []


def picture(instance: Instance, sets: grid.Sets) -> Markup:
    """The instance drawn, or described when it is too large for that."""
    if instance.n <= grid.MAX_N:
        return html.figure(instance_svg(instance, sets))
    return html.facts(
        {
            "elements": f"{instance.n:,}; a picture shows at most {grid.MAX_N}",
            "objective": grid.kind_name(instance.objective),
            "matroid": grid.kind_name(instance.matroid),
            "colours": f"{instance.fairness.colors:,}",
            "further constraints": ", ".join(map(grid.kind_name, instance.constraints)) or None,
        }
    )


def answered_set(line: str | None, instance: Instance) -> Subset | None:
    """The set on a solver's line of output, if it holds one."""
    try:
        return elements(read_answer(read_reply(line or ""), "solver", instance.n).mask)
    except Breach:
        return None


def _audit(report: AuditReport) -> Iterator[Markup]:
    yield _facts(report.verdict, audit_wording.rows(report), hidden=("instance",))
    if report.finding:
        yield html.tag("h2", "The counterexample")
        yield _counterexample(report.finding)
    if report.ratios:
        yield html.tag("h2", "The ratios seen")
        caption = "Each point is an instance. Of those that are nearly equal, the lowest is shown."
        if report.worst_ratio_is_estimate:
            caption += " A point is a mean over some seeds, so one below the line proves nothing."
        if report.large > report.large_optimal:
            caption += " Where the optimum is unknown, the best known set takes its place."
        yield html.figure(
            ratio_plot(report.ratios, report.ratio_bound, "a ratio seen", report.worst_by_n),
            caption,
        )
    if report.worst_instance and not report.finding:
        yield html.tag("h2", "The instance with the lowest ratio")
        yield _instance(report.worst_instance, {})


def _counterexample(finding: Finding) -> Markup:
    answer = answered_set(finding.answer, finding.instance)
    sets = {
        "last answer" if finding.statistical else "answer": answer,
        "witness" if finding.optimum is None else "optimum": finding.witness,
    }
    return _instance(finding.instance, {key: s for key, s in sets.items() if s is not None})


def _proof(report: ProofReport) -> Iterator[Markup]:
    drawn = ("matroid", "colours", "function")
    yield _facts(report.verdict, proof_wording.rows(report), hidden=drawn)
    if report.worst_instance:
        yield html.tag("h2", "The counterexample" if report.kind else "The worst case")
        yield _instance(report.worst_instance, _sets_of(report))
    points = [(size.n, size.worst_ratio) for size in report.sizes if size.worst_ratio is not None]
    if points:
        yield html.tag("h2", "The worst ratio for each size")
        bound = None if report.ratio is None else parse_ratio(report.ratio)
        label = "the worst ratio" if report.complete else "the worst so far"
        yield html.figure(ratio_plot(points, bound, label))
        header, *rows = proof_wording.table(report)
        yield html.table(header, rows)


def _sets_of(report: ProofReport) -> grid.Sets:
    """The optimum and the solver's answer, or the likeliest answers of a randomized solver."""
    outputs = sorted(report.worst_output or (), key=lambda pair: -pair[1])
    sets = {
        "answer" if chance == 1 else f"answer {number}, chance {grid.short(chance)}": members
        for number, (members, chance) in enumerate(outputs[:_MOST_ANSWERS], 1)
    }
    return sets if report.optimum is None else sets | {"optimum": report.optimum}


def _instance(instance: Instance, sets: grid.Sets) -> Markup:
    if instance.n > grid.MAX_N:
        return picture(instance, sets)
    file = html.tag("pre", dumps(instance_to_json(instance)))
    return picture(instance, sets) + html.fold("The instance as a file", file)


def _facts(verdict: str, rows: Iterable[tuple[str, str | None]], hidden: Iterable[str]) -> Markup:
    """The rows that a terminal shows. One with no label continues the one before."""
    lines: dict[str, list[str]] = {}
    label = ""
    for own, words in rows:
        label = own or label
        if words and label not in hidden:
            lines.setdefault(label, []).append(words)
    shown = {label: html.join(html.tag("div", w) for w in words) for label, words in lines.items()}
    for label in lines.keys() & {"replay", "stderr"}:
        shown[label] = html.tag("pre", "\n".join(lines[label]))
    return html.facts(shown | {"verdict": html.badge(lines["verdict"][0], _TONES[verdict])})
