"""A check is skipped for a busy or idle core only if the pins show the cause."""

import tempfile
from pathlib import Path

import numpy as np
import pytest

from tb.bench import CheckFailed
from tb.catalog import FULL
from tb.harness.layout import PINS, PIXEL_COLUMN
from tb.pictures import flat
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation
from tcon_spec.design import design_for

RASTER = FULL.raster
GREY = 200
DIMMING = {"policy": "threshold", "compensation": "gamma", "step_frames": 1}
PICTURE = flat((RASTER.width, RASTER.height), GREY)


def two_frames(pause, prepare, tamper, **sections):
    """`tamper` gets the trace from the second frame on."""

    def tap(block):
        if block.dtype == np.uint32:
            tamper(block)

    async def scenario(bench):
        prepare(bench)
        await bench.send(PICTURE, late=pause - RASTER.blanking_clocks)
        await bench.flush()
        bench.taps.append(tap)
        await bench.send(PICTURE)

    design = design_for(FULL.settings.changed(backlight=DIMMING, **sections))
    with tempfile.TemporaryDirectory() as folder:
        simulation = Simulation("compiled", verilog_for(FULL), Path(folder))
        run_scenario(simulation, FULL, scenario, design=design)


def hide_the_frame(block):
    block[:, 0] &= ~np.uint32(sum(1 << PINS[p][0] for p in ("frame_sync", "out_de", "out_first")))
    block[:, PIXEL_COLUMN:] = 0


def show_the_input(block):
    block[block[:, 0] >> PINS["out_de"][0] & 1 == 1, PIXEL_COLUMN:] = GREY * 0x010101


def test_a_frame_dropped_in_the_gamma_window_with_the_bus_idle_fails():
    pause = RASTER.blanking_clocks - 500
    with pytest.raises(CheckFailed, match=r"framing: a frame at clock \d+: expected frame_sync"):
        two_frames(pause, lambda bench: None, hide_the_frame, gamma={"bus": "spi"})


def test_a_stopped_core_that_writes_again_but_keeps_the_old_decision_fails():
    def refuse_the_store(bench):
        bench.stage(gamma={"address": 0x75})
        bench.gamma.nack(33)

    pause = RASTER.frame_clocks + FULL.work_clocks + FULL.gamma_store_clocks // 4
    with pytest.raises(CheckFailed, match=r"oled-care: output at frame 1.*got \(200, 200, 200\)"):
        two_frames(pause, refuse_the_store, show_the_input, oled={"max_shift": 40})
