"""The benchmark runs and reports. Its figures are not judged here: that needs a quiet machine."""

import json
from pathlib import Path

import pytest

from tcon_flow.benchmark.speed import Timed
from tcon_flow.commands import bench as command


def test_each_side_plays_the_same_clocks_and_the_ratios_are_written(tcon, monkeypatch):
    monkeypatch.setattr(command, "_PROFILE", "bypass")
    monkeypatch.setattr(command, "_ICARUS_SIZE", (32, 4))
    monkeypatch.setattr(command, "_FULL_HD", (32, 4))
    monkeypatch.setattr(command, "_MEMORY_FRAMES", (1, 10))
    run = tcon("bench", "--repeats", 1)
    assert run.status == 0, run.err
    report = json.loads(Path("build/bench/bench.json").read_text())
    runs = {name: Timed(**timed) for name, timed in report["runs"].items()}
    for simulator, side in (("icarus", "bare"), ("verilator", "bare"), ("verilator", "per_clock")):
        checked, other = runs[f"{simulator}_checked"], runs[f"{simulator}_{side}"]
        assert checked.clocks == other.clocks
        ratio = pytest.approx(checked.rate / other.rate, abs=1e-3)
        assert report[f"{simulator}_vs_{side}"] == ratio
    assert report["peak_memory_mib"] > 0 and report["memory_growth"] > 0
    assert run.out.count("MISSES") == len(report["missed"])
