"""The results of a mutation run, and its reports."""

import json
import shlex
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tcon_flow.coverage.tally import percent
from tcon_flow.files.output import OutputFolder
from tcon_flow.mutate.campaign import Finding
from tcon_flow.regress.evidence import EVIDENCE_FILE, Criterion, write_evidence
from tcon_flow.regress.target import Target
from tcon_flow.report.pages import render
from tcon_spec.loading import settings_to_dict

REPORTS = ("index.html", EVIDENCE_FILE, "summary.json")
GOAL = 98  # percent of the mutants that are not shown equivalent
MIN_MUTANTS = 500
# Each state as summary.json spells it, and as the reports print it.
STATES = {"caught": "killed", "proved": "proved", "reasoned": "waived", "survived": "survived"}
_VERSION = 1


def previous_kills(out: Path) -> dict[str, str]:
    """The test that killed each mutant in the previous run, which is tried first."""
    try:
        mutants = json.loads((out / "summary.json").read_bytes())["faults"]
        return {each["name"]: each["detail"].partition(":")[0] for each in mutants}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


@dataclass
class Score:
    target: Target
    seed: int
    sites: int  # the number of mutants that the sample was drawn from
    findings: list[Finding] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def counts(self) -> Counter[str]:
        return Counter(finding.state for finding in self.findings)

    @property
    def replay(self) -> str:
        words = ["tcon", "mutate", *self.target.options, "--seed", str(self.seed)]
        return shlex.join([*words, "--fault", "NAME"])

    def counts_by(self, attribute: str) -> dict[str, Counter[str]]:
        """For each `module` or `kind` of mutant."""
        groups: dict[str, Counter[str]] = {}
        for finding in self.findings:
            groups.setdefault(getattr(finding.mutant, attribute), Counter())[finding.state] += 1
        return dict(sorted(groups.items()))

    @property
    def percent(self) -> float:
        counts = self.counts
        if self.findings and not counts["survived"]:
            return 100.0
        return percent(counts["caught"], counts["caught"] + counts["survived"])

    @property
    def passed(self) -> bool:
        return self.percent >= GOAL and not self.problems

    @property
    def figure(self) -> str:
        killed, proved, waived, survived = (self.counts[state] for state in STATES)
        return (
            f"{self.percent:g}% killed: of {len(self.findings)} mutants, {killed} were killed and "
            f"{survived} survived; {proved} are equivalent by proof and {waived} by waiver"
        )

    def write(self, folder: OutputFolder) -> None:
        self.findings.sort(key=lambda each: each.mutant.order)
        page = render("verification/mutate.html", score=self, states=STATES, goal=GOAL)
        folder.write("index.html", page)
        enough = "passed" if len(self.findings) >= MIN_MUTANTS else "open"
        state, goal = enough if self.passed else "failed", f"{GOAL}% of {MIN_MUTANTS} or more"
        criterion = Criterion("Mutation testing", state, self.figure, goal, "index.html")
        write_evidence(folder, criterion, self.target.rtl)
        folder.write("summary.json", json.dumps(self._summary(), indent=1) + "\n")

    def _summary(self) -> dict[str, Any]:
        return {
            "version": _VERSION,
            "verdict": "passed" if self.passed else "failed",
            "percent": self.percent,
            "planted": len(self.findings),
            **{state: self.counts[state] for state in STATES},
            "seed": self.seed,
            "sites": self.sites,
            "problems": self.problems,
            "notes": self.notes,
            "build": {
                "title": self.target.title,
                "settings": settings_to_dict(self.target.build.settings),
            },
            "rtl": {"files": self.target.checksums()},
            "kinds": {
                kind: {state: counts[state] for state in STATES}
                for kind, counts in self.counts_by("kind").items()
            },
            "faults": [
                {
                    "name": each.mutant.name,
                    **{
                        key: getattr(each.mutant, key)
                        for key in ("module", "line", "kind", "was", "becomes")
                    },
                    "state": each.state,
                    "detail": each.detail,
                    "tests_run": each.tests_run,
                    "cpu_seconds": round(each.cpu_seconds, 2),
                }
                for each in self.findings
            ],
        }
