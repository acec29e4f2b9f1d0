"""Shards, `tcon merge` and `--rerun-failed`."""

import gzip
import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest

from tcon_flow.cli import main
from tcon_flow.files.output import OutputFolder

TIMES = "seconds", "cpu_seconds"
FLAKY = """import os
from tb.catalog import block_test

@block_test("tcon_pwm")
async def test_flaky(dut, design, rng):
    assert "BROKEN" not in os.environ

@block_test("tcon_pwm")
async def test_steady(dut, design, rng):
    with open(os.environ["RUNS"], "a") as runs:
        runs.write("x")
"""


def merge(out, *runs):
    status = main(["merge", *(str(getattr(run, "out", run)) for run in runs), "--out", str(out)])
    return status, json.loads((out / "summary.json").read_text()) if status < 2 else None


def without_times(summary):
    jobs = [{key: job[key] for key in job if key not in TIMES} for job in summary["jobs"]]
    return summary | {"seconds": 0, "jobs": jobs}


@pytest.fixture(scope="module")
def shards(tcon):
    return [tcon("regress", "sound", "--seeds", 2, "--coverage", "--shard", f"{n}/2") for n in "12"]


def test_two_shards_merged_equal_one_run(tcon, shards, tmp_path):
    whole = tcon("regress", "sound", "--seeds", 2, "--coverage")
    status, summary = merge(tmp_path, *shards)
    assert [len(run.summary["jobs"]) for run in (*shards, whole)] == [2, 1, 3]
    assert without_times(summary) == without_times(whole.summary)
    lcov = [
        (out / "coverage/lcov.info").read_text() for out in (tmp_path, whole.out, shards[0].out)
    ]
    assert lcov[0] == lcov[1] != lcov[2]
    # Three tests of one module do not close coverage, which only the whole suite must.
    assert [run.status for run in shards] == [0, 0] and status == whole.status == 1


def test_cobertura_agrees_with_the_summary(shards):
    root = ElementTree.parse(shards[0].out / "coverage/cobertura.xml").getroot()
    counts = shards[0].summary["coverage_counts"]
    lines = root.findall(".//class[@filename='rtl/tcon_pwm.v']/lines/line")
    assert int(root.get("lines-valid")) == len(lines) == counts["line"]["total"]
    assert sum(line.get("hits") != "0" for line in lines) == counts["line"]["hit"]
    shares = [line.get("condition-coverage", "0% (0/0)") for line in lines]
    totals = [int(share.rstrip(")").partition("/")[2]) for share in shares]
    assert sum(totals) == int(root.get("branches-valid")) == counts["branch"]["total"]


def test_a_missing_shard_leaves_the_merge_incomplete(shards, tmp_path):
    status, summary = merge(tmp_path / "part", shards[0])
    assert (status, summary["verdict"], len(summary["unfinished"])) == (1, "incomplete", 1)
    assert merge(tmp_path / "all", tmp_path / "part", shards[1])[1]["unfinished"] == []


def test_skips_are_judged_in_the_merge_and_a_shard_may_be_empty(tcon, tmp_path):
    runs = [tcon("regress", "skipping", "--shard", f"{n}/2") for n in "12"]
    status, summary = merge(tmp_path, *runs)
    assert [run.status for run in runs] == [0, 0] and status == 1
    assert summary["skipped"] == {"irq.apb_reset": 1, "pixels.lost_lock": 2}
    assert summary["problems"] == ["the check `pixels` has more skips (2) than runs (1)"]


def test_a_merge_keeps_the_failures_and_their_logs(tcon, tmp_path):
    runs = [tcon("regress", "mishaps", "-k", name) for name in ("mismatch", "works")]
    status, summary = merge(tmp_path, *runs)
    assert (status, summary["passed"], summary["failed"]) == (1, 1, 1)
    assert "wrong" in (tmp_path / "jobs/job.mismatch/seed1/sim.log").read_text()


def test_runs_that_cannot_be_joined_are_refused(tcon, shards, tmp_path, capsys):
    damaged, later = (shutil.copytree(shards[1].out, tmp_path / name) for name in "ab")
    (damaged / "results.json.gz").write_bytes((later / "results.json.gz").read_bytes()[:99])
    (later / "results.json.gz").write_bytes(gzip.compress(b'{"version": 2}'))
    for other, cause in (
        (shards[0], "count twice"),
        (tcon("regress", "skipping"), "different tests"),
        (tcon("regress", "sound", "-k", "dark"), "--coverage"),
        (tmp_path, "has no results.json.gz"),
        (damaged, "damaged"),
        (later, "later release"),
    ):
        assert merge(tmp_path / "out", shards[0], other)[0] == 2
        assert cause in capsys.readouterr().err
    assert merge(shards[0].out, *shards)[0] == 2 and shards[0].summary["shard"] == "1/2"


@pytest.mark.parametrize("shard", ["0/2", "3/2", "1", "a/b"])
def test_a_shard_must_be_one_of_its_number(tcon, shard):
    assert tcon("regress", "sound", "--shard", shard).status == 2


@pytest.fixture
def failed(tcon, tmp_path, monkeypatch):
    (tmp_path / "test_a.py").write_text(FLAKY)
    monkeypatch.setenv("RUNS", str(tmp_path / "runs"))
    monkeypatch.setenv("BROKEN", "1")
    run = tcon("regress", tmp_path, "--seed", 7)
    monkeypatch.delenv("BROKEN")
    assert (run.summary["passed"], run.summary["failed"]) == (1, 1)
    return run


def rerun(run, *words):
    return main(["regress", "--rerun-failed", "--out", str(run.out), *map(str, words)])


def test_a_rerun_needs_no_options_and_keeps_the_passes(failed, tmp_path):
    assert rerun(failed, "--seed", 8) == 2
    assert rerun(failed) == 0
    assert [(job["name"], job["seed"]) for job in failed.summary["jobs"]] == [
        ("a.flaky", 7),
        ("a.steady", 7),
    ]
    assert (tmp_path / "runs").read_text() == "x"


def test_a_pass_of_other_sources_is_not_kept(failed, tmp_path):
    (tmp_path / "test_a.py").write_text(FLAKY + "# edited\n")
    assert rerun(failed) == 0
    assert [job["name"] for job in failed.summary["jobs"]] == failed.summary["names"] == ["a.flaky"]


def test_a_rerun_reads_the_summary_of_release_1(failed, tmp_path):
    """It has no results.json.gz beside it. Every key of it is still written."""
    released = Path(__file__).with_name("summary-format-1.json").read_text()
    folder = OutputFolder.prepare(failed.out, owner="regress")
    folder.write("summary.json", released)
    assert rerun(failed, "--tests", tmp_path) == 0
    assert [(job["name"], job["seed"]) for job in failed.summary["jobs"]] == [("a.flaky", 7)]
    assert json.loads(released).keys() <= failed.summary.keys()
