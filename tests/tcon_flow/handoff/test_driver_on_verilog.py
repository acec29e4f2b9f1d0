"""The compiled C driver runs the Verilog, with every scoreboard on."""

from dataclasses import replace

import numpy as np
import pytest

from tb.bench import CheckFailed
from tb.catalog import FULL
from tb.pictures import scene
from tb.sequences.panel import LOST_VIDEO
from tb.sequences.zones import ZONED
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation
from tcon_spec.programming import table_entries
from tcon_spec.strength import STRENGTHS
from tests.tcon_flow.handoff import c_driver as c


def at_once(coroutine):
    """On the compiled simulator, the bench never suspends."""
    with pytest.raises(StopIteration) as end:
        coroutine.send(None)
    return end.value.value


def driver_on(bench, library):
    def access(address, word=None):
        reply = at_once(bench.access(address, word))
        assert not reply.refused, hex(address)
        return reply.data

    driver = c.Driver(library, access, lambda *write: access(*write) and None)
    assert driver.probe() == driver.wait(10) == c.OK
    return driver


async def commit(bench, driver, **sections):
    """The scoreboards are told what the driver was asked for, and not what it wrote."""
    bench.expect(**sections)
    assert driver.commit() == driver.wait(100_000) == c.OK
    await bench.await_settings()


def smaller(timing, columns, rows):
    size = {"width": timing.width - columns, "height": timing.height - rows}
    porches = {"h_back": timing.h_back + columns, "v_back": timing.v_back + rows + 3}
    return replace(timing, **size, **porches, h_sync=timing.h_sync + 2)


def run(build, tmp_path, change):
    """Gives the last frames."""
    library, rng = c.compile_library(c.write_sources(build, tmp_path)), np.random.default_rng(1)

    async def send(bench, count):
        raster = bench.design.raster
        await bench.send(*(scene((raster.width, raster.height), rng) // 2 for _ in range(count)))

    async def scenario(bench):
        driver = driver_on(bench, library)
        await send(bench, 2)
        await change(bench, driver)
        await send(bench, 1)
        raised = bench.layout["errors"].unpack(driver.take_errors())
        assert {name for name, bit in raised.items() if bit} <= LOST_VIDEO  # from a long change
        await send(bench, 5)
        await bench.flush()
        assert driver.take_errors() == 0

    simulation = Simulation("compiled", verilog_for(build), tmp_path)
    return run_scenario(simulation, build, scenario).frames[-3:]


@pytest.mark.parametrize(
    "build", [FULL, pytest.param(ZONED, marks=pytest.mark.slow)], ids=["full", "zones"]
)
def test_the_frames_after_a_change_of_mode_are_exact(build, tmp_path):
    mode = smaller(build.raster.timing, 12, 5)

    async def change(bench, driver):
        assert driver.set_frame_buffer(1) == c.OK
        await commit(bench, driver, frame_buffer={"enabled": True})
        assert driver.set_frame_buffer_address(0x4000_0000) == c.OK
        assert driver.set_mode(mode) == driver.set_strength(4) == c.OK
        assert driver.set_brightness(200) == c.OK
        for table in bench.layout.tables if "zones" in build.blocks else ():
            entries = table_entries(table.name, build.settings.changed(video={"timing": mode}))
            assert driver.load_table(table.address, entries) == c.OK
        backlight = STRENGTHS[4].values_for("zones" in build.blocks) | {"brightness": 200}
        moved = {"base_address": 0x4000_0000}
        await commit(bench, driver, video={"timing": mode}, backlight=backlight, frame_buffer=moved)

    frames = run(build, tmp_path, change)
    assert [frame.pixels.shape[:2] for frame in frames] == [(mode.height, mode.width)] * 3
    assert all(frame.duty <= 200 for frame in frames)


def test_a_policy_a_table_and_the_errors(tmp_path):
    async def change(bench, driver):
        sections = {"panel": {"gamma": 1.8}, "backlight": {"policy": "threshold"}}
        settings = bench.design.settings.changed(**sections)
        for table in bench.layout.tables:
            assert driver.load_table(table.address, table_entries(table.name, settings)) == c.OK
        assert driver.set_policy(1, 3) == c.OK
        await commit(bench, driver, **sections)
        raster = bench.design.raster
        assert driver.set_interrupts(0xFFFF_FFFF) == c.OK
        # No video was sent while the tables loaded, so the fail-safe took over.
        for rows, errors in ((raster.height, LOST_VIDEO), (raster.height - 1, {"height"})):
            await bench.send(np.zeros((rows, raster.width, 3), np.uint8))
            await bench.flush()
            assert bench.pin("irq")
            raised = bench.layout["errors"].unpack(driver.take_errors())
            assert {name for name, bit in raised.items() if bit} == errors

    assert all(frame.duty < 200 for frame in run(FULL, tmp_path, change))


def test_an_event_interrupts_until_it_is_taken(tmp_path):
    async def change(bench, driver):
        commit_done = bench.layout["events"].fields[0].mask
        driver.take_events()
        assert driver.set_event_interrupts(commit_done) == c.OK and not bench.pin("irq")
        await commit(bench, driver)
        assert bench.pin("irq") and driver.take_events() & commit_done and not bench.pin("irq")

    run(FULL, tmp_path, change)


def test_the_scoreboards_would_see_a_driver_that_got_the_mode_wrong(tmp_path):
    mode = smaller(FULL.raster.timing, 12, 5)

    async def change(bench, driver):
        assert driver.set_mode(replace(mode, h_front=mode.h_front + 2, h_sync=mode.h_sync - 2)) == 0
        await commit(bench, driver, video={"timing": mode})

    with pytest.raises(CheckFailed):
        run(FULL, tmp_path, change)
