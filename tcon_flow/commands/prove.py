"""`tcon prove`: run the proofs, and keep each one's logs and traces."""

import argparse
import json
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from tb.formal.proofs import PROOFS, Proof
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.generate import verilog_for
from tcon_flow.handoff.markdown import table
from tcon_flow.inputs.request import find_rtl
from tcon_flow.options.common import add_out, positive, user_path
from tcon_flow.prove.proving import Part, Prover, modules_of
from tcon_flow.regress.evidence import EVIDENCE_FILE, Criterion, write_evidence
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading.names import choose_name
from tcon_spec.profiles import PROFILES

_VERSION = 1
_REPORT, _SUMMARY = "summary.md", "summary.json"
_BY_NAME = {proof.name: proof for proof in PROOFS}


@dataclass(frozen=True)
class _Result:
    proof: Proof
    module: str
    parts: list[Part]

    @property
    def passed(self) -> bool:
        return all(part.passed for part in self.parts)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("proofs", nargs="*", metavar="PROOF", help="default: all")
    parser.add_argument("--list", action="store_true", help="list the proofs, and stop")
    parser.add_argument(
        "--rtl",
        type=user_path,
        metavar="DIR",
        help="prove the Verilog in DIR (default: that of the profile full)",
    )
    parser.add_argument(
        "--time-limit",
        type=positive,
        default=1800,
        metavar="SECONDS",
        help="for each run of the solver (default: 1800)",
    )
    add_out(parser, "prove")


def run(arguments: argparse.Namespace) -> int:
    if arguments.list:
        print(*(f"{proof.name:16}{proof.claim}" for proof in PROOFS), sep="\n")
        return 0
    asked = list(dict.fromkeys(choose_name(name, _BY_NAME, "proof") for name in arguments.proofs))
    rtl = find_rtl(arguments.rtl) if arguments.rtl else verilog_for(design_for(PROFILES["full"]))
    modules = {name: modules_of(_BY_NAME[name], rtl) for name in asked or _BY_NAME}
    absent = [name for name, found in modules.items() if not found]
    # Only a build of the user's may lack a block.
    if absent and (asked or not arguments.rtl or len(absent) == len(modules)):
        raise InputError(f"the Verilog in {rtl} has no module for: {', '.join(absent)}")

    with exclusive(arguments.out):
        names = (_REPORT, EVIDENCE_FILE, _SUMMARY)
        folder = OutputFolder.prepare(arguments.out, rtl.glob("*.v"), names)
        results = [
            _prove(_BY_NAME[name], rtl, module, arguments.time_limit, folder)
            for name, found in modules.items()
            for module in found
        ]
        failed = {result.proof.name for result in results if not result.passed}
        count = len(modules) - len(absent)
        figure = f"{count - len(failed)} of {count} hold for all time and fail on a planted fault"
        _write_report(folder, results, figure, absent)
        if not arguments.rtl:
            state = "failed" if failed else "passed" if count == len(PROOFS) else "open"
            write_evidence(
                folder, Criterion("Proofs", state, figure, f"all {len(PROOFS)}", _REPORT)
            )
        _write_summary(folder, results, absent)
    if absent:
        print(f"Not in this build: {', '.join(absent)}")
    print(f"{'FAILED' if failed else 'PASSED'}: {figure}. Report: {arguments.out / _REPORT}")
    return int(bool(failed))


def _prove(proof: Proof, rtl: Path, module: str, seconds: int, folder: OutputFolder) -> _Result:
    print(f"{proof.name} ({module}): {proof.claim}", flush=True)
    parts, start = [], time.monotonic()
    with tempfile.TemporaryDirectory(prefix="tcon-prove-") as scratch:
        for part in Prover(proof, rtl, module, Path(scratch), seconds).parts():
            kept = f"{proof.name}/{module}/{part.name}"
            for file in part.files:
                folder.copy(f"{kept}/{file.name}", file)
            took, start = time.monotonic() - start, time.monotonic()
            verdict = "pass" if part.passed else "FAIL"
            print(f"  {verdict} {took:5.0f} s  {part.name:10}{part.detail}", flush=True)
            if part.files and not part.passed:
                print(f"  Log and traces: {folder.path / kept}", flush=True)
            parts.append(part)
    return _Result(proof, module, parts)


def _write_report(
    folder: OutputFolder, results: list[_Result], figure: str, absent: list[str]
) -> None:
    sections = ["# Proofs", f"{figure}."]
    for result in results:
        rows = [
            {"Part": part.name, "Result": "pass" if part.passed else "FAIL", "Detail": part.detail}
            for part in result.parts
        ]
        sections += [f"## {result.proof.name}: {result.module}", f"{result.proof.claim}."]
        sections.append(table(rows))
    if absent:
        sections.append(f"Not in this build: {', '.join(absent)}.")
    folder.write(_REPORT, "\n\n".join(sections) + "\n")


def _write_summary(folder: OutputFolder, results: list[_Result], absent: list[str]) -> None:
    proofs = [
        {
            "name": result.proof.name,
            "module": result.module,
            "passed": result.passed,
            "parts": {p.name: {"passed": p.passed, "detail": p.detail} for p in result.parts},
        }
        for result in results
    ]
    passed = all(result.passed for result in results)
    record = {"version": _VERSION, "passed": passed, "proofs": proofs, "not_built": absent}
    folder.write(_SUMMARY, json.dumps(record, indent=1) + "\n")
