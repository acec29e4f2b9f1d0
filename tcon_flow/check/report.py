"""A compliance run as text, HTML, JUnit XML and JSON."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from PIL import Image

from scoreboards.compliance.claims import Claims, claims_of
from scoreboards.compliance.verdict import Failure, Verdict
from tcon_flow.check.design_file import DesignFile
from tcon_flow.files.junit import JUnitCase, to_junit
from tcon_flow.files.output import OutputFolder
from tcon_flow.report.pages import render
from tcon_flow.report.previews import data_url
from tcon_flow.report.words import counted
from tcon_spec import __version__
from tcon_spec.loading import settings_to_dict
from tcon_spec.profiles import PATENT_OF_PROFILE

REPORTS = "report.html", "junit.xml", "check.json"
_VERSION = 1
_PRINTED_FAILURES = 5


@dataclass(frozen=True)
class Report:
    design: DesignFile
    verdict: Verdict
    simulator: str
    seed: int
    replay: str

    @property
    def patent(self) -> str:
        return PATENT_OF_PROFILE[self.design.profile]

    @cached_property
    def claims(self) -> list[Claims]:
        has_code = "dimming code" in self.verdict.compared
        return claims_of(self.design.settings, self.design.lag, has_code)

    @property
    def figure(self) -> str:
        applying = [each for each in self.claims if not each.excluded]
        covered = [each for each in applying if each.state(self.verdict) == "covered"]
        hit, total = (sum(len(each.numbers) for each in some) for some in (covered, applying))
        failures = counted(self.verdict.failed.total(), "failure")
        frames = counted(self.verdict.frames, "frame")
        return f"{failures} in {frames}; {hit} of {total} applicable claims covered"

    def missed(self, claims: Claims) -> list[str]:
        return [point for point in claims.points if not self.verdict.covered[point]]

    def lines(self) -> Iterator[str]:
        verdict = self.verdict
        yield from (f"{title}: {text}" for title, text in verdict.measured.items())
        for check, frames in verdict.compared.items():
            failed = verdict.failed[check]
            count = f"{failed} of " * bool(failed) + counted(frames, "frame")
            yield f"  {'FAIL' if failed else 'pass'}  {check:20}{count}"
        for claims in self.claims:
            if claims.state(verdict) == "open":
                yield f"Not covered: {claims.title}: {', '.join(self.missed(claims))}"
        yield from map(str, verdict.failures[:_PRINTED_FAILURES])
        if not verdict.passed:
            yield f"Replay: {self.replay}"

    def write(self, folder: OutputFolder) -> None:
        page = render("verification/check.html", report=self, pictures=_pictures)
        for name, text in zip(REPORTS, (page, self._junit(), self._json()), strict=True):
            folder.write(name, text)

    def _junit(self) -> str:
        cases = []
        for check, frames in self.verdict.compared.items():
            case = JUnitCase(f"tcon.check.{self.patent}", check, {"assertions": str(frames)})
            if lines := [str(each) for each in self.verdict.failures if each.check == check]:
                lines += [f"{self.verdict.failed[check]} in all", f"Replay: {self.replay}"]
                case = replace(case, outcome="failure", message=lines[0], details="\n".join(lines))
            cases.append(case)
        return to_junit(cases, name="tcon check")

    def _json(self) -> str:
        verdict = self.verdict
        stored = {
            "version": _VERSION,
            "tool": f"myhdl-tcon {__version__}",
            "passed": verdict.passed,
            "patent": self.patent,
            "top": self.design.top,
            "simulator": self.simulator,
            "seed": self.seed,
            "lag": self.design.lag,
            "frames": verdict.frames,
            "measured": verdict.measured,
            "checks": {
                check: {"frames": frames, "failed": verdict.failed[check]}
                for check, frames in verdict.compared.items()
            },
            "failures": [
                {
                    "check": each.check,
                    "frame": each.shown.number,
                    "sequence": each.shown.sequence,
                    "time_ns": each.shown.time_ns,
                    "text": each.text,
                }
                for each in verdict.failures
            ],
            "claims": [
                {
                    "numbers": list(each.numbers),
                    "title": each.title,
                    "state": each.state(verdict),
                    "points": {point: verdict.covered[point] for point in each.points},
                }
                for each in self.claims
            ],
            "settings": settings_to_dict(self.design.settings),
        }
        return json.dumps(stored, indent=2) + "\n"


def _pictures(failure: Failure) -> dict[str, str]:
    """Data URLs, by caption."""
    if failure.wrong is None:
        return {}
    pictures = {
        "Input": failure.shown.picture,
        "Output": failure.shown.pixels,
        "Nearest allowed output": failure.expected,
        "Wrong channels": failure.wrong.astype(np.uint8) * 255,
    }
    return {
        caption: data_url(Image.fromarray(pixels), "PNG")
        for caption, pixels in pictures.items()
        if pixels is not None
    }
