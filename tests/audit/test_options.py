"""Under any options that are accepted, some solver passes."""

import random
from dataclasses import replace
from fractions import Fraction
from math import ceil, inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fmsm_ref as fr
from fmsm_ref.algorithms.guarantee import FairnessPromise
from fmsm_ref.audit import audit
from fmsm_ref.audit.options import AuditOptions
from fmsm_ref.audit.specification.checks import CHECKS
from tests import misjudged

FLAGS = [
    "randomized",
    "marginals",
    "greedy",
    "full_size",
    "monotone",
    "square",
    "integers",
    "floats",
    "initial",
    "worst",
]
CHOICES = {
    "part": ["solver"] * 6 + ["value", "independence", "multilinear", "rounding"],
    "fairness": ["exact", "expected", "upper", "beta=1/2", "expected-beta=1/2"],
    "ratio": [None, 1, 1],
    "tolerance": [None, 0, "1/10"],
    "skip": [(), (), (), *((check,) for check in CHECKS[2:])],
    "objective": [None, None, "modular", "cut", "facility_location,sum", "probabilistic_coverage"],
    "matroid": [None, None, "uniform", "partition,graphic"],
    "constraint": [(), (), "knapsack", "matroid", "knapsack,matroid"],
    "colors": [True, True, False],
    "min_n": [0, 3],
    "max_n": [4, 5],
    "max_value": [1, 10**12, 10**30],
}
"""The other options say how hard to look, or are functions of the user's."""


def test_no_option_is_left_out_of_the_property():
    effort = {"instances", "seconds", "samples", "false_alarm", "timeout", "seed"}
    others = {"guarantee", "where", "jobs", "scheduler", "journal", "save"}
    assert {*FLAGS, *CHOICES, *effort, *others} == AuditOptions.__annotations__.keys()


def reference(options):
    """The answer that the options describe, by brute force."""

    def allowed(instance):
        given, sets = instance.fairness, misjudged.feasible_sets(instance)
        least = len(sets[-1]) if options["full_size"] else 0
        if options["greedy"]:
            lower = map(ceil, FairnessPromise.of(options["fairness"], given).lower)
            relaxed = replace(instance, fairness=fr.Fairness(given.color, lower, given.upper))
            sets = misjudged.feasible_sets(relaxed)
        return [s for s in sets if len(s) >= least]

    def solver(instance, seed):
        f, sets, costs = instance.objective, allowed(instance), instance.all_constraints.costs
        if not options["greedy"]:
            return (best := max(sets, key=f.value)), f.value(best)
        picks = [*instance.initial] if options.get("initial") else []
        gains = [0] * len(picks)

        def gain(e):
            return f.value([*picks, e]) - f.value(picks)

        def merit(e):
            if costs is None or costs[e]:
                return Fraction(gain(e)) / (costs[e] if costs else 1)
            return gain(e) and gain(e) * inf

        while others := {e for s in sets if {*picks} <= {*s} for e in s} - {*picks}:
            pick = max(others, key=merit)
            if gain(pick) <= 0 and tuple(sorted(picks)) in sets:
                break
            picks, gains = [*picks, pick], [*gains, gain(pick)]
        return {"set": picks, "gains": gains, "value": f.value(picks)}

    def rounding(instance, combination, seed):
        return random.Random(seed).choices(*zip(*combination, strict=True))[0]

    def extension(instance, point, seed):
        return fr.MultilinearExtension(instance.objective).value(map(Fraction, point))

    return {
        "solver": solver,
        "value": lambda instance, members, seed: instance.objective.value(members),
        "independence": lambda instance, members: instance.matroid.is_independent(members),
        "multilinear": extension,
        "rounding": rounding,
    }[options["part"]]


@st.composite
def all_options(draw):
    options = {name: draw(st.sampled_from(values)) for name, values in CHOICES.items()}
    options |= {flag: draw(st.booleans()) for flag in FLAGS}
    if draw(st.integers(0, 9)):  # Mostly, a part gets no option that is another's.
        options["marginals"] &= options["part"] == "rounding"
        for name in (
            ("greedy", "full_size", "ratio", "initial", "worst")
            if options["part"] != "solver"
            else ()
        ):
            options[name], options["constraint"] = None, ()
    if options["ratio"] and (options["greedy"] or options["part"] == "rounding"):
        options["ratio"] = 0  # Neither has a ratio in general: any other would be a false claim.
    return options


@settings(max_examples=max(100, settings().max_examples))
@given(all_options())
def test_a_reference_solver_passes_or_the_options_are_refused(options):
    asked = []

    def watched(*arguments, seed):
        asked.append(seed)
        subject = reference(options)
        return (
            subject(*arguments) if options["part"] == "independence" else subject(*arguments, seed)
        )

    try:
        report = audit(watched, instances=16, save=None, **options)
    except fr.InputError:
        assert not asked
    else:
        assert report, report


@pytest.mark.parametrize("fairness", CHOICES["fairness"])
@pytest.mark.parametrize("full_size", [False, True])
def test_greedy_can_be_met_beside_any_fairness_and_size(fairness, full_size):
    options = {"greedy": True, "fairness": fairness, "full_size": full_size, "part": "solver"}
    report = audit(reference(options), instances=250, max_n=5, save=None, **options)
    assert report, report


def test_within_reach_means_inside_a_largest_set():
    options = {"greedy": True, "full_size": True, "save": None, "max_n": 6}
    assert audit(misjudged.greedy_within_largest_sets, instances=600, **options)
    backwards = audit(lambda i: misjudged.greedy_within_largest_sets(i)[::-1], **options)
    assert backwards.kind == "greedy"


@pytest.mark.parametrize(
    "options",
    [
        "--ratio 1 --skip ratio",
        "--greedy --skip greedy",
        "--full-size --skip size",
        "--part rounding --marginals --skip marginals",
        "--part value --skip value",
        "--part independence --skip independence",
        f"--floats --max-value {10**30}",
    ],
)
def test_options_that_contradict_each_other_are_refused(fmsm, options):
    run = fmsm("audit", "--python", "fmsm_ref:solve", *options.split())
    assert (run.status, options.split()[-2] in run.err) == (2, True), run


@pytest.mark.parametrize("seed", range(5))
def test_an_exact_estimate_is_tested_where_a_shortfall_could_show(seed):
    options = {"part": "multilinear", "randomized": True, "max_value": 1, "integers": True}
    assert audit(reference(options), instances=16, max_n=4, seed=seed, **options)
