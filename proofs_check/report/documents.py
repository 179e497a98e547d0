"""A run, and the list of what can be run, as JSON documents."""

from collections.abc import Sequence

from proofs_check.engine.claim import Claim, ClaimResult
from proofs_check.engine.theorem import Theorem, TheoremResult

_RESULT_KEYS = (
    "verdict",
    "severity",
    "scope",
    "checked",
    "vacuous",
    "slack",
    "counterexample",
    "failure",
    "certificate",
)
_CLAIM_KEYS = ("id", "documented", "statement", "place", "assumptions", "about")
_THEOREM_KEYS = ("label", "name", "statement", "claims", "cites")


def run_document(
    results: Sequence[ClaimResult], theorems: Sequence[TheoremResult]
) -> dict[str, object]:
    """Every verdict and every status."""
    return {
        "theorems": [*map(_theorem, theorems)],
        "claims": [_fields(r.claim, _CLAIM_KEYS) | _fields(r, _RESULT_KEYS) for r in results],
    }


def list_document(claims: Sequence[Claim], theorems: Sequence[Theorem]) -> dict[str, object]:
    """The same without anything that a run computes."""
    return {
        "theorems": [_fields(theorem, _THEOREM_KEYS) for theorem in theorems],
        "claims": [_fields(claim, _CLAIM_KEYS) for claim in claims],
    }


def _theorem(result: TheoremResult) -> dict[str, object]:
    return _fields(result.theorem, _THEOREM_KEYS) | _fields(result, ("status", "correction"))


def _fields(value: object, keys: Sequence[str]) -> dict[str, object]:
    return {key: getattr(value, key) for key in keys}
