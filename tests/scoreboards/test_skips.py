"""Each skipped check is named and counted, and is never counted as a comparison."""

import ast
import tempfile
from pathlib import Path

import pytest

import scoreboards
from scoreboards.base import Scoreboard
from scoreboards.skips import SKIPS, mostly_skipped
from tb.catalog import FULL
from tb.pictures import flat
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation

RASTER = FULL.raster
PICTURE = flat((RASTER.width, RASTER.height), 90)


def named_in_the_source():
    for path in Path(scoreboards.__file__).parent.rglob("*.py"):
        for call in ast.walk(ast.parse(path.read_text())):
            match call:
                case ast.Call(ast.Attribute(attr="performs"), [ast.Constant(check)], keywords):
                    yield from ((check, keyword.arg) for keyword in keywords if keyword.arg)
                case ast.Call(ast.Attribute(attr="may"), [*_, reason]):
                    words = (each for each in ast.walk(reason) if isinstance(each, ast.Constant))
                    yield from (("error_flags", word.value) for word in words)


def test_the_list_has_exactly_the_skips_that_the_scoreboards_make():
    listed = {(check, reason) for check, reasons in SKIPS.items() for reason in reasons}
    passed_on = {("panel_drive", "irregular_frame"), ("error_flags", "access_meets_cause")}
    assert set(named_in_the_source()) | passed_on == listed


def test_a_check_counts_once_under_its_first_reason():
    board = Scoreboard()
    assert board.performs("pixels", reset=False)
    assert not board.performs("pixels", reset=False, lost_lock=True, underrun=True)
    assert (board.performed, board.skipped) == ({"pixels": 1}, {"pixels.lost_lock": 1})
    assert board.comparisons == 0
    with pytest.raises(KeyError, match=r"pixels\.whim"):
        board.performs("pixels", whim=True)


def test_a_checks_reasons_are_added_up():
    skipped = {"pixels.reset": 2, "pixels.lost_lock": 2, "irq.apb_reset": 4}
    assert mostly_skipped(skipped, {"pixels": 3, "irq": 4}) == {"pixels": 4}


def checked(disturb):
    async def scenario(bench):
        await bench.send(PICTURE)
        await disturb(bench)
        await bench.send(PICTURE, PICTURE)

    with tempfile.TemporaryDirectory() as folder:
        simulation = Simulation("compiled", verilog_for(FULL), Path(folder))
        return run_scenario(simulation, FULL, scenario).checker


def test_a_lost_lock_skips_the_pixels_of_one_frame():
    async def lose_lock(bench):
        bench.lose_lock(after=5 * RASTER.h_total)
        await bench.send(PICTURE)

    checker = checked(lose_lock)
    assert checker.scoreboard("syncs").skipped["pixels.lost_lock"] == 1
    assert checker.scoreboard("syncs").performed["pixels"] == 3
    assert checker.frame_counts["total"] == 4 > checker.frame_counts["not_fully_checked"] >= 1


def test_a_frame_dropped_as_late_is_a_skip_and_no_comparison():
    async def send_early(bench):
        await bench.send(PICTURE, early=RASTER.blanking_clocks - 4 * RASTER.h_total)

    framing = checked(send_early).scoreboard("framing")
    assert framing.skipped == {"framing.core_busy": 1}
    assert framing.comparisons == framing.performed["framing"] == 3
