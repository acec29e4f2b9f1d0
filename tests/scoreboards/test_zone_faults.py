"""The zones' scoreboards fail when a good run's trace is tampered with."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from scoreboards.chip.led_timeline import LedTimeline
from tb.bench import CheckFailed
from tb.harness.layout import PIXEL_COLUMN
from tb.monitors.tampering import flip_column, tapped
from tb.sequences.zones import ZONED, lamps
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation

LEDS = PIXEL_COLUMN + ZONED.links
SCLK, LAT, GSCLK, SIN = 1, 2, 4, 1 << 16


def run(*tampers):
    words = []

    def keep(block, clocks):
        words.append((clocks, block[:, LEDS].copy()))

    async def scenario(bench):
        await bench.send(*(lamps((64, 24), np.random.default_rng(seed)) for seed in range(4)))

    with tempfile.TemporaryDirectory() as folder:
        simulation = Simulation("compiled", verilog_for(ZONED), Path(folder))
        bench = run_scenario(
            simulation, ZONED, scenario, watch=lambda bench: tapped(bench, keep, *tampers)
        )
    bench.words = np.concatenate([part for _, part in words])
    return bench


good = cache(run)


def failure(*tampers):
    with pytest.raises(CheckFailed) as caught:
        run(*tampers)
    return str(caught.value)


def rises(pin):
    return 33 + np.flatnonzero(np.diff((good().words[32:] & pin).astype(int)) > 0)


def bit_before(latch, bits):
    """The two clocks for which a bit is on SIN, counted back from a latch."""
    rise = rises(SCLK)[rises(SCLK) < rises(LAT)[latch]][-1 - bits]
    return [flip_column(LEDS, clock, SIN) for clock in (rise - 1, rise)]


def cleared(pin, start, end):
    def tamper(block, clocks):
        block[(start <= clocks) & (clocks < end), LEDS] &= ~np.uint32(pin)

    return tamper


def test_a_good_run_compares_each_level_of_each_frame():
    counts = {one.name: one.comparisons for one in good().checker.scoreboards}
    assert counts["leds"] >= 4 * 15 and counts["zone-dimming"] >= 2 * ZONED.raster.pixels


def test_one_wrong_bit_in_one_pixel():
    tamper = flip_column(PIXEL_COLUMN, good().frames[2].observed.line_starts[3] + 5)
    assert failure(tamper).startswith("zone-dimming: output at frame 0, pixel (10, 3)")


@pytest.mark.parametrize(
    ("latch", "bits", "message"),
    [
        (2, 16 * 9, "leds: level latched for the LED in row"),
        (2, 0, "leds: channels with no LED"),
        (1, 336, "leds: control data"),
        (3, 768, "leds: a fault at LAT"),
    ],
)
def test_one_wrong_bit_on_sin(latch, bits, message):
    assert message in failure(*bit_before(latch, bits))


@pytest.mark.parametrize(
    ("frame", "message"), [(1, "control data sent again"), (2, "level held by the LED in row")]
)
def test_latches_that_stop_coming(frame, message):
    """Frames 0 and 1 have the same levels."""
    assert f"leds: {message}" in failure(cleared(LAT, good().frames[frame].observed.sync, 1 << 40))


@pytest.mark.parametrize(("clocks", "message"), [(-300, "latched for"), (5000, "held by")])
def test_rows_that_change_at_another_time(monkeypatch, clocks, message):
    """The scoreboard is given another delay than the hardware."""
    frame = LedTimeline.frame

    def moved(timeline, sync, design, levels):
        frame(timeline, sync - clocks, design, levels)

    monkeypatch.setattr(LedTimeline, "frame", moved)
    assert f"leds: level {message} the LED in row" in failure()


def test_leds_that_light_with_no_picture(monkeypatch):
    monkeypatch.setattr(LedTimeline, "picture", lambda *_: None)
    assert "column 0 at clock" in failure() and "expected 0, got 65535" in failure()


def test_gsclk_that_stops_or_starts_too_soon():
    assert "leds: cycles of GSCLK" in failure(cleared(GSCLK, rises(LAT)[3] - 50, rises(LAT)[3]))
    assert "leds: GSCLK before the first levels" in failure(flip_column(LEDS, 900, GSCLK))


def test_data_that_moves_with_the_clock():
    assert "leds: SIN set-up" in failure(bit_before(1, 700)[0])
