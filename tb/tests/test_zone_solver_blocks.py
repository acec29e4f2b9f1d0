"""The zone solver's control and datapath blocks alone, against docs/zone-arithmetic.md."""

import math
from collections import deque
from typing import Any

import numpy as np

from tb.domains import Domain, drive, random_bits, started
from tb.sequences.algorithms import Rng
from tb.sequences.counter_limits import greatest
from tb.sequences.zone_blocks import led_addresses, through, zone_block_test
from tcon_spec.design import Design
from tcon_spec.zones import solver as rules
from tcon_spec.zones.timing import LINE_GAP_CLOCKS, SWEEP_DRAIN_CLOCKS

_PITCH = 1 << 23


async def _end_sweep(dut: Any, clock: Domain, rng: Rng, *modes: str) -> None:
    """A sweep must start now, in these modes. It then ends after a while."""
    assert dut.sweep_start.value
    for _ in range(int(rng.integers(1, 4))):
        drive(dut, is_last_led=int(rng.integers(2)), has_followed=int(rng.integers(2)))
        await clock.tick()
        for mode in ("clears", "fills", "spreads", "follows"):
            assert dut[f"survey_{mode}"].value == (mode in modes), mode
        assert dut.job_running.value and not (dut.sweep_start.value or dut.job_done.value)
    drive(dut, is_last_led=0, has_followed=0)
    await clock.pulse(dut.sweep_done)


