"""The blocks that time the LED rows, alone."""

from typing import Any

import numpy as np

from tb.domains import drive, reset, started
from tb.sequences.algorithms import Rng
from tb.sequences.zone_blocks import zone_block_test
from tcon_spec.design import Design


@zone_block_test("led_timer")
async def test_a_timer_repeats_its_period_from_a_restart(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut, clocks=5)
    assert await clock.until(dut.is_due) == 1
    for clocks in (0, 1, 2, 3, 4, 37):
        drive(dut, clocks=clocks)
        await clock.pulse(dut.restart)
        for _ in range(2):
            assert await clock.until(dut.is_due) == max(2, clocks) - 1
            await clock.tick()
        await clock.tick(1)
    for bit in range(3, len(dut.clocks)):  # a long wait is not cut to its low bits
        drive(dut, clocks=1 << bit | 3)
        await clock.pulse(dut.restart)
        for _ in range(8):
            await clock.tick()
            assert not dut.is_due.value, bit


@zone_block_test("led_scan")
async def test_a_sweep_follows_each_frame_whenever_it_comes(
    dut: Any, design: Design, rng: Rng
) -> None:
    """Frames come on time, during the wait, during the sweep, and not at all."""
    rows, delay, pace = design.settings.zones.rows, 11, 3
    most = (4 << rows.bit_length()) - 1
    clock = await started(dut, regs_led_delay_clocks=delay, regs_led_row_clocks=pace)
    whole = delay + pace * rows
    gaps = [7, whole + 4, 2, delay, delay + 1, delay + pace, 3 * pace * most]
    gaps += rng.integers(2, whole + 9, size=40).tolist()
    firsts = set(np.cumsum(gaps).tolist())
    bank, frames, passed, dimmed = 0, 0, 0, [False, False]
    waiting, begins_at, row_at, stepped = None, 0, 1, False
    for now in range(max(firsts) + whole):
        first, active, rushed = now in firsts, bool(rng.random() < 0.7), rng.random() < 0.01
        drive(dut, first=first, shown_active=active, shown_rushed=rushed)
        await clock.tick()
        begins = waiting is not None and (first or now == begins_at)
        assert dut.has_moved.value == int((stepped and passed <= rows) or rushed), now
        assert dut.refresh.value == int((stepped and passed == rows) or (begins and passed < rows))
        stepped = begins or now == row_at
        if begins:
            bank, passed, dimmed, waiting = bank + 1, 1, [bool(waiting), dimmed[0]], None
        elif stepped:
            passed = rows if passed == most else passed + 1
        row_at = now + pace if stepped else row_at
        if first:
            frames, waiting, begins_at = frames + 1, active, now + delay
        if rushed:
            dimmed, waiting = [False, False], waiting and False
        pins = (
            dut.sweep_bank,
            dut.next_bank,
            dut.sweep_rows,
            dut.sweep_is_dimmed,
            dut.sweep_was_dimmed,
        )
        assert [int(pin.value) for pin in pins] == [bank % 4, (frames + 1) % 4, passed, *dimmed], (
            now
        )
    drive(dut, shown_rushed=1, first=1)
    await reset([clock])
    assert [int(pin.value) for pin in (*pins, dut.has_moved, dut.refresh)] == [0, 1, *[0] * 5]


@zone_block_test("led_request")
async def test_the_scale_is_the_brightness_while_there_is_a_picture(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, brightness, has_picture, scale = await started(dut), 0, False, 0
    for _ in range(400):
        adopt, has_moved, is_shown, is_lost, dark = rng.random(5) < (0.5, 0.2, 0.4, 0.2, 0.1)
        asked = brightness ^ 1 << int(rng.integers(8))
        drive(dut, adopt=adopt, has_moved=has_moved, is_shown=is_shown, is_lost=is_lost, dark=dark)
        drive(dut, regs_backlight_brightness=asked)
        requests = []
        for _ in range(3):
            await clock.tick()
            requests.append(int(dut.request.value))
            drive(dut, adopt=0, has_moved=0, is_shown=0, is_lost=0)
        lit_before = brightness * (has_picture and not dark)
        brightness = asked if adopt else brightness
        has_picture = is_shown or (has_picture and not is_lost)
        lit = brightness * (has_picture and not dark)
        assert requests == [has_moved or lit_before != scale, lit != lit_before, 0]
        assert dut.scale.value == 257 * lit + lit // 128
        scale = lit
