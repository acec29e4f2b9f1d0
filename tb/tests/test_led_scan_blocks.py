"""The blocks that time the LED rows and send their levels, alone."""

from typing import Any

import cocotb
import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer, with_timeout

from tb.domains import PERIOD_PS, drive, random_bits, reset, started
from tb.expected.zone_words import zone_rom_words
from tb.sequences.algorithms import Rng
from tb.sequences.counter_limits import greatest
from tb.sequences.zone_blocks import led_addresses, zone_block_test
from tcon_spec.design import Design
from tcon_spec.zones.leds import chains_of, channel_of_each_led, chips_in_chain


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
    gaps += [pace * rows, pace * (most // 2 + 3), pace * (rows + 1), whole]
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
    await clock.tick(4)
    assert dut.refresh.value and dut.has_moved.value
    await reset([clock])
    assert [int(pin.value) for pin in (*pins, dut.has_moved, dut.refresh)] == [0, 1, *[0] * 5]


@zone_block_test("led_request")
async def test_the_scale_is_the_brightness_while_there_is_a_picture(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, brightness, has_picture, scale = await started(dut), 0, False, 0
    for trial in range(400):
        chances = 0.5 * (trial > 20), 0.2, 0.4, 0.2, 0.1
        adopt, has_moved, is_shown, is_lost, dark = rng.random(5) < chances
        asked = 255 if trial % 8 == 0 else brightness ^ 1 << int(rng.integers(8))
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
    await clock.pulse(dut.is_shown)
    drive(dut, regs_backlight_brightness=255, adopt=1, dark=0, has_moved=1)
    await clock.tick(4)
    await reset([clock])
    assert (dut.scale.value, dut.request.value) == (0, 0)
    await clock.tick(4)
    assert dut.scale.value == 0, "a reset forgets the picture"


@zone_block_test("led_words")
async def test_each_word_is_its_leds_level_in_the_sampled_sweep(
    dut: Any, design: Design, rng: Rng
) -> None:
    settings, clock, addresses = design.settings, await started(dut), led_addresses(design)
    zones, chains, length = settings.zones, chains_of(settings), 48 * chips_in_chain(settings)
    drives = rng.integers(256, size=(4, zones.count))
    drives[:, 0] = 255
    for (bank, led), value in np.ndenumerate(drives):
        drive(
            dut, drives_enable=1, drives_address=addresses[led] << 2 | bank, drives_data=int(value)
        )
        await clock.tick()
    drive(dut, drives_enable=0)
    beyond, odd = greatest(dut.sweep_rows) // 2 + 1, zones.rows // 2 | 1
    cases = (2, odd, 1 << 16, (1, 1)), (3, beyond, 51_234, (1, 0)), (0, odd, 1 << 16, (0, 1))
    for bank, rows, scale, dimmed in cases:
        sweep = {"bank": bank, "rows": rows, "is_dimmed": dimmed[0], "was_dimmed": dimmed[1]}
        drive(dut, scale=scale, rewind=1, **{f"sweep_{key}": one for key, one in sweep.items()})
        found = []
        for _ in range(length + 1):
            await clock.pulse(dut.fetch)
            drive(dut, scale=0, rewind=0, **{f"sweep_{key}": 0 for key in sweep})
            await clock.tick(13 + chains)
            found.append([int(dut.words.value) >> 16 * chain & 0xFFFF for chain in range(chains)])
        is_old = np.arange(zones.count) // zones.columns >= rows
        codes = np.where(
            np.take(dimmed, is_old), drives[bank - is_old, np.arange(zones.count)], 255
        )
        wanted = np.zeros(chains * length, np.int64)
        wanted[[*channel_of_each_led(settings)]] = codes * (codes + 2) * scale + (1 << 15) >> 16
        assert found[:-1] == wanted.reshape(chains, -1).T[::-1].tolist()
        assert found[-1][-1] == found[-2][-1], "a fetch past the end stays on the last word"


@zone_block_test("led_shifter")
async def test_transfers_come_in_order_at_the_set_rate(dut: Any, design: Design, rng: Rng) -> None:
    """Each transfer is told by its first bit, which is 1 for control data."""
    clock = await started(dut, regs_leds_half_period=1, words=greatest(dut.words))
    bits = 769 * chips_in_chain(design.settings)

    outputs = dut.led_lat, dut.led_sclk, dut.led_sin, dut.led_gsclk, dut.led_enable
    control = "".join(f"{word:016b}" for word in zone_rom_words("led_control", design)[::-1])[-769:]
    fetched = list[int]()

    async def answer_fetches() -> None:
        while True:
            await dut.fetch.rising_edge
            await clock.tick(8)
            fetched.append(random_bits(rng, 16))
            drive(dut, words=fetched[-1])

    async def starts_quietly() -> None:
        asks = []
        for _ in range(38):  # the first word's fetch
            assert not any(pin.value for pin in outputs)
            asks.append((int(dut.rewind.value), int(dut.fetch.value)))
            await clock.tick()
        assert asks == [(0, 0)] * 3 + [(1, 1)] + [(0, 0)] * 34
        assert dut.led_sin.value and not dut.led_sclk.value

    async def transfer(*pulses: Any) -> str:
        await with_timeout(dut.led_sclk.rising_edge, 64 * PERIOD_PS, "ps")
        began, sent = get_sim_time("ps"), ""
        del fetched[:-1]
        for _ in range(768):
            await clock.tick()
            sent += str(int(dut.led_sin.value) & 1)
            await clock.pulse(*pulses)
        kind = "control" if sent[0] == "1" else "levels"
        levels = "0" + "".join(f"{word:016b}" for word in fetched[:48])
        assert sent == (control if kind == "control" else levels)[:768]
        await Timer(began + (2 * bits - 1) * PERIOD_PS - get_sim_time("ps"), "ps")
        had_levels, seen = int(dut.led_enable.value), []
        for _ in range(10):
            await clock.tick()
            seen.append(tuple(int(pin.value) for pin in outputs[:4]))
        assert [one[:3] for one in seen[:6]] == [(0, 0, 0)] * 2 + [(1, 0, 0)] * 2 + [(0, 0, 0)] * 2
        runs_on = had_levels or kind == "levels"
        assert [one[3] for one in seen[2:]] == [0] * 4 + [0, runs_on] * 2
        return kind

    async def rests() -> None:
        for _ in range(2 * 1100):  # longer than any count of bits
            await clock.tick()
            assert not (
                dut.led_sclk.value or dut.led_lat.value or dut.led_sin.value or dut.fetch.value
            )

    await starts_quietly()
    feeder = cocotb.start_soon(answer_fetches())
    fetched.append(0)
    assert [await transfer(), await transfer()] == ["control"] * 2 and not dut.led_enable.value
    assert await transfer() == "levels" and dut.led_enable.value
    await rests()
    await clock.pulse(dut.request, dut.refresh)
    kinds = [await transfer(), await transfer(dut.request), await transfer()]
    assert kinds == ["levels", "control", "levels"]
    await rests()
    for half_period in (2, 3, 65, 66, 127, 0):
        drive(dut, regs_leds_half_period=half_period)
        await clock.until(dut.led_gsclk, 0)
        await clock.until(dut.led_gsclk, 1)
        await clock.until(dut.led_gsclk, 0)
        assert await clock.until(dut.led_gsclk, 1) == max(1, half_period)
    feeder.cancel()
    drive(dut, words=greatest(dut.words))
    for clocks in (100, 101):  # in the middle of levels, and of control data
        await clock.pulse(dut.request)
        await clock.tick(clocks)
        await reset([clock])
        await starts_quietly()