@zone_block_test("zone_passes")
async def test_the_descent_and_the_search_follow_their_schedule(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock = await started(dut)
    for rounds, fails in ((7, 32), (7, 42), (0, 0), (1, 1), (2, 2), (3, 0), (4, 3), (5, 0), (6, 1)):
        drive(dut, regs_zone_solver_rounds=rounds)
        await clock.tick(2)
        assert not dut.job_running.value
        await clock.pulse(dut.job_start)
        relaxation, shifts = 0, np.repeat(rules.STAGE_SHIFTS[rounds], max(1, rounds)).tolist()
        for index, shift in enumerate(shifts):
            for _ in range(2):
                assert dut.survey_clears.value and dut.survey_fills.value == (index == 0)
                await clock.tick()
                assert dut.job_running.value and not dut.survey_follows.value
            await clock.pulse(dut.is_last_led)
            assert dut.survey_relaxation.value == relaxation and dut.survey_offset.value == 0
            fits = index >= fails and rng.random() < 0.7
            drive(
                dut,
                survey_fits_budget=fits or index == fails,
                survey_fits_limit=int(rng.integers(2)),
            )
            relaxation = max(0, relaxation - 4) if fits or index == fails else relaxation + 4
            await _end_sweep(dut, clock, rng)
            assert dut.survey_shift.value == shift
            await _end_sweep(dut, clock, rng, "spreads")
        least, offset = int(rng.integers(1024)), 0
        for bit in reversed(range(10)):
            trial = offset + (1 << bit) - 1
            assert dut.survey_offset.value == trial
            budget, limit = (1, 1) if trial >= least else divmod(int(rng.integers(3)), 2)
            drive(dut, survey_fits_budget=budget, survey_fits_limit=limit)
            await _end_sweep(dut, clock, rng)
            offset += (trial < least) << bit
        for pins in ((), (dut.has_followed,), (dut.is_last_led,), (dut.job_start,)):
            await clock.pulse(*pins)
            assert dut.survey_follows.value and dut.survey_offset.value == least
            assert not (dut.sweep_start.value or dut.job_done.value or dut.survey_clears.value)
        await clock.pulse(dut.has_followed, dut.is_last_led)
        assert dut.job_done.value and not dut.job_running.value
        await clock.tick()
        assert not (dut.job_done.value or dut.survey_follows.value)


@zone_block_test("zone_sweep")
async def test_a_sweep_scans_its_points_as_soon_as_the_field_is_ready(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, zones = await started(dut), design.settings.zones
    widest, tallest = greatest(dut.tiles_across), greatest(dut.tiles_down)
    for spreads, across, down in ((0, widest, 1), (0, 1, tallest), (1, 2, 2), (0, 2, 2)):
        steps = [_PITCH << 6 | random_bits(rng, 29) for _ in range(2)]
        drive(dut, spreads=spreads, tiles_across=across, tiles_down=down)
        drive(dut, regs_zone_tile_across_step=steps[0], regs_zone_tile_down_step=steps[1])
        await clock.tick(3)
        await clock.pulse(dut.start)
        assert await clock.until(dut.scan_restart) == 5
        pins = dut.scan_centred, dut.scan_step_across, dut.scan_step_down
        assert [int(pin.value) for pin in pins] == [spreads, *([_PITCH] * 2 if spreads else steps)]
        points, lines = (zones.columns, zones.rows) if spreads else (across + 1, down + 1)
        for gap in (1, *[LINE_GAP_CLOCKS] * (lines - 1), SWEEP_DRAIN_CLOCKS):
            busy = int(rng.choice([0, gap + 3]))
            for waited in range(max(gap, busy)):
                drive(dut, scan_busy=waited < busy)
                await clock.tick()
                quiet = dut.scan_de, dut.scan_next_line, dut.scan_restart, dut.done
                assert not any(pin.value for pin in quiet)
            drive(dut, scan_busy=0)
            await clock.tick()
            if gap != SWEEP_DRAIN_CLOCKS:
                assert dut.scan_next_line.value and dut.scan_de.value and not dut.done.value
                assert await clock.until(dut.scan_de, 0) == points
        assert dut.done.value and not dut.scan_de.value
    drive(dut, tiles_across=widest)
    await clock.pulse(dut.start)
    await clock.until(dut.scan_de)
    await clock.pulse(dut.abandon)
    assert not dut.scan_de.value
    await clock.pulse(dut.start)
    assert await clock.until(dut.scan_restart) == 5


def _power(logarithm: int) -> int:
    return math.ceil(32 * 2 ** (logarithm % 16 / 16)) << logarithm // 16


def _barrier(depth: int, limit: int) -> int:
    return 8 * (depth - 2 * (limit + 1)) + rules.BARRIER_AT_LIMIT


def _bound(count: int, depth: int, curve: tuple[int, ...]) -> int:
    return count + depth + curve[min(max(depth, 0), len(curve) - 1)]


def _slope(peak: int, count: int, knee: int) -> int:
    return _bound(count, 2 * peak - knee, rules.SLOPE_CURVE) + rules.STEEPNESS[knee >> 5] + 16 * 8


def _tile_result(peak: int, count: int, knee: int, limit: int, price: int) -> tuple[int, int]:
    """Its error in 256ths, and its gradient."""
    depth = 2 * peak - knee
    error, wanted = 0, _barrier(depth, limit)
    if depth > 0:
        error = _power(_bound(count, depth, rules.ERROR_CURVE))
        wanted = max(wanted, _slope(peak, count, knee) - price)
    return error, _power(min(wanted, 255)) >> 5 if wanted >= 0 else 0


@zone_block_test("zone_survey")
async def test_each_tile_gives_its_gradient_and_counts_against_the_budget(
    dut: Any, design: Design, rng: Rng
) -> None:
    """Only the second of a pair of corner lines is bright, so each tile has its first's light."""
    clock, across = await started(dut), min(12, design.settings.zones.columns)
    knees = [*rng.integers(512, size=29).tolist(), 0, 255, 511]
    for index, knee in enumerate(knees):
        drive(dut, knees_write_address=index << 1, knees_write_data=knee)
        await clock.pulse(dut.knees_write_enable)
    for trial in range(48):
        bins = rng.integers(len(knees), size=across + 1)
        if trial == 0:  # the deepest clipping there can be
            bins[:] = knees.index(0)
        tile_knees = [knees[index] for index in np.minimum(bins[:-1], bins[1:])]
        deepest = int(rng.choice([4, 30, 140, 511]))
        peaks = np.clip((tile_knees + rng.integers(-deepest // 3, deepest, across)) // 2, 0, 255)
        peaks = peaks if trial else np.full(across, 250)
        counts = rng.integers(greatest(dut.tiles_weighted_count) + 1, size=across)
        worst = max(2 * peaks - tile_knees)
        limit = int(np.clip(rng.choice([(worst - 1) // 2 - trial % 2, 255, 255, 40]), 0, 255))
        price, relaxation = int(rng.integers(1024)), int(rng.integers(256))
        tiles = list(zip(peaks.tolist(), counts.tolist(), tile_knees, strict=True))
        limit *= trial > 0
        if trial % 3 == 1:  # the deepest tile's slope is just under its barrier, or just over
            deepest_tile = tiles[(2 * peaks - tile_knees).argmax()]
            limit = int(np.clip((worst - 1) // 2, 0, 255))
            level = _slope(*deepest_tile) - _barrier(worst, limit) + relaxation
            price = int(np.clip(level + (3 if trial % 2 else -3), 0, 1023))
        errors, gradients = zip(
            *(_tile_result(*tile, limit, price - relaxation) for tile in tiles), strict=True
        )
        most = greatest(dut.regs_budget_high_bits) << 10 | 1023
        budget = min(most, max(0, -(-sum(errors) // 256) - trial // 2 % 2))
        drive(dut, regs_budget_low_bits=budget & 1023, regs_budget_high_bits=budget >> 10)
        drive(dut, regs_dimming_clip_limit=limit, regs_zone_solver_price=price)
        drive(dut, survey_relaxation=relaxation)
        await clock.pulse(dut.survey_restart)
        asked, found = deque([0] * 5), []
        for light in (*(8 * bins).tolist(), *[None] * 10, *[65535] * len(bins), *[None] * 28):
            asked.append(int(dut.tiles_index.value) % across)
            peak, count, _ = tiles[asked.popleft()]
            drive(dut, de=light is not None, light=light or 0)
            drive(dut, tiles_peak=peak, tiles_weighted_count=count)
            await clock.tick()
            if dut.has_gradient.value:
                found.append(int(dut.gradient.value))
        assert found == [*gradients] and dut.tiles_index.value == across, (tiles, limit)
        assert dut.survey_fits_budget.value == (sum(errors) <= 256 * budget)
        assert dut.survey_fits_limit.value == int(worst <= 2 * (limit + 1))
    count, widest = greatest(dut.tiles_index) // 2 + 1, design.settings.zones.columns * 2
    await clock.pulse(dut.survey_restart)
    for _ in range(lines := count // widest + 2):
        drive(dut, de=1)
        await clock.tick(widest + 1)
        drive(dut, de=0)
        await clock.tick(10)
    assert dut.tiles_index.value == (lines - 1) * widest % (2 * count)


@zone_block_test("zone_gradients")
async def test_gradients_add_up_in_the_zones_of_their_tiles(
    dut: Any, design: Design, rng: Rng
) -> None:
    """With the last steps, two tiles in a row lie in columns that differ in one bit."""
    clock, zones, addresses = await started(dut), design.settings.zones, led_addresses(design)
    jumps = [int(0.965 * (_PITCH << bit)) for bit in range(1, zones.columns.bit_length())]
    for step, most in ((_PITCH // 3, 30_000), (_PITCH // 5, 65_536), *((one, 99) for one in jumps)):
        down = step * 3 // 4
        drive(dut, survey_clears=1, regs_zone_tile_across_step=step, regs_zone_tile_down_step=down)
        for address in addresses:
            drive(dut, cursor=address)
            await clock.tick()
        drive(dut, survey_clears=0)
        await clock.pulse(dut.survey_restart)
        count = min(16, zones.columns * _PITCH // step + 2)
        gradients = rng.integers(most, size=(count, count)) * (rng.random((count, count)) < 0.4)
        gradients[0] = rng.integers(most // 2, most, size=count)
        gradients[1:7] *= most < 65_536  # so that one run alone fills a sum
        for gradient in (one for line in gradients.tolist() for one in (*[None] * 10, *line)):
            drive(
                dut,
                has_gradient=gradient is not None,
                gradient=77 if gradient is None else gradient,
            )
            await clock.tick()
        drive(dut, has_gradient=0)
        await clock.tick(10)
        sums = np.zeros((zones.rows, zones.columns), np.int64)
        rows, columns = (
            np.minimum((each * np.arange(count) + each // 2) // _PITCH, leds - 1)
            for each, leds in zip((down, step), sums.shape, strict=True)
        )
        np.add.at(sums, np.ix_(rows, columns), gradients)
        found = []
        for address in (*addresses, 0, 0):
            drive(dut, survey_spreads=1, address=address)
            await clock.tick()
            found.append(dut.zone_gradient.value)
        drive(dut, survey_spreads=0)
        assert [int(one) for one in found[2:]] == np.minimum(sums, 65535).ravel().tolist()


@zone_block_test("zone_drives")
async def test_a_drive_moves_by_its_gradient_between_the_floor_and_full(
    dut: Any, design: Design, rng: Rng
) -> None:
    clock, address = await started(dut), greatest(dut.cursor)
    fines = dict.fromkeys((address, address >> 1), 4095)
    for cursor in fines:
        drive(dut, cursor=cursor)
        await clock.pulse(dut.survey_fills)
    # Each is a cursor, a floor, a shift and a gradient. The first ones show errors of a sixteenth.
    moves = [(address, 1, 0, 0), (address, 1, 7, 208), (address, 1, 1, 0)]
    moves += [(address, 1, 0, gradient) for gradient in (512, 0) * 5]
    moves += [(address, floor, shift, 0) for floor in range(1, 7) for shift in (0, 0, 7)]
    lifts = {len(moves) + n: lift for n, lift in enumerate((0, 0, 23, 22, 0))}
    moves += [(address, 2, 0, 0)] * len(lifts)  # that floor's code is 22
    directed = len(moves)
    for _ in range(200):
        floor = int(rng.choice([1, 1, int(rng.integers(1, 256))]))
        gradient = int(
            rng.choice([*rng.integers(300, size=4).tolist(), 1 << int(rng.integers(8, 16)), 511])
        )
        moves.append((address >> int(rng.integers(2)), floor, int(rng.integers(8)), gradient))
    for index, (cursor, floor, shift, gradient) in enumerate(moves):
        near = int(rng.choice([rules.LOWEST_DRIVES[floor], fines[cursor] >> 4]))
        lift = (
            near ^ 1 << int(rng.integers(8))
            if index >= directed and rng.random() < 0.4
            else lifts.get(index, 0)
        )
        for led in fines:
            drive(dut, lifts_address=led, lifts_data=lift if led == cursor else 255)
            await clock.pulse(dut.lifts_enable)
        drive(dut, survey_spreads=1, survey_follows=0, cursor=cursor, address=0, gradient=gradient)
        drive(dut, regs_backlight_floor=floor, survey_shift=shift)
        await clock.pulse(dut.has_gradient)
        drive(dut, cursor=0, gradient=0)
        await clock.tick(7)
        moved = fines[cursor] + ((min(gradient, 511) - 256) * 8 >> shift)
        fines[cursor] = min(4095, max(moved, 16 * rules.LOWEST_DRIVES[floor], 16 * lift))
        follows = index % 2
        drive(dut, survey_spreads=0, survey_follows=follows)
        drive(dut, cursor=cursor * follows, address=cursor * (1 - follows))
        await clock.tick(3)
        for offset in (0, 1, 2, 3, int(rng.integers(1024))):
            drive(dut, survey_offset=offset)
            await clock.tick(2)
            assert dut.drive.value == min(255, (fines[cursor] // 4 + offset) // 4), index


@zone_block_test("zone_cursor")
async def test_the_cursor_steps_through_the_leds(dut: Any, design: Design, rng: Rng) -> None:
    addresses = led_addresses(design)
    inputs = [{"restart": 1, "advance": 1}]
    inputs += [{"restart": 0, "advance": step} for step in (0, 1) * (len(addresses) + 2)]
    places = np.cumsum([0, *(one["advance"] for one in inputs[1:])]) % len(addresses)
    found = await through(dut, inputs, dut.address, 1)
    assert found == [addresses[place] for place in places]
