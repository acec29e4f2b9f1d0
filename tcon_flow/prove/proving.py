"""The three parts of a proof: induction, cover goals, and a mutation that must break it."""

import fnmatch
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from tb.formal.proofs import PROPERTIES, Mutation, Proof
from tb.verilog_reader.module import read_verilog
from tcon_flow.prove.sby import LOG_FILE, Verdict, run_sby
from tcon_flow.simulators.sources import files_under


@dataclass(frozen=True)
class Part:
    name: str
    passed: bool
    detail: str
    files: tuple[Path, ...] = ()  # its log and traces


def modules_of(proof: Proof, rtl: Path) -> list[str]:
    """The modules in `rtl` that the proof is about. A build may have none."""
    return [
        path.stem
        for path in sorted(rtl.glob(f"{proof.top}.v"))
        if all(
            fnmatch.filter((file.stem for file in files_under(rtl, path.stem)), pattern)
            for pattern, _ in proof.properties
        )
    ]


@dataclass(frozen=True)
class Prover:
    """One proof of one module. Each part runs in a folder of its name, under `scratch`."""

    proof: Proof
    rtl: Path
    top: str
    scratch: Path
    seconds: int

    def parts(self) -> Iterator[Part]:
        yield (induction := self.induction())
        if induction.passed:
            yield self.cover()
            yield self.mutate(self.proof.mutation)

    def induction(self) -> Part:
        verdict = self._run("induction", "prove", self._sources())
        broken = ", ".join(verdict.broken)
        details = {
            "PASS": "holds for all time",
            "FAIL": f"broken from reset: {broken}",
            "UNKNOWN": f"not proved; the induction fails at {broken}",
        }
        return self._part("induction", verdict, "PASS", details)

    def cover(self) -> Part:
        verdict = self._run("cover", "cover", self._sources())
        details = {
            "PASS": f"reached {', '.join(verdict.reached) or 'nothing'}",
            "FAIL": f"did not reach {', '.join(verdict.unreached or verdict.broken)}",
        }
        return self._part("cover", verdict, "PASS" if verdict.reached else "", details)

    def mutate(self, mutation: Mutation) -> Part:
        sources = self._sources()
        for module in fnmatch.filter(sources, mutation.module):
            sources[module] = re.sub(mutation.pattern, mutation.text, sources[module], count=1)
        if sources == self._sources():
            cause = f"nothing in {mutation.module}.v matches {mutation.pattern}"
            return Part("fault", False, f"{mutation.description}: cannot be applied; {cause}")
        if self.proof.midway:
            # An unreachable initial state could break an assertion without any mutation.
            control = self._run("control", "bmc", self._sources())
            if control.status != "PASS":
                cause = f"the search fails with no mutation, at {', '.join(control.broken)}"
                return self._part("control", control, "PASS", {"FAIL": cause})
        verdict = self._run("fault", "bmc", sources)
        details = {
            "FAIL": f"{mutation.description}: breaks {', '.join(verdict.broken)}",
            "PASS": f"{mutation.description}: not noticed in {self.proof.search} steps",
        }
        return self._part("fault", verdict, "FAIL", details)

    def _part(self, name: str, verdict: Verdict, wanted: str, details: dict[str, str]) -> Part:
        detail = details.get(verdict.status, f"no answer in {self.seconds} s")
        return Part(
            name,
            verdict.status == wanted,
            detail,
            (self.scratch / name / LOG_FILE, *verdict.traces),
        )

    def _sources(self) -> dict[str, str]:
        paths = files_under(self.rtl, self.top)
        return {path.stem: path.read_text(errors="replace") for path in paths}

    def _run(self, name: str, mode: str, sources: dict[str, str]) -> Verdict:
        proof = self.proof
        defines = [f"HAS_{port.name}" for port in read_verilog(self.rtl / f"{self.top}.v").ports]
        defines += ["PROVING"] if mode == "prove" else ["MIDWAY"] * proof.midway
        for pattern, file in proof.properties:
            for module in fnmatch.filter(sources, pattern):
                body, end, rest = sources[module].rpartition("endmodule")
                sources[module] = f'{body}`include "{file}"\n{end}{rest}'
        files = {path.name: path.read_text() for path in PROPERTIES.glob("*.svh")}
        files["macros.v"] = '`include "macros.svh"\n'
        files |= {f"{module}.v": text for module, text in sources.items()}
        options = {
            "mode": mode,
            "depth": proof.induction if mode == "prove" else proof.search,
            "multiclock": "on" if proof.two_clocks else "off",
            "timeout": self.seconds,
        }
        return run_sby(self.scratch / name, files, self.top, defines, options)
