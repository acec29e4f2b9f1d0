import json
import multiprocessing
import os
import signal
from pathlib import Path

import pytest

from tcon_flow.commands import signoff as command
from tcon_flow.signoff.outcome import Outcome, Request
from tcon_flow.signoff.parallel import run_in_parallel
from tcon_flow.signoff.steps import code, runs, shipped
from tcon_spec.errors import ToolError


def summary():
    return json.loads(Path("build/signoff/summary.json").read_text())


def test_a_step_runs_on_the_settings_given(tcon):
    result = tcon("signoff", "lint", "--profile", "bypass")
    assert (result.status, summary()["passed"], list(summary()["steps"])) == (0, True, ["lint"])
    assert "| lint | passed |" in Path("build/signoff/summary.md").read_text()


def test_a_finding_fails_the_run_and_is_named(tcon, edited_rtl, monkeypatch):
    rtl = edited_rtl("tcon_cdc_sync", "meta <= source;", "meta <= {rst_n, source};")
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


def _killed(_):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize(
    ("step", "cause"), [(_killed, "killed by signal 9"), (lambda _: {}["lut"], "KeyError")]
)
def test_a_step_that_crashes_costs_no_other_its_result(tcon, monkeypatch, step, cause):
    monkeypatch.setitem(command.STEPS, "constraints", step)
    monkeypatch.setitem(command.STEPS, "tables", lambda _: Outcome("fine"))
    assert tcon("signoff", "constraints", "tables").status == 3
    steps = summary()["steps"]
    assert cause in steps["constraints"]["faults"][0]
    assert (steps["tables"]["summary"], steps["tables"]["faults"]) == ("fine", [])


def test_two_steps_run_at_once_but_the_benchmark_runs_alone(tcon, monkeypatch):
    both_started, ended = multiprocessing.Barrier(2), multiprocessing.Value("i", 0)

    def beside_another(_):
        both_started.wait(timeout=60)
        with ended.get_lock():
            ended.value += 1
        return Outcome("met")

    monkeypatch.setitem(command.STEPS, "lint", beside_another)
    monkeypatch.setitem(command.STEPS, "tables", beside_another)
    monkeypatch.setitem(command.STEPS, "bench", lambda _: Outcome(f"after {ended.value}"))
    assert tcon("signoff", "bench", "tables", "lint", "-j", "2").status == 0
    said = [(name, step["summary"]) for name, step in summary()["steps"].items()]
    assert said == [("bench", "after 2"), ("tables", "met"), ("lint", "met")]


def test_a_run_that_is_stopped_ends_the_steps_under_way():
    before = set(multiprocessing.active_children())
    works = {"endless": signal.pause, "quick": lambda: "done"}
    results = run_in_parallel(lambda name: works[name](), works, 2, str)
    assert next(results) == ("quick", "done")
    (endless,) = set(multiprocessing.active_children()) - before
    results.close()
    assert not endless.is_alive()


@pytest.mark.parametrize(
    ("jobs", "problem", "fault"),
    [(100, [], None), (99, [], "only 99 jobs"), (100, ["line coverage is 98%"], "is 98%")],
)
def test_a_shipped_build_must_pass_enough_jobs(tmp_path, monkeypatch, jobs, problem, fault):
    written = []

    def regress(request, *words):
        assert words == ("--rtl", str(written[0] / "rtl"), "--coverage")
        covered = {"line": 99.5, "branch": 99.25, "toggle": 91.0, "functional": 100.0}
        record = {"passed": jobs, "coverage_without_waivers": covered, "jobs": []}
        request.out.mkdir()
        (request.out / "summary.json").write_text(json.dumps(record))
        return Outcome("ran", problem)

    monkeypatch.setattr(runs, "regress", regress)
    monkeypatch.setattr(shipped, "write_handoff", lambda _, folder: written.append(folder))
    monkeypatch.setattr(shipped, "SHIPPED_BUILDS", {"bypass": None})
    outcome = shipped.builds(Request(None, None, 1, tmp_path))
    assert fault in outcome.fault if fault else outcome.rows[0]["Toggle"] == "91%"
    assert bool(outcome.fault) == bool(fault)


def test_a_long_run_that_fails_gives_its_last_words(tmp_path):
    outcome = runs.regress(Request(None, None, 1, tmp_path), "--suite", "weekly")
    assert outcome.faults[0] == "it exited with status 2"
    assert "weekly" in outcome.faults[1]


def test_a_failed_job_is_printed_with_its_step_and_seed(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1] / "regress" / "benches"))
    words = "--tests", "mishaps", "-k", "mismatch", "--seed", "7"
    assert runs.regress(Request(None, None, 1, tmp_path / "nightly"), *words).faults
    (line,) = capsys.readouterr().out.splitlines()
    assert line.startswith("nightly [1/1] FAIL") and "job.mismatch  (seed 7," in line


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


@pytest.mark.parametrize(
    ("missed", "status"), [("verilator_vs_per_clock", 0), ("memory_growth", 1)]
)
def test_a_missed_speed_ratio_is_only_reported(tcon, monkeypatch, missed, status):
    def measured(request, *_):
        request.out.mkdir()
        (request.out / "bench.json").write_text(json.dumps({"missed": [missed]}))
        return Outcome("measured", rows=[{"It ended with": f"{missed} MISSES"}])

    monkeypatch.setattr(runs, "_run_tcon", measured)
    assert tcon("signoff", "bench").status == status
    assert f"{missed} MISSES" in Path("build/signoff/summary.md").read_text()
