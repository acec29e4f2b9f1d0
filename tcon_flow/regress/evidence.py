"""Verdicts that other commands leave beside the regression's folder, for its sign-off table."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from urllib.parse import quote

from tb.catalog import FULL
from tcon_flow.files.cache import digest
from tcon_flow.files.output import OutputFolder
from tcon_flow.generate import verilog_for

EVIDENCE_FILE = "evidence.json"
_VERSION = 1


@dataclass(frozen=True)
class Criterion:
    """One row of the sign-off table."""

    title: str
    state: str  # passed, failed, open or `not run`
    figure: str
    goal: str
    link: str = ""


def write_evidence(folder: OutputFolder, criterion: Criterion, rtl: Path | None = None) -> None:
    """`criterion.link` names a report in `folder`. `rtl` defaults to that of FULL."""
    record = {"version": _VERSION, "verilog": _verilog_digest(rtl), "criterion": asdict(criterion)}
    folder.write(EVIDENCE_FILE, json.dumps(record, indent=1) + "\n")


def read_evidence(out: Path, rtl: Path | None = None) -> list[Criterion]:
    """What was measured on other Verilog is shown, but is not met."""
    found = []
    for file in sorted(out.resolve().parent.glob(f"*/{EVIDENCE_FILE}")):
        with suppress(OSError, ValueError, KeyError, TypeError):  # someone else's file
            record = json.loads(file.read_bytes())
            if record["version"] != _VERSION:
                continue
            row = Criterion(**record["criterion"])
            if record["verilog"] != _verilog_digest(rtl):
                row = replace(row, state="open", figure=f"on other Verilog: {row.figure}")
            found.append(replace(row, link=quote(f"../{file.parent.name}/{row.link}")))
    return found


def _verilog_digest(rtl: Path | None) -> str:
    return digest(sorted((rtl or verilog_for(FULL)).glob("*.v")))
