import json
from pathlib import Path

import pytest

from tcon_flow.commands import signoff as command
from tcon_flow.signoff.outcome import Outcome, Request
from tcon_flow.signoff.steps import code, runs
from tcon_spec.errors import ToolError


def summary():
    return json.loads(Path("build/signoff/summary.json").read_text())


def test_a_step_runs_on_the_settings_given(tcon):
    result = tcon("signoff", "lint", "--profile", "bypass")
    assert (result.status, summary()["passed"], list(summary()["steps"])) == (0, True, ["lint"])
    assert "| lint | passed |" in Path("build/signoff/summary.md").read_text()


def test_a_finding_fails_the_run_and_is_named(tcon, planted, monkeypatch):
    rtl = planted("tcon_cdc_sync", "meta <= source;", "meta <= {rst_n, source};")
    monkeypatch.setattr(code, "_tops", lambda _: [("given", rtl, "tcon_cdc_sync")])
    result = tcon("signoff", "lint")
    assert (result.status, summary()["passed"]) == (1, False)
    assert "WIDTHTRUNC" in result.out


def test_a_step_that_cannot_run_fails_and_the_next_still_runs(tcon, monkeypatch):
    def no_tool(_):
        raise ToolError("sta is not on the PATH")

    monkeypatch.setitem(command.STEPS, "constraints", no_tool)
    monkeypatch.setitem(command.STEPS, "tables", lambda _: Outcome("fine"))
    assert tcon("signoff", "constraints", "tables").status == 3
    faults = {name: step["faults"] for name, step in summary()["steps"].items()}
    assert faults == {"constraints": ["sta is not on the PATH"], "tables": []}


def test_a_long_run_that_fails_gives_its_last_words(tmp_path):
    outcome = runs.regress(Request(None, None, 1, tmp_path), "--suite", "weekly")
    assert outcome.faults[0] == "it exited with status 2"
    assert "weekly" in outcome.faults[1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["lnt"], "lint"),
        (["install", "--profile", "bypass"], "install takes no settings"),
        (["asic", "--liberty", "missing.lib"], "missing.lib: No such file"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(tcon, words, cause):
    result = tcon("signoff", *words)
    assert (result.status, cause in result.err, Path("build").exists()) == (2, True, False)
