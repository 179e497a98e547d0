"""A theorem of the paper, and the status that follows from the verdicts of its claims."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from proofs_check.engine.claim import ClaimResult

Status: TypeAlias = Literal["stands", "corrected", "unproved", "cited", "undecided"]


@dataclass(frozen=True, kw_only=True)
class Theorem:
    """A result as the paper states it, and what its proof rests on."""

    label: str
    """The label in the paper's LaTeX source."""
    name: str
    """Such as "Theorem 3.1"."""
    title: str
    statement: str
    claims: Sequence[str]
    """The main claim comes first. `ID-corrected` is listed if it can stand in for `ID`."""
    cites: Sequence[str] = ()
    """Results of other papers that the proof uses, and that are taken on trust."""
    correction: str = ""
    """What holds once its corrected claims replace the printed ones, be it only a part."""

    @property
    def number(self) -> str:
        """Such as "3.1". A result that the paper gives only in its text has none."""
        kind, number = self.name.split()
        return "" if kind == "Section" else number


@dataclass(frozen=True)
class TheoremResult:
    """A theorem with the result of each of its claims."""

    theorem: Theorem
    results: Sequence[ClaimResult]

    @property
    def refuted(self) -> list[ClaimResult]:
        """The claims that fail as printed, even if only in a degenerate case."""
        return [result for result in self.results if result.verdict == "refuted"]

    @property
    def unrepaired(self) -> list[ClaimResult]:
        """The refuted claims for which the proof has no replacement."""
        return [r for r in self.refuted if f"{r.claim.id}-corrected" not in self.theorem.claims]

    @property
    def correction(self) -> str | None:
        """What holds in the theorem's place, if the run bears that out."""
        return self.theorem.correction if self.theorem.correction and all(self.results) else None

    @property
    def status(self) -> Status:
        """`undecided` when a check hit a limit, or missed a failure that is documented."""
        if self.unrepaired:
            return "unproved"
        if not all(self.results) or any(r.verdict == "undecided" for r in self.results):
            return "undecided"
        if any(result.severity != "edge" for result in self.refuted):
            return "corrected"
        return "cited" if self.results[0].verdict == "cited" else "stands"
