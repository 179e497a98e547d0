"""A claim: what is stated, where, how it is checked, and what a run says of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, TypeAlias

from proofs_check.checker import Outcome
from proofs_check.engine.methods import Method, Verdict

Severity: TypeAlias = Literal["theorem", "step", "edge"]


@dataclass(frozen=True)
class Neighbor:
    """A false statement close to a claim, which the claim's own check must refute."""

    statement: str
    check: Method


@dataclass(frozen=True, kw_only=True)
class Erratum:
    """The meaning of a refutation. The numbers come from the run, never from here."""

    fails: str
    survives: str
    """What still stands, such as a theorem's "there exists an algorithm"."""
    severity: Severity = "step"
    """`theorem`: a theorem must change or loses its proof. `step`: a step of a proof or a side
    remark fails. `edge`: only a degenerate case, a rounded figure or a literal reading does."""
    title: str = ""
    """The finding in a few words."""


@dataclass(frozen=True, kw_only=True)
class Claim:
    """`checks` all run. With no failure, the verdict is the one that the first of them earns."""

    id: str
    statement: str
    place: str = ""
    assumptions: Sequence[str] = ()
    checks: Sequence[Method]
    documented: Verdict
    """The verdict that a run is compared with. It plays no part in computing one.

    The one exception is `cited`: no finite computation decides such a claim, so passing the
    checks that stand in its place earns no more than that.
    """
    neighbors: Sequence[Neighbor] = ()
    erratum: Erratum | None = None
    about: Literal["paper", "code"] = "paper"
    """A claim about `code` checks this package, and bears on no theorem."""


@dataclass(frozen=True)
class ClaimResult:
    """A computed verdict. It is true when that is the documented one."""

    claim: Claim
    verdict: Verdict
    scope: str
    checked: int
    vacuous: int
    """Cases that checked nothing, such as a bound ≤ 0. They are not in `checked`."""
    slack: Fraction | None
    """The smallest (left − right)/right seen in an inequality."""
    counterexample: str | None = None
    failure: str | None = None
    certificate: dict[str, Any] | None = None
    verification: Outcome | None = None

    def __bool__(self) -> bool:
        return self.verdict == self.claim.documented

    @property
    def severity(self) -> Severity | None:
        """How much a refutation matters. It is None for one that has no erratum."""
        erratum = self.claim.erratum
        return erratum.severity if erratum and self.verdict == "refuted" else None
