"""The scoreboards of a panel's safety each fail when a good run's trace is tampered with."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from scoreboards.chip.panel.panel_model import PanelModel
from tb.bench import CheckFailed
from tb.harness.layout import PIXEL_COLUMN
from tb.monitors.tampering import flip, flip_column, force, tapped
from tb.pictures import noise
from tb.power_cycle import PowerCycle
from tb.sequences.panel import SEQUENCED, scans
from tb.sequences.recovery import Recovery
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation

(BUILD,) = SEQUENCED.values()
RASTER = BUILD.raster
FRAME, LINE = RASTER.frame_clocks, RASTER.h_total
PICTURE = noise((RASTER.width, RASTER.height), np.random.default_rng(1))


async def predicted(bench):
    """Two frames, one with short lines, a pause with two black frames, and the backlight off."""
    await bench.send(PICTURE, PICTURE)
    await bench.send(PICTURE, h_blank=4)
    await bench.idle(5 * FRAME)
    await bench.send(PICTURE, PICTURE)
    bench.darkened = (await bench.access("override", 1)).end
    await bench.send(PICTURE)


async def watched(bench):
    """Up, a commit, and down, with nothing predicted."""
    cycle = PowerCycle(bench, PICTURE)
    await cycle.begin()
    recovery = Recovery(bench)
    bench.checker.watch_only(PanelModel(BUILD, BUILD, bench.now, 2 * FRAME, 3 * FRAME))
    bench.set_power(True)
    await cycle.until("backlight_enable", 1)
    bench.commit()
    await bench.send(*[PICTURE] * 6)
    bench.compared_from = bench.now
    await recovery.await_picture(PICTURE, 1)
    bench.set_power(False)
    await cycle.until("panel_power", 0)
    await bench.idle(cycle.order.lag + 3 * FRAME)


def run(scene, *tampers):
    async def scenario(bench):
        await bench.flush()
        bench.began = bench.now
        tapped(bench, *tampers)
        await scene(bench)

    with tempfile.TemporaryDirectory() as folder:
        simulation = Simulation("compiled", verilog_for(BUILD), Path(folder))
        return run_scenario(simulation, BUILD, scenario)


good = cache(run)


def failure(scene, *tampers):
    with pytest.raises(CheckFailed) as caught:
        run(scene, *tampers)
    return str(caught.value)


def firsts(scene, black=False):
    return scans(good(scene), good(scene).began, black)


def edge(pin, index):
    return int(good(watched).wave(pin, good(watched).began).edges[index])


def test_each_has_compared_in_the_good_runs():
    for scene, names in (
        (predicted, ("scans", "uneven lines", "fail-safe")),
        (watched, ("power", "panel model", "commit wait", "picture returns")),
    ):
        assert all(good(scene).checker.scoreboard(name).comparisons for name in names)


def test_a_black_frame_that_is_left_out_fails():
    first = firsts(predicted, black=True)[0]
    gone = (
        force(pin, 0, first, first + FRAME // 2) for pin in ("out_de", "out_first", "out_black")
    )
    assert "fail-safe: a black frame at clock" in failure(predicted, *gone)


def test_a_black_frame_that_comes_too_soon_fails():
    first = firsts(predicted, black=True)[0] - FRAME
    message = failure(predicted, flip("out_first", first), flip("out_black", first))
    assert "fail-safe: a black frame" in message and "none before clock" in message


def test_colour_in_a_black_frame_fails():
    tamper = flip_column(PIXEL_COLUMN, firsts(predicted, black=True)[1] + LINE + 3)
    assert "fail-safe: a black frame at frame" in failure(predicted, tamper)


def test_a_polarity_that_is_not_paid_back_fails():
    first = firsts(predicted)[4]
    assert "panel drive: pol" in failure(predicted, flip("pol", first, first + FRAME))


def test_a_frame_with_no_vs_fails():
    first = firsts(predicted)[2]
    assert "scans: VS between" in failure(predicted, force("out_vs", 0, first, first + 6 * FRAME))


@pytest.mark.parametrize(("pin", "name"), [("out_hs", "hs"), ("gsc", "gsc"), ("pol", "POL")])
def test_a_short_line_without_its_pulse_fails(pin, name):
    start = firsts(predicted)[2] + 5 * (RASTER.active + 4)
    message = failure(predicted, force(pin, 0, start, start + 2 * LINE))
    assert "uneven lines: " in message and f"of {name}" in message


def test_a_backlight_that_stays_on_fails():
    tamper = flip("pwm", good(predicted).darkened + 500)
    assert "pwm: pwm while the backlight is off" in failure(predicted, tamper)


@pytest.mark.parametrize(
    ("pin", "cause", "offset", "message"),
    [
        ("goe", ("panel_power", 2), 60, "a pin of the panel while panel_power is low"),
        ("gamma_scl_low", ("panel_power", 2), 50, "a pin of the panel while panel_power is low"),
        ("soe", ("panel_power", 1), 1400, "a signal at clock"),
        ("pwm", ("backlight_enable", 1), -9, "pwm while backlight_enable is low"),
        ("backlight_enable", ("backlight_enable", 1), -1500, "the backlight at clock"),
        ("panel_power", ("panel_power", 2), 3000, "the supply at clock"),
    ],
)
def test_a_step_out_of_its_time_fails(pin, cause, offset, message):
    assert f"power: {message}" in failure(watched, flip(pin, edge(*cause) + offset))


def test_gates_that_are_on_with_no_scan_fail():
    for supply, offset in ((1, 100), (2, -100)):
        tamper = flip("goe", edge("panel_power", supply) + offset)
        assert "power: goe with no scan" in failure(watched, tamper)


def test_a_power_down_with_a_picture_in_its_last_frames_fails():
    first = firsts(watched, black=True)[-2]
    message = failure(watched, force("out_black", 0, first, first + FRAME))
    assert "power: the start of each last frame" in message


def test_a_scan_that_ends_within_a_frame_fails():
    cut = firsts(watched, black=True)[-1] + FRAME - 3 * LINE
    pins = ("ssc", "ssc_late", "out_hs", "out_vs", "gsc", "pol", "pol_columns")
    tampers = [force(pin, 0, cut, cut + 3 * LINE) for pin in pins]
    message = failure(watched, *tampers, force("goe", 1, cut, cut + 3 * LINE))
    assert "power: the start of each last frame" in message


def test_a_supply_that_outlasts_the_black_frames_fails():
    off = edge("panel_power", 2)
    late = (force(pin, 1, off, off + 2 * FRAME) for pin in ("panel_power", "goe"))
    assert "power: panel_power at clock" in failure(watched, *late)


def test_signals_that_end_too_soon_after_the_backlight_fail():
    dark = edge("backlight_enable", 2)
    until = edge("panel_power", 2) - 480 - 1900
    late = (force(pin, 1, dark - 16, until) for pin in ("backlight_enable", "power_on"))
    assert "power: the signals' end" in failure(watched, *late)


def test_a_lit_panel_that_is_not_scanned_fails():
    first = firsts(watched)[2]
    message = failure(watched, force("gsp", 0, first, first + 3 * FRAME))
    assert "panel model: row" in message and "lit and not driven" in message


def test_a_frozen_polarity_fails():
    first = firsts(watched)[0]
    assert "panel model: DC on row" in failure(watched, force("pol", 1, first, first + 8 * FRAME))


def test_a_commit_that_stays_pending_fails():
    asked = edge("commit_pending", 0)
    stuck = force("commit_pending", 1, asked, asked + 5 * FRAME)
    assert "commit wait: a commit" in failure(watched, stuck)


def test_a_picture_that_comes_back_wrong_fails():
    first = next(first for first in firsts(watched) if first > good(watched).compared_from)
    assert "picture returns: the picture" in failure(watched, flip_column(PIXEL_COLUMN, first))
