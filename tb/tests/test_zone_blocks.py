"""The zones' blocks alone, over their whole range, against docs/zone-arithmetic.md."""

import math
from collections import deque
from typing import Any

import numpy as np

from models.dwell import Dwell
from models.stepping import Stepping
from models.zones.field import Blend
from tb.domains import drive, random_bits, reset, started
from tb.sequences.algorithms import Rng
from tb.sequences.counter_limits import greatest
from tb.sequences.zone_blocks import LEVEL_LATENCIES, any_size, drawn, through, zone_block_test
from tcon_spec.design import Design
from tcon_spec.zones.timing import row_clocks
from tcon_spec.zones.weights import axis_of


@zone_block_test("zone_logarithm")
async def test_a_logarithm_is_rounded_up_from_six_bits(dut: Any, design: Design, rng: Rng) -> None:
    inputs = [levels for levels in drawn(dut, rng, "value") if levels["value"]]
    for levels, found in zip(inputs, await through(dut, inputs, dut.logarithm, 8), strict=True):
        exponent = levels["value"].bit_length() - 1
        top = (levels["value"] << 5 >> exponent) + 1
        assert found == 16 * exponent + math.ceil(16 * math.log2(top / 32)), levels


@zone_block_test("zone_power_*", "zone_power_21")
async def test_a_power_is_rounded_up_to_six_bits(dut: Any, design: Design, rng: Rng) -> None:
    logarithms = range(16 * (len(dut.value) - 5))
    found = await through(dut, [{"logarithm": n} for n in logarithms], dut.value, 3)
    assert found == [math.ceil(32 * 2 ** (n % 16 / 16)) << n // 16 for n in logarithms]


@zone_block_test("zone_gain")
async def test_a_gain_rounds_and_stops_at_white(dut: Any, design: Design, rng: Rng) -> None:
    inputs = [
        levels | {"active": n % 8 != 7} for n, levels in enumerate(drawn(dut, rng, "grey", "gain"))
    ]
    inputs += [{"active": 1, "grey": grey, "gain": (1 << 25) // grey + 1} for grey in (129, 255)]
    assert await through(dut, inputs, dut.raised, 5) == [
        min(255, one["grey"] * one["gain"] + 2048 >> 12) if one["active"] else one["grey"]
        for one in inputs
    ]


@zone_block_test("zone_rescale_*", "zone_rescale_15")
async def test_a_scaled_sum_stops_at_full_light(dut: Any, design: Design, rng: Rng) -> None:
    inputs = drawn(dut, rng, "total", "scale")
    wanted = [min(65535, one["total"] * one["scale"] >> 15) for one in inputs]
    assert await through(dut, inputs, dut.light, 3) == wanted


@zone_block_test("zone_place_*", "zone_place_5")
async def test_a_place_steps_when_asked_and_stops_at_the_edge(
    dut: Any, design: Design, rng: Rng
) -> None:
    inputs, wanted, fine = [], [], 0
    for count in range(600):
        origin = (
            any_size(rng, dut.origin) if count % 3 else (random_bits(rng, 12) << 14) - count % 2
        )
        origin = 1 << count // 4 if count < 4 * len(dut.origin) else origin
        stride, advance = any_size(rng, dut.stride), int(rng.integers(2))
        restart = count % 4 == 0 or fine + stride > greatest(dut.origin)
        fine = max(0, origin) if restart else fine + stride * advance
        inputs.append(
            {"restart": restart, "advance": advance, "origin": max(0, origin), "stride": stride}
        )
        wanted.append(min(fine >> 14, 512 * int(dut._name.rpartition("_")[2]) - 1))
    assert await through(dut, inputs, dut.place, 2) == wanted


@zone_block_test("zone_normalise_*", "zone_normalise_4")
async def test_a_run_of_leading_zeros_is_shifted_out(dut: Any, design: Design, rng: Rng) -> None:
    shift, width = int(dut._name.rpartition("_")[2]), len(dut.value)
    inputs = [one | {"exponent": 32 + n % 32} for n, one in enumerate(drawn(dut, rng, "value"))]
    inputs += [{"value": 1 << bit, "exponent": 63} for bit in range(width)]
    shifts = [shift * (one["value"] >> width - shift == 0) for one in inputs]
    found = await through(dut, inputs, dut.raised, 1)
    assert found == [one["value"] << by for one, by in zip(inputs, shifts, strict=True)]


@zone_block_test("zone_origin")
async def test_a_scan_starts_on_the_corner_or_half_a_step_in(
    dut: Any, design: Design, rng: Rng
) -> None:
    inputs = [one | {"centred": n % 3 != 2} for n, one in enumerate(drawn(dut, rng, "step"))]
    wanted = [one["step"] // 2 * one["centred"] for one in inputs]
    assert await through(dut, inputs, dut.origin, 1) == wanted


@zone_block_test("zone_bin")
async def test_a_light_falls_in_its_bin(dut: Any, design: Design, rng: Rng) -> None:
    lights = [one["light"] for one in drawn(dut, rng, "light")]
    wanted = [
        n >> 3 if n < 2048 else 256 + (n >> 6) if n < 16384 else 512 + (n >> 7) for n in lights
    ]
    assert await through(dut, [{"light": light} for light in lights], dut.index, 1) == wanted


@zone_block_test("zone_product_*", "zone_product_17x15")
async def test_a_product_has_all_its_high_bits(dut: Any, design: Design, rng: Rng) -> None:
    inputs, low = drawn(dut, rng, "left", "right"), {16: 0, 17: 15, 8: 11}[len(dut.left)]
    wanted = [(one["left"] * one["right"] >> low) % (1 << len(dut.product)) for one in inputs]
    assert await through(dut, inputs, dut.product, 2) == wanted


@zone_block_test("zone_scale_*", "zone_scale_5")
async def test_a_scale_follows_the_distance_from_the_nearer_edge(
    dut: Any, design: Design, rng: Rng
) -> None:
    axis = axis_of(design.settings.zones, int(dut._name.rpartition("_")[2]))
    marks = (0, len(axis.scales), axis.last_place // 2, axis.last_place - len(axis.scales))
    places = np.append(np.add.outer(marks, range(-3, 4)), rng.integers(axis.last_place, size=400))
    places %= axis.last_place + 1
    inputs = [{"valid": 1, "place": place} for place in places.tolist()]
    assert await through(dut, inputs, dut.scale, 4) == axis.scales_at(places).tolist()


@zone_block_test("zone_darkest")
async def test_each_tile_gets_the_darkest_of_its_corners(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, zones = await started(dut), design.settings.zones
    most = zones.columns * zones.tiles_each_way
    for across, spread in ((most, 1 << 16), (2, 4), (most, 4)):
        corners, found = rng.integers(spread, size=(4, across + 1)), []
        await clock.pulse(dut.restart)
        for light in (light for line in corners.tolist() for light in (*line, *[None] * 10)):
            drive(dut, de=light is not None, light=light or 0)
            was_tile = bool(dut.is_tile.value)
            await clock.tick()
            if was_tile:
                found.append(int(dut.darkest.value))
        windows = np.lib.stride_tricks.sliding_window_view(corners, (2, 2))
        assert found == windows.min(axis=(2, 3)).ravel().tolist()


@zone_block_test("zone_budget")
async def test_the_errors_fit_up_to_the_whole_budget(dut: Any, design: Design, rng: Rng) -> None:
    """An error is 32 * 2^(logarithm / 16) 256ths of a squared grey level."""
    clock, bits = await started(dut), 10 + len(dut.regs_budget_high_bits)
    whole = (1 << bits) - 1
    trials = [(1 << bit, [16 * (bit + 2)] * 2, True) for bit in range(bits)]
    trials += [(1 << bit, [16 * (bit + 2)] * 2 + [0], False) for bit in range(bits)]
    trials += [(whole, [logarithm], False) for logarithm in (16 * (bits + 3), 1024, 2047)]
    trials += [(whole, [16 * (bits + 2)] * 2, False), (1, [0] * 5 + [2, 15], False)]
    for budget, logarithms, fits in trials:
        drive(dut, regs_budget_low_bits=budget & 0x3FF, regs_budget_high_bits=budget >> 10)
        await clock.pulse(dut.restart)
        for logarithm in logarithms:
            drive(dut, logarithm=logarithm)
            await clock.pulse(dut.counts)
        drive(dut, logarithm=2047)
        await clock.tick(6)
        assert dut.fits.value == fits, (budget, logarithms)


@zone_block_test("zone_follow")
async def test_an_led_dwells_and_steps_as_one_backlight_does(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut, cursor=greatest(dut.cursor))
    for dwell_frames, step_frames in ((0, 5), (3, 4), (2, 1), (5, 7), (1, 0), (0, 255)):
        drive(dut, regs_dimming_dwell_frames=dwell_frames, regs_backlight_step_frames=step_frames)
        dwell, stepping, target = Dwell(), Stepping(), 255
        for frame in range(40 if step_frames < 255 else 260):
            if step_frames == 255:
                target = 0 if frame else 255
            elif rng.random() < 0.3:
                target = int(rng.integers(256) if rng.random() < 0.4 else rng.integers(target + 1))
            drive(dut, target=target, has_history=frame > 0, running=1)
            await clock.until(dut.has_drive, within=32)
            assert dut.drive.value == stepping.duty(
                dwell.held(target, dwell_frames), step_frames, True
            )
            drive(dut, running=0)
            await clock.tick(3)


@zone_block_test("zone_follow")
async def test_every_bit_of_a_target_and_of_the_dwell_counts(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut, regs_backlight_step_frames=4)
    runs = [(0, [255, 255, 255 - (1 << bit)] + [255 - (1 << bit)] * 2) for bit in range(8)]
    runs += [
        (0, [200, 200, 200, 200, 100, 100, 100 ^ 1 << bit, 100 ^ 1 << bit]) for bit in range(8)
    ]
    runs += [(3, [255, 10, 11, 10, 9, 9, 9, 9]), (3, [255, 130, 3, 2, 2, 2, 2, 2])]
    runs += [(3, [11, 10, 10, 10, 10, 10, 10, 10]), (0, [201, 200, 200, 200, 200]), (3, [0])]
    runs += [(3, [255, 10, 100, 10, 10, 10])]
    runs += [(frames, [255] + [0] * (frames + 1)) for frames in (2, 128, 129, 255)]
    for dwell_frames, targets in runs:
        dwell, stepping = Dwell(), Stepping()
        for frame, target in enumerate(targets):
            drive(dut, regs_dimming_dwell_frames=dwell_frames, has_history=frame > 0)
            drive(dut, target=target, running=1)
            assert await clock.until(dut.has_drive) == 30
            wanted = stepping.duty(dwell.held(target, dwell_frames), 4, True)
            assert dut.drive.value == wanted and not dut.done.value, (targets, frame)
            drive(dut, running=0)
            for is_done in (1, 0):
                await clock.tick()
                assert dut.done.value == is_done


@zone_block_test("zone_rows_*", "zone_rows_solver")
async def test_a_line_gets_a_window_on_each_column_and_no_more(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, zones = await started(dut), design.settings.zones
    across, down = axis_of(zones, zones.columns), axis_of(zones, zones.rows)
    latency = LEVEL_LATENCIES[dut._name.rpartition("_")[2]]
    column_bits = max(1, (zones.columns - 1).bit_length())
    for tap in range(down.taps + 1):  # the resets after the first come at each tap in turn
        for _ in range(5 * down.taps + latency + 15):
            assert not (dut.busy.value or dut.windows_enable.value), "it must rest after a reset"
            assert dut.address.value.is_resolvable
            await clock.tick()
        await clock.pulse(dut.start)
        await clock.tick(down.taps + latency + 15 + tap)
        await reset([clock])
    await clock.tick(latency + 15)
    middle = down.last_place // 2
    for place in (0, middle, middle + 1, down.last_place, int(rng.integers(down.last_place))):
        levels = rng.integers(1 << 16, size=(1 << len(dut.address) - column_bits, 1 << column_bits))
        drive(dut, place=place)
        await clock.pulse(dut.start)
        asked, windows, is_busy = deque([0] * latency), {}, []
        for _ in range(row_clocks(zones) + 2 * down.taps):
            asked.append(int(dut.address.value))
            drive(dut, level=int(levels.flat[asked.popleft()]))
            await clock.tick()
            is_busy.append(bool(dut.busy.value))
            if dut.windows_enable.value:
                assert is_busy[-1], "it wrote after it had ended"
                words = np.frombuffer(int(dut.windows_data.value).to_bytes(2 * across.taps), ">u2")
                windows[int(dut.windows_address.value)] = words[::-1].tolist()
        lights = Blend(down, np.array([place])).of(levels[: zones.rows, : zones.columns].T)
        row = [*[0] * across.taps, *lights.ravel().tolist(), *[0] * across.reach]
        ends = range(1, zones.columns + across.reach + 1)
        assert windows == {end: row[end : end + across.taps] for end in ends}
        assert not any(is_busy[row_clocks(zones) :])


@zone_block_test("zone_decision")
async def test_the_solver_starts_unless_any_bit_of_the_size_has_changed(
    dut: Any, design: Design, rng: Rng
) -> None:
    sizes = {name: dut[name] for name in ("regs_size_active", "regs_size_lines")}
    clock = await started(dut, regs_backlight_policy=3)
    drive(dut, **{name: greatest(size) for name, size in sizes.items()})
    for pin, bit in [(size, n) for size in sizes.values() for n in range(len(size) + 1)]:
        await clock.pulse(dut.steps_stop)
        pin.value = greatest(pin) & ~(1 << bit)
        await clock.tick(2)
        assert not dut.job_start.value
        await clock.pulse(dut.steps_decide)
        assert dut.job_start.value == (bit == len(pin))
        pin.value = greatest(pin)
    for was_running in (1, 0):
        drive(dut, job_running=was_running)
        await clock.pulse(dut.steps_stop)
        await clock.tick()
        drive(dut, job_running=not was_running)
        await clock.tick(2)
        assert dut.readings_status_unsolved.value == was_running


@zone_block_test("zone_decision")
async def test_a_result_is_shown_only_if_nothing_has_spoiled_it(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut)
    spoilers: list[dict[str, int]] = [{"regs_backlight_policy": policy} for policy in range(3)]
    spoilers += [{"shown_rushed": 1}, {"job_running": 1, "steps_stop": 1}]
    spoilers += [{"regs_size_lines": 1, "steps_decide": 1}]
    alone = "job_running", "regs_size_lines", "steps_stop", "steps_decide"
    for levels in (*spoilers, *({name: 1} for name in alone)):
        drive(dut, **{name: 0 for one in spoilers for name in one} | {"regs_backlight_policy": 3})
        await clock.tick(2)
        await clock.pulse(dut.job_done)
        assert dut.is_on.value and dut.job_has_history.value
        drive(dut, **levels)
        await clock.tick(3)
        await clock.pulse(dut.steps_adopt)
        assert dut.shown_active.value == (levels not in spoilers), levels
        assert dut.readings_status_fast_lines.value == ("shown_rushed" in levels)


@zone_block_test("zone_passes")
async def test_an_abandoned_solution_stops_at_once(dut: Any, design: Design, rng: Rng) -> None:
    clock = await started(dut, is_last_led=1)
    await clock.pulse(dut.job_start)
    await clock.tick(4)
    assert dut.job_running.value
    await clock.pulse(dut.job_abandon)
    assert not (dut.job_running.value or dut.job_done.value)
