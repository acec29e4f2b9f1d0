import hashlib
import json
import re
import tempfile
from pathlib import Path

import pytest

from tcon_flow.handoff import verification
from tcon_flow.signoff.folder_checks import check_sums

SETTINGS = ("--set", "video.links=2", "--set", "backlight.floor=40")

pytestmark = pytest.mark.usefixtures("recorded")


@pytest.fixture
def fake_regression(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    def ends_with(status, summary):
        def run(_rtl, out):
            out.mkdir()
            (out / "index.html").write_text("a report")
            if summary:
                (out / "summary.json").write_text(json.dumps(summary))
            return status

        monkeypatch.setattr(verification, "_run_regress", run)

    return ends_with


@pytest.mark.slow
def test_the_report_is_in_the_folder_and_tied_to_its_verilog(tcon, monkeypatch):
    narrowed = (*verification._OPTIONS, "-k", "pwm.a_duty_changed_at_every_phase", "-j", "1")
    monkeypatch.setattr(verification, "_OPTIONS", narrowed)
    assert tcon("handoff", *SETTINGS, "--verify", "--out", "ip").status == 0
    manifest = json.loads(Path("ip/manifest.json").read_text())
    summary = json.loads(Path("ip", manifest["verification"]["summary"]).read_text())
    sums = {v.name: hashlib.sha256(v.read_bytes()).hexdigest() for v in Path("ip/rtl").glob("*.v")}
    assert manifest["verification"]["rtl"] == summary["rtl"]["files"] == sums
    assert summary["passed"] and summary["coverage_counts"]["line"]["hit"]
    listed = {line.split("  ")[1] for line in Path("ip/SHA256SUMS").read_text().splitlines()}
    report = {str(p.relative_to("ip")) for p in Path("ip/verification").rglob("*") if p.is_file()}
    assert "verification/coverage/lcov.info" in report <= listed
    assert check_sums(Path("ip")) is None
    assert "(verification/index.html)" in Path("ip/README.md").read_text()

    assert tcon("handoff", *SETTINGS, "--out", "ip").status == 0
    assert not Path("ip/verification").exists()
    assert "The regression was not run" in Path("ip/README.md").read_text()


@pytest.mark.parametrize(
    ("ended", "summary", "status", "cause"),
    [
        (1, {"verdict": "failed"}, 1, "the regression failed"),
        (0, {"verdict": "passed", "rtl": {"files": {"tcon_top.v": "0"}}}, 1, "other Verilog"),
        (-9, None, 3, "killed by signal 9"),
    ],
)
def test_nothing_is_written_unless_it_passed_on_this_verilog(
    tcon, fake_regression, ended, summary, status, cause
):
    fake_regression(ended, summary)
    run = tcon("handoff", *SETTINGS, "--verify", "--out", "ip")
    assert (run.status, list(Path("ip").iterdir())) == (status, []) and cause in run.err
    kept = [str(page) for page in Path.cwd().glob("tcon-verify-*/*/index.html")]
    assert kept == re.findall(r"see (\S+)", run.err) and bool(kept) == (ended == 1)


def test_a_file_in_the_way_is_named_before_the_regression_runs(tcon, fake_regression):
    fake_regression(1, {"verdict": "failed"})
    Path("ip").mkdir()
    Path("ip/README.md").write_text("ours")
    run = tcon("handoff", *SETTINGS, "--verify", "--out", "ip")
    assert run.status == 2 and "README.md is in the way" in run.err
