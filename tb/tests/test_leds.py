"""The LED chips' driver against the chip model of cocotbext.tcon."""

from typing import Any

import numpy as np
from cocotb.triggers import ClockCycles

from cocotbext.tcon import LedChips, LedLatch
from tb.bench import Bench
from tb.catalog import block_test, design_test, small
from tb.domains import Domain, drive, quiet, reset
from tb.pictures import noise
from tb.power_cycle import PowerCycle
from tb.sequences.algorithms import Rng, size_of
from tb.sequences.zones import MODULES, SMALL_GRID, ZONED, watch_leds
from tcon_spec.design import Design
from tcon_spec.zones.leds import channel_of_each_led, chips_in_chain

_CLOCK_PS = 20_000  # so that SCLK is at the chips' highest rate
_SEQUENCED = small(
    "zone-dimming",
    (24, 6),
    zones=SMALL_GRID,
    power={"enabled": True},
)


@block_test("tcon_led_driver", designs={"zoned": ZONED}, modules=MODULES)
@block_test("tcon_led_driver", modules=MODULES, needs=["zones"])
async def test_the_chips_get_each_level_on_its_channel(dut: Any, design: Design, rng: Rng) -> None:
    settings, latches = design.settings, list[LedLatch]()
    zones, chips = settings.zones, chips_in_chain(settings)
    new_rows, bank = zones.rows // 2, int(rng.integers(4))
    quiet(dut, regs_leds_half_period=1, scale=1 << 16, sweep_is_dimmed=1, sweep_was_dimmed=1)
    drive(dut, sweep_bank=bank, sweep_rows=new_rows)
    clock = Domain(dut.clk, dut.rst_n, _CLOCK_PS)
    pins = dut.led_sclk, dut.led_sin, dut.led_lat, dut.led_gsclk
    model = LedChips(*pins, chips=chips, current=settings.leds.current, callback=latches.append)
    drives = rng.integers(256, size=(2, zones.rows, zones.columns))  # this frame's, and the last's
    column_bits = (zones.columns - 1).bit_length() or 1
    await clock.tick(2)
    for (age, row, column), value in np.ndenumerate(drives):
        address = (row << column_bits | column) << 2 | (bank - age) % 4
        drive(dut, drives_enable=1, drives_address=address, drives_data=int(value))
        await clock.tick()
    drive(dut, drives_enable=0)
    await reset([clock])
    update = 2 * (769 * chips + 24)
    await ClockCycles(dut.clk, 3 * update - 64)
    assert not (latches or dut.led_enable.value)
    await ClockCycles(dut.clk, 64)
    (first,) = latches
    wired, levels = list(channel_of_each_led(settings)), drives * (drives + 2)
    wanted = np.concatenate((levels[0, :new_rows], levels[1, new_rows:]))
    assert first.levels.ravel()[wired].tolist() == wanted.ravel().tolist()
    assert dut.led_enable.value and not np.delete(first.levels, wired).any()
    assert model.controls and {chip.current for chip in model.controls} == {
        (settings.leds.current,) * 3
    }

    # The second request waits, and its inputs do not reach the transfer that is under way.
    for scale, is_dimmed, clocks in ((1 << 15, 0, update // 2), (1 << 14, 1, 3 * update // 2)):
        await clock.tick()
        drive(dut, scale=scale, sweep_is_dimmed=is_dimmed, sweep_was_dimmed=1 - is_dimmed)
        await clock.pulse(dut.request)
        await ClockCycles(dut.clk, clocks)
    full = np.full_like(wanted, 65535)
    half = np.concatenate((full[:new_rows], wanted[new_rows:])) + 1 >> 1
    quarter = np.concatenate((wanted[:new_rows], full[new_rows:])) + 2 >> 2
    seen = [latch.levels.ravel()[wired].tolist() for latch in latches[1:]]
    assert seen == [half.ravel().tolist(), quarter.ravel().tolist()]


@design_test(designs=_SEQUENCED, modules=MODULES, simulators=["compiled"], slow=True, seconds=900)
async def test_the_chips_are_loaded_after_each_power_up(bench: Bench, rng: Rng) -> None:
    """They are dark until the backlight is enabled, and no pin drives them with no supply."""
    cycle = PowerCycle(bench, noise(size_of(bench), rng, 0, 90))
    writes = watch_leds(bench)
    await cycle.begin()
    for _ in range(2):
        writes.clear()
        bench.set_power(True)
        powered = await cycle.until("panel_power", 1)
        lit = await cycle.until("backlight_enable", 1)
        await cycle.until("backlight_enable", 1)
        bench.set_power(False)
        off = await cycle.until("panel_power", 0)
        await cycle.until("panel_power", 0)
        first, second, *greys = writes
        assert first.levels is None and second.levels is None and first.time > powered
        assert first.last_gsclk is None or first.last_gsclk < powered
        assert not any(write.fault for write in writes) and greys[-1].time < off
        levels = [
            (write.time > lit, np.max(write.levels)) for write in greys if write.levels is not None
        ]
        assert all(most == 0 for is_lit, most in levels if not is_lit)
        assert any(0 < most < 65535 for is_lit, most in levels if is_lit)
