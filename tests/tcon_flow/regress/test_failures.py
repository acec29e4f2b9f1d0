import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tcon_flow.cli import main
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.selection import Selection


@pytest.fixture(scope="module")
def run(tcon):
    return tcon("regress", "mishaps", "--seeds", 2)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("skips", "skip"),
        ("hangs", "time limit of 1 s"),
        ("simulator_is_killed", "simulator was killed by signal 9"),
        ("simulator_leaves_early", "no results"),
        ("worker_is_killed", "process was killed by signal 9"),
    ],
)
def test_a_job_that_does_not_run_to_its_end_fails_with_the_cause(run, name, cause):
    (job,) = [job for job in run.summary["jobs"] if job["name"] == f"job.{name}"]
    assert not job["passed"]
    assert cause in job["failure"].lower()


def test_the_other_jobs_finish(run):
    assert (run.status, run.summary["passed"], run.summary["failed"]) == (1, 1, 7)
    assert [job["name"] for job in run.summary["jobs"] if job["passed"]] == ["job.works"]


def test_failures_that_differ_only_in_numbers_share_a_cause(run):
    assert len({job["failure"] for job in run.summary["jobs"] if "mismatch" in job["name"]}) == 2
    assert [cause["jobs"] for cause in run.summary["causes"]] == [2, 1, 1, 1, 1, 1]


def test_junit_counts_every_job_and_stays_well_formed(run):
    root = ElementTree.parse(run.out / "junit.xml").getroot()
    assert (root.get("tests"), root.get("failures")) == ("8", "7")
    assert all("waves" in failure.text for failure in root.iter("failure"))


def test_a_message_stays_text_on_the_page(run):
    assert "&lt;b&gt;wrong" in run.page
    assert "<b>wrong" not in run.page


def test_the_replay_command_fails_alike_with_waves_and_keeps_the_report(run):
    before = run.summary
    job = next(job for job in before["jobs"] if job["seed"] == 2)
    assert main(shlex.split(job["replay"])[1:]) == 1
    assert job["failure"][:30] in (run.out / "replay/summary.json").read_text()
    files = {path.name for path in (run.out / "replay/jobs/job.mismatch/seed2").iterdir()}
    assert files == {"sim.log", "waves.fst", "waves.gtkw"}
    assert (job["time_ps"], job["suspect"]) == (1000, "tcon_pwm")
    assert run.summary == before


def test_waves_are_vcd_of_the_whole_run(tcon):
    run = tcon("regress", "mishaps", "-k", "works", "--waves")
    assert "$enddefinitions" in (run.out / "jobs/job.works/seed1/waves.vcd").read_text()


def test_a_regression_in_which_no_test_ran_fails(tcon):
    run = tcon("regress", "mishaps", "--suite", "smoke")
    assert (run.status, run.summary["verdict"]) == (1, "failed")
    assert run.summary["problems"] == ["no test ran"]
    assert ElementTree.parse(run.out / "junit.xml").getroot().get("failures") == "1"


def test_a_file_that_skips_itself_fails_the_regression(tcon):
    run = tcon("regress", "unreadable")
    assert run.status == 1
    assert "test_skipped.py does not import" in run.summary["problems"][0]


def test_a_missing_simulator_exits_3(tcon, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    run = tcon("regress", "mishaps", "-k", "works")
    assert run.status == 3
    assert "apt-get install iverilog" in run.summary["jobs"][0]["failure"]


def test_the_cause_in_the_smallest_block_comes_first():
    outcome = Outcome(Selection(), Replay(Path()))
    failures = [("lone", "a", None), ("big", "b", 9), ("small", "c", 1)]
    failures += [("one", "d", None), ("two", "d", None)]
    for text, suspect, modules in failures:
        job = Job(f"tests:{text}", 1, "icarus", 1)
        outcome.add(Result(job, text, suspect=suspect, isolated_to=modules))
    assert list(outcome.causes()) == ["small", "big", "one", "two", "lone"]
