"""The checks of stale frames, events and failed accesses each fail on a tampered trace."""

import numpy as np
import pytest

from tb.bench import CheckFailed
from tb.catalog import FULL
from tb.harness.layout import REPLY_COLUMN
from tb.monitors.tampering import force, tapped
from tb.pictures import noise
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation

PICTURE = noise((FULL.raster.width, FULL.raster.height), np.random.default_rng(1))


def run(tmp_path, tampered):
    async def scenario(bench):
        await bench.apply(frame_buffer={"enabled": True})
        await bench.send(PICTURE, PICTURE)
        await bench.read("bus_check")
        await tampered(bench)

    run_scenario(Simulation("compiled", verilog_for(FULL), tmp_path), FULL, scenario)


def test_a_frame_that_outlives_a_memory_reset(tmp_path):
    async def tampered(bench):
        tapped(bench, force("aresetn", 0, bench.now + 10, bench.now + 20))
        await bench.idle(200)
        await bench.send(PICTURE)

    with pytest.raises(CheckFailed, match="output"):
        run(tmp_path, tampered)


@pytest.mark.parametrize(
    ("register", "bit", "message"),
    [
        ("events", 0, "events.commit_done"),
        ("events", 1, "events.vblank"),
        ("events", 2, "events.video_back"),
        ("bus_check", 0, "read at 0x0184"),
        ("bus_check", 16, "bus_check.signature"),
    ],
)
def test_a_wrong_bit_in_a_read(tmp_path, register, bit, message):
    def flip_replies(block, _):
        block[:, REPLY_COLUMN] ^= 1 << bit

    async def tampered(bench):
        await bench.access("events", 0b100)
        tapped(bench, flip_replies)
        await bench.read(register)

    with pytest.raises(CheckFailed, match=message):
        run(tmp_path, tampered)
