"""The results of a run of proofs, and its reports."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tb.formal.proofs import PROOFS, Proof
from tcon_flow.files.output import OutputFolder
from tcon_flow.handoff.markdown import table
from tcon_flow.prove.proving import Part, modules_of
from tcon_flow.regress.evidence import EVIDENCE_FILE, Criterion
from tcon_flow.regress.target import Target
from tcon_spec.loading import settings_to_dict

_VERSION = 1
_PAGE, _SUMMARY = "summary.md", "summary.json"
REPORTS = (_PAGE, EVIDENCE_FILE, _SUMMARY)


@dataclass(frozen=True)
class Result:
    proof: Proof
    module: str
    parts: list[Part]

    @property
    def passed(self) -> bool:
        return all(part.passed for part in self.parts)


@dataclass
class Report:
    target: Target | None  # None for a folder that has no settings
    rtl: Path
    results: list[Result] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)  # the proofs whose blocks the build lacks

    @property
    def title(self) -> str:
        return self.target.title if self.target else f"the Verilog in {self.rtl}"

    @property
    def failed(self) -> set[str]:
        return {result.proof.name for result in self.results if not result.passed}

    @property
    def figure(self) -> str:
        held = self._count - len(self.failed)
        return f"{held} of {self._count} hold for all time and fail on a mutation"

    def criterion(self) -> Criterion:
        """It is met once every proof that applies to the build has held."""
        apply = sum(bool(modules_of(proof, self.rtl)) for proof in PROOFS)
        state = "failed" if self.failed else "passed" if self._count == apply else "open"
        return Criterion("Proofs", state, self.figure, f"all {apply}", _PAGE)

    def write(self, folder: OutputFolder) -> None:
        folder.write(_PAGE, self._page())
        folder.write(_SUMMARY, json.dumps(self._summary(), indent=1) + "\n")

    @property
    def _count(self) -> int:
        return len({result.proof.name for result in self.results})

    def _page(self) -> str:
        sections = ["# Proofs", f"The build is {self.title}. {self.figure}."]
        for result in self.results:
            rows = [
                {"Part": p.name, "Result": "pass" if p.passed else "FAIL", "Detail": p.detail}
                for p in result.parts
            ]
            sections += [f"## {result.proof.name}: {result.module}", f"{result.proof.claim}."]
            sections.append(table(rows))
        if self.absent:
            sections.append(f"Not in this build, so they do not apply: {', '.join(self.absent)}.")
        return "\n\n".join(sections) + "\n"

    def _summary(self) -> dict[str, Any]:
        proofs = [
            {
                "name": result.proof.name,
                "module": result.module,
                "passed": result.passed,
                "parts": {p.name: {"passed": p.passed, "detail": p.detail} for p in result.parts},
            }
            for result in self.results
        ]
        record = {"version": _VERSION, "passed": not self.failed, "proofs": proofs}
        record["not_built"] = self.absent
        if target := self.target:
            settings = settings_to_dict(target.build.settings)
            record["build"] = {"title": target.title, "settings": settings}
            record["rtl"] = {"files": target.checksums()}
        return record
