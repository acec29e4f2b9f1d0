"""What `model`, `sim` and `compare` give for a backlight with zones."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

GRID = "--profile", "zone-dimming", "--set", "zones.columns=6", "--set", "zones.rows=4"
GRID += "--set", "backlight.floor=1"


@pytest.fixture
def lamp(tcon):
    picture = np.zeros((32, 48, 3), np.uint8)
    picture[:4, -4:] = 255
    Image.fromarray(picture).save("lamp.png")
    return "lamp.png"


def levels_in(folder):
    return np.loadtxt(f"{folder}/zones.csv", int, delimiter=",", skiprows=1)


def test_zones_csv_has_each_level_row_by_row(tcon, lamp):
    ran = tcon("model", lamp, *GRID, "--set", "backlight.brightness=128", "--out", "out")
    rows, result = levels_in("out"), json.loads(Path("out/result.json").read_text())
    assert ran.status == 0 and rows[:, 0].tolist() == list(range(result["frames"]))
    assert (abs(rows[0, 1:] - 65535 * 128 / 255) < 1).all()
    grid = rows[-1, 1:].reshape(4, 6)
    assert grid[0, -1] == grid.max() > 50 * grid[-1, 0]
    assert result["saving"] == pytest.approx(1 - rows[:, 1:].mean() / 65535)
    assert result["psnr_lowest"] >= 40 and 0 < result["black_level"] < result["halo"] < 1e-3
    page = Path("out/report.html").read_text()
    assert all(
        f'alt="{name}"' in page for name in ("LED levels", "Spread light", "As shown", "Halo")
    )


def test_a_users_own_zones_csv_is_not_overwritten(tcon, lamp):
    Path("out").mkdir()
    Path("out/zones.csv").write_text("mine")
    assert tcon("model", lamp, *GRID, "--out", "out").status == 2
    assert Path("out/zones.csv").read_text() == "mine"


@pytest.mark.slow
def test_sim_gives_what_the_chips_latched(tcon, lamp):
    options = lamp, *GRID, "--set", "leds.wiring=serpentine"
    assert tcon("model", *options, "--out", "model").status == 0
    ran = tcon("sim", *options, "--out", "sim")
    assert ran.status == 0 and "leds" in ran.out and "zone-dimming" in ran.out
    assert np.array_equal(levels_in("sim"), levels_in("model"))


def test_compare_sets_grids_beside_one_backlight(tcon, lamp):
    assert tcon("compare", lamp, *GRID, "--out", "out").status == 0
    rows = list(csv.DictReader(Path("out/compare.csv").read_text().splitlines()))
    saved = {(row["policy"], row["setting"]): float(row["saving"]) for row in rows}
    grids = [saved["zones by grid", grid] for grid in ("1x1", "3x2", "6x4", "12x8")]
    assert grids == sorted(grids) and grids[-1] > 0.9 > 0.3 > saved["quality + channel", "psnr=40"]
    assert "Saving against the number of zones" in Path("out/report.html").read_text()
