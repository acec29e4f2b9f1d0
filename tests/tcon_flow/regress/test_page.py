import json
import re
from pathlib import Path

import pytest

from tb.catalog import discover, small
from tb.plan import read_plan
from tcon_flow.files.output import OutputFolder
from tcon_flow.regress.evidence import Criterion, read_evidence, write_evidence
from tcon_flow.regress.jobs import Result
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.page import index_page
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.selection import Selection
from tcon_flow.regress.target import Target

PLAN = """version = 1
title = "Backlight"
[[point]]
name = "Duty"
text = "The high time follows the duty."
tests = ["pwm.duty"]
[[point]]
name = "Ends"
text = "Off and on."
tests = ["pwm.bright", "{other}"]
"""
PROOFS = Criterion("Proofs", "passed", "9 of 9", "all", "index.html")


def planned(tcon, folder, other):
    (folder / "plan.toml").write_text(PLAN.format(other=other))
    return tcon("regress", "sound", "--suite", "smoke", "--plan", folder, out=folder / "regress")


def states(page):
    """The state that stands before each criterion's or test point's name."""
    pattern = r'<tr><td><span class="tag \w+">([\w ]+)</span></td>\s*<td>(?:<[^>]+>)*([\w ]+)'
    return {name: state for state, name in re.findall(pattern, page)}


def test_the_page_shows_what_passed_and_what_is_still_open(tcon, tmp_path):
    write_evidence(OutputFolder.prepare(tmp_path / "prove"), PROOFS)
    run = planned(tcon, tmp_path, "pwm.da*")
    assert run.status == 0
    assert states(run.page) == {
        "Tests": "passed",
        "Test plan": "open",
        "Skipped checks": "not run",
        "Coverage": "not run",
        "Proofs": "passed",
        "Mutation testing": "not run",
        "Duty": "passed",
        "Ends": "open",
    }


def test_a_plan_that_names_an_unknown_test_fails_the_regression(tcon, tmp_path):
    run = planned(tcon, tmp_path, "pwm.gone")
    assert (run.status, run.summary["failed"]) == (1, 0)
    assert "pwm.gone, which does not exist" in run.summary["problems"][0]
    assert states(run.page)["Test plan"] == "failed"


@pytest.mark.parametrize(
    ("change", "found"), [({}, ["passed"]), ({"verilog": "0"}, ["open"]), ({"version": 2}, [])]
)
def test_evidence_counts_only_for_the_same_verilog(tmp_path, change, found):
    write_evidence(OutputFolder.prepare(tmp_path / "prove"), PROOFS)
    file = tmp_path / "prove/evidence.json"
    file.write_text(json.dumps(json.loads(file.read_text()) | change))
    assert [row.state for row in read_evidence(tmp_path / "regress")] == found


def test_the_plan_starts_with_the_patent_that_the_build_has():
    selection, cases = Selection(target=Target(small("oled-care"))), discover()
    outcome = Outcome(selection, Replay(Path()), read_plan(), {case.test for case in cases})
    outcome.not_applicable = selection.not_applicable(cases)
    for job in selection.jobs(cases):
        outcome.add(Result(job))
    titles = re.findall(r"<h3>(\w+)", index_page(outcome, []))
    assert titles[0] == "KR101936679B1" != read_plan()[0].title.partition(" ")[0]
