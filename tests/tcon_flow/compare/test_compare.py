import csv
import json
from math import inf
from pathlib import Path

import pytest


def compared(tcon, *words):
    ran = tcon("compare", *words, "--out", "compared")
    assert ran.status == 0, ran.err
    rows = csv.DictReader(Path("compared/compare.csv").read_text().splitlines())
    return {
        (row.pop("policy"), row.pop("setting")): {key: float(text) for key, text in row.items()}
        for row in rows
    }


@pytest.mark.parametrize("buffered", ["true", "false"])
def test_a_row_is_what_a_run_with_those_settings_gives(tcon, buffered):
    clip = ["pattern:scene-cut", "--size", "32x16", "--set", f"frame_buffer.enabled={buffered}"]
    row = compared(tcon, *clip)["threshold + gamma", "high_threshold=0.001"]
    tcon("model", *clip, "--profile", "gamma-dimming")
    result = json.loads(Path("build/model/result.json").read_text())
    for figure in (
        "saving",
        "psnr_lowest",
        "greys_lost",
        "ciede2000",
        "flicker",
        "flash",
        "misses",
    ):
        assert row[figure] == pytest.approx(result[figure], abs=0.001)
    assert row["psnr"] > row["psnr_lowest"]


def test_every_policy_is_there_and_a_lower_floor_saves_more(tcon):
    rows = compared(tcon, "sample:coffee", "--size", "150x100", "--set", "backlight.clip_limit=255")
    assert {policy.split()[0] for policy, _ in rows} == {
        "your",
        "quality",
        "threshold",
        "regions",
        "off",
    }
    floors = range(50, 24, -5)
    quality = [rows["quality + channel", f"psnr={floor}"] for floor in floors]
    assert all(row["psnr"] >= floor for row, floor in zip(quality, floors, strict=True))
    savings = [row["saving"] for row in quality]
    assert savings == sorted(set(savings))
    assert rows["your settings", ""] == rows["quality + channel", "psnr=40"]
    assert list(rows["off", ""].values()) == [0, inf, inf, *[0] * 5, inf, 0, 0, 0]
    strengths = [rows["quality by strength", f"strength={level}"] for level in range(1, 5)]
    for figure in ("saving", "greys_lost", "ciede2000"):
        values = [row[figure] for row in strengths]
        assert values == sorted(set(values)), figure


def test_a_policy_that_the_timing_cannot_hold_is_left_out_with_a_note(tcon):
    timing = "video.timing=148.5 32 40 48 64 16 20 24 80"
    ran = tcon("compare", "pattern:ramp", "--set", timing)
    assert ran.status == 0
    assert ran.err.count("left out threshold + gamma") == 1
    assert "threshold + luma" in ran.out


def test_the_percentile_leaves_out_one_late_frame(tcon):
    row = compared(tcon, "pattern:popup", "--size", "48x27", "--frames", 24)["your settings", ""]
    assert row["misses"] == 1
    assert row["psnr_lowest"] < 40 <= row["psnr_p95"]
    assert row["greys_lost"] > 34 >= row["greys_lost_p95"]


def test_a_wrong_spread_costs_quality_and_no_power(tcon):
    grid = ["--set", "zones.columns=6", "--set", "zones.rows=4"]
    rows = compared(tcon, "sample:rocket", "--size", "96x64", "--profile", "zone-dimming", *grid)
    yours = rows["your settings", ""]
    for sign in "+-":
        near, far = (rows["true spread", f"{sign}{percent}%"] for percent in (10, 20))
        assert yours["psnr"] > near["psnr"] > far["psnr"]
        assert yours["saving"] == near["saving"] == far["saving"]
    assert 'id="spreads"' in Path("compared/report.html").read_text()
