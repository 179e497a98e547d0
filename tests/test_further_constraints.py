"""Nothing that takes an instance ignores a further constraint: it heeds it, or refuses by name.

The lists are checked against the public names and the commands, so a new one cannot escape.
"""

import inspect
import json
import re
from dataclasses import replace
from importlib import import_module
from types import SimpleNamespace

import pytest
from hypothesis import find

import fmsm_ref as fr
from fmsm_ref import algorithms as alg
from fmsm_ref import fast
from fmsm_ref.audit.strategies import convex_combinations
from fmsm_ref.cli.app import COMMANDS
from fmsm_ref.drawing import Drawing, draw
from fmsm_ref.formats.certificates import (
    membership_certificate,
    optimum_certificate,
    write_certificate,
)
from fmsm_ref.model.constraints import PLAIN
from fmsm_ref.prove import prove, prove_tests
from proofs_check.checker import verify
from tests.test_compatibility import PACKAGES

# Both constraints forbid {0, 1} alone. That lowers the optimum from 7 to 5.
WITHOUT = fr.Instance(fr.Modular([4, 3, 1]), fr.UniformMatroid(3, 2))
FURTHER = {"costs": fr.Knapsack([2, 2, 1], 3), "matroid": fr.PartitionMatroid([0, 0, 1], [1, 1])}
FORBIDDEN, BEST, POINT = (0, 1), (0, 2), (1, 1, 0)
PAPERS = [*alg.all_algorithms([fast.Practical()]).values(), alg.OnePass().reading(range(3))]


def forbidden(instance):
    return FORBIDDEN


def fails(test):
    try:
        test(SimpleNamespace(node=SimpleNamespace(nodeid="", user_properties=[])))
    except pytest.fail.Exception:
        return True
    return False


def written(instance):
    fr.write_instance(instance, "written.json")
    return fr.read_instance("written.json")


def certified(instance):
    write_certificate(optimum_certificate(instance), "optimum.json")
    with open("optimum.json", "rb") as file:
        outcome = verify(file.read())
    return outcome.valid and re.search(r"\b5\b", outcome.statement) is not None


def shown(drawing):
    return re.search("cost 4 > 3|breaks constraint 0", str(drawing)) is not None


def with_lower_bounds(instance):
    return replace(instance, fairness=fr.Fairness([0, 0, 1], [2, 0], [2, 1]))


# Each is true under a further constraint, and false without it.
HEED = {
    "solve": lambda i: fr.solve(i).set == BEST,
    "check_answer": lambda i: fr.check_answer(i, BEST, 1) and not fr.check_answer(i, FORBIDDEN),
    "feasibility": lambda i: not fr.feasibility(with_lower_bounds(i)),
    "feasible_sets": lambda i: FORBIDDEN not in [*fr.feasible_sets(i)],
    "inspect_instance": lambda i: (
        (found := fr.inspect_instance(i)).feasible_sets == 6
        and found.min_norm is found.min_norm_complement is None
        and fr.inspect_instance(with_lower_bounds(i)).conflict is not None
    ),
    "instance_to_json": lambda i: not fr.instance_from_json(fr.instance_to_json(i)).feasible(3),
    "write_instance": lambda i: not written(i).is_feasible(FORBIDDEN),
    "optimum_certificate": certified,
    "Guarantee.breach": lambda i: alg.Guarantee.stated(0).breach(
        i, fr.Combination(3, {FORBIDDEN: 1}), 5
    ),
    "compare": lambda i: (
        (found := alg.compare(i)).optimum == 5
        and all(PLAIN in found.refused[name] for name in alg.all_algorithms())
        and all(result.set == BEST for result in found.results)
    ),
    "draw": lambda i: shown(draw(i, answer=FORBIDDEN)),
    "Drawing": lambda i: shown(Drawing(i, {"answer": FORBIDDEN})),
    "prove": lambda i: prove(forbidden, i, ratio=0).verdict == "violated",
    "prove_tests": lambda i: fails(prove_tests(forbidden, i, ratio=0)),
}
REFUSE = {
    "Polytope.of": [fr.Polytope.of],
    "evaluate": [lambda i: fr.evaluate(i, POINT)],
    "membership_certificate": [lambda i: membership_certificate(i, POINT)],
    "convex_combinations": [lambda i: find(convex_combinations(i), lambda _: True)],
    "Algorithm.run": [each.run for each in PAPERS],
    "Algorithm.guarantee": [each.guarantee for each in PAPERS],
    "Algorithm.distribution": [each.distribution for each in PAPERS],
    "RelaxAndRound.relax": [each.relax for each in PAPERS if hasattr(each, "relax")],
    "Practical.run": [fast.Practical().run],
    "Oracles": [lambda i: alg.Oracles(i).optimizer],
    "Oracles.on": [lambda i: alg.Oracles(WITHOUT).on(i).optimizer],
    "choose_algorithm": [lambda i: alg.choose_algorithm(replace(i, constraints=i.constraints * 2))],
    "round_point": [
        lambda i, scheme=scheme: alg.round_point(i, POINT, scheme)
        for scheme in ("swap", "pipage", "fair-swap")
    ],
    "rounding_distribution": [lambda i: alg.rounding_distribution(i, POINT, "swap")],
    "solve_practical": [fast.solve_practical],
    "relax_and_round": [fast.relax_and_round],
}
INDEPENDENT = {
    "is_decomposable": "it is defined by f, the first matroid's classes and the colours",
    "Guarantee.on": "it reads only the colours",
    "Algorithm.promise": "a hook, which `guarantee` calls once the instance is admitted",
    "MatroidSolver.error": "a hook, which gets the one-matroid problem that `Uniform` built",
    "Assumption": "it holds a function of an instance",
    "AuditReport": "a result, which holds an instance",
    "Finding": "a result, which holds an instance",
    "ProofReport": "a result, which holds an instance",
}


