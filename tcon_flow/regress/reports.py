"""Writes a regression's reports."""

import json
from pathlib import Path

from tcon_flow.coverage.annotated import write_annotated
from tcon_flow.files.output import OutputFolder
from tcon_flow.regress.evidence import EVIDENCE_FILE, read_evidence
from tcon_flow.regress.junit import junit_xml
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.page import index_page
from tcon_flow.regress.record import RECORD_FILE, record_bytes


def prepare_folder(out: Path) -> OutputFolder:
    names = "junit.xml", "index.html", "summary.json", RECORD_FILE
    return OutputFolder.prepare(out, names=names, owner="regress")


def write_reports(outcome: Outcome, folder: OutputFolder) -> None:
    """The record goes first, since CI kills a cancelled job soon after it asks it to stop."""
    folder.write(RECORD_FILE, record_bytes(outcome))
    folder.write("junit.xml", junit_xml(outcome))
    if outcome.coverage:
        write_annotated(outcome.coverage.code, folder)
    target, evidence = outcome.selection.target, []
    is_elsewhere = target and target.folder and not target.folder.exists()  # in a merge
    if any(folder.path.resolve().parent.glob(f"*/{EVIDENCE_FILE}")) and not is_elsewhere:
        evidence = read_evidence(folder.path, target.rtl if target else None)
    folder.write("index.html", index_page(outcome, evidence))
    folder.write("summary.json", json.dumps(outcome.summary(), indent=1) + "\n")
