"""What the writers make, the checker accepts and the published schema describes."""

import json
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fmsm_ref as fr
from fmsm_ref.audit.strategies import convex_combinations, instances, points
from fmsm_ref.formats.certificates import lp_certificate, membership_certificate
from fmsm_ref.formats.certificates.schema import certificate_schema
from fmsm_ref.formats.exact_json import dumps
from proofs_check.checker import verify
from proofs_check.checker.envelope import kinds
from tests import definitions as d

SAMPLES = Path(__file__).parents[1] / "samples"
STORED = sorted([*SAMPLES.glob("certificate-*.json"), *SAMPLES.glob("proof-*.json")])
SCHEMA = jsonschema.Draft202012Validator(certificate_schema())


@given(instances(max_n=5, feasible=False), st.data())
def test_a_point_is_certified_on_whichever_side_it_lies(instance, data):
    x = data.draw(points(instance.n))
    if fr.feasibility(instance) and data.draw(st.booleans()):
        x = data.draw(convex_combinations(instance)).point
    document = membership_certificate(instance, x)
    assert verify(dumps(document)).valid
    assert (document["kind"] == "membership") == d.in_both_polytopes(instance, x)


def test_only_a_linear_program_with_an_optimum_is_certified():
    assert "maximum 1/2" in verify(dumps(lp_certificate([1], [[2]], [1]))).statement
    with pytest.raises(fr.InputError, match="unbounded"):
        lp_certificate([1], [[-1]], [1])


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_the_schema_takes_a_stored_certificate_and_misses_none_of_its_keys(path):
    document = json.loads(path.read_text())
    SCHEMA.validate(document)
    body = document["body"]
    for key in body:
        optional = (document["kind"], key) == ("infeasible", "steps")
        without = document | {"body": {k: body[k] for k in body if k != key}}
        assert SCHEMA.is_valid(without) == optional
        assert not SCHEMA.is_valid(document | {"body": body | {key: None}})
    assert not SCHEMA.is_valid(document | {"body": body | {"note": ""}})


def test_every_kind_of_the_checker_has_a_stored_sample():
    assert {json.loads(path.read_text())["kind"] for path in STORED} == {*kinds()}