def takes_an_instance(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    return any(p.name == "instance" or re.search(r"\bInstance\b", str(p)) for p in parameters)


def takers():
    for module in map(import_module, PACKAGES):
        for name in module.__all__:
            if takes_an_instance(value := getattr(module, name)):
                yield name
            for member in dir(value) if inspect.isclass(value) else ():
                if member[0] != "_" and takes_an_instance(method := getattr(value, member, None)):
                    yield "Algorithm.promise" if member == "promise" else method.__qualname__


@pytest.fixture(params=FURTHER)
def instance(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return replace(WITHOUT, constraints=[FURTHER[request.param]])


def test_every_public_name_that_takes_an_instance_is_listed_once():
    assert sorted([*HEED, *REFUSE, *INDEPENDENT]) == sorted({*takers()})


@pytest.mark.parametrize("name", HEED)
def test_a_function_heeds_it(name, instance):
    assert HEED[name](instance)
    assert not HEED[name](WITHOUT)


@pytest.mark.parametrize("name", REFUSE)
def test_a_function_refuses_it(name, instance):
    for function in REFUSE[name]:
        with pytest.raises(fr.AssumptionError, match=f"assumes {PLAIN}, but the instance has a"):
            function(instance)


def test_auto_takes_the_one_algorithm_for_a_second_matroid(fmsm):
    document = json.dumps(fr.instance_to_json(replace(WITHOUT, constraints=[FURTHER["matroid"]])))
    found = fmsm("solve", "-", "--algorithm", "auto", "--json", stdin=document).json
    assert (found["algorithm"], found["set"]) == ("two-matroids", [*BEST])


def refused(run):
    return run.status == 2 and PLAIN in run.err


def on_file(*arguments):
    return lambda fmsm: fmsm(arguments[0], "instance.json", *arguments[1:])


def forged(fmsm):
    """The proof of the optimum 7, with the constraints of the file put into its instance."""
    fr.write_instance(WITHOUT, "without.json")
    fmsm("solve", "without.json", "--certificate", "proof.json")
    with open("proof.json") as file:
        proof = json.load(file)
    proof["body"]["instance"] = fr.instance_to_json(fr.read_instance("instance.json"))
    return fmsm("verify", "-", stdin=json.dumps(proof))


def recorded(fmsm):
    instance = fr.instance_to_json(fr.read_instance("instance.json"))
    record = json.dumps({"instance": instance, "answer": {"set": FORBIDDEN}})
    return fmsm("audit", "--records", "-", stdin=record)


# A run on `instance.json`, and what is true of it only under a further constraint.
RUNS = {
    "solve": (on_file("solve", "--json"), lambda run: run.json["set"] == [*BEST]),
    **{
        f"solve {each.name}": (on_file("solve", "--algorithm", each.name), refused)
        for each in PAPERS
    },
    "check": (on_file("check", "--set", "0,1"), lambda run: run.status == 1),
    "eval": (
        on_file("eval", "--at", "1,1,0"),
        lambda run: PLAIN in run.out and "in P_F" not in run.out and "4, 3, 1" in run.out,
    ),
    "eval json": (
        on_file("eval", "--at", "1,1,0", "--json"),
        lambda run: "in_polytope" not in run.json and PLAIN in run.json["refused"],
    ),
    "inspect": (
        on_file("inspect"),
        lambda run: re.search(r"further constraints .*\nfeasible sets +6\n(?!(.|\n)*P_F)", run.out),
    ),
    "draw": (on_file("draw", "--set", "0,1"), lambda run: shown(run.out) and "f = 5" in run.out),
    "compare": (
        on_file("compare", "--json", "--algorithm", "practical"),
        lambda run: run.json["optimum"] == "5" and PLAIN in run.json["refused"]["practical"],
    ),
    "round": (on_file("round", "--at", "1,1,0"), refused),
    "prove": (
        on_file("prove", "--python", f"{__name__}:forbidden", "--ratio", "0"),
        lambda run: run.status == 1,
    ),
    "prove algorithm": (on_file("prove", "--algorithm", "fair-reservoir"), refused),
    "verify": (forged, lambda run: run.status == 1),
    "audit": (recorded, lambda run: run.status == 1 and "constraints[0]" in run.out),
}
READ_NO_INSTANCE = ["claims", "select", "examples", "schema"]


def test_every_command_is_listed():
    assert sorted([*{name.split()[0] for name in RUNS}, *READ_NO_INSTANCE]) == sorted(COMMANDS)


@pytest.mark.parametrize("name", RUNS)
def test_a_command_heeds_or_refuses_it(name, instance, fmsm):
    run, heeded = RUNS[name]
    fr.write_instance(instance, "instance.json")
    assert heeded(found := run(fmsm)), found
    if not name.startswith("solve "):
        fr.write_instance(WITHOUT, "instance.json")
        assert not heeded(found := run(fmsm)), found
