"""Coincident faults that a soak rarely hits. docs/frames.md specifies each outcome."""

from typing import Any

import numpy as np

from tb.bench import Bench
from tb.catalog import DEFAULT_BUILD_ONLY, design_test
from tb.pictures import flat
from tb.sequences.algorithms import Rng, as_shipped, size_of
from tcon_spec.design import FRAME_GAP_LINES

_MODULES = ["tcon_framer", "tcon_sequencer", "tcon_gamma_step"]
_test = design_test(modules=_MODULES, needs=[DEFAULT_BUILD_ONLY])
_DIMMING = as_shipped("threshold") | {"compensation": "gamma", "step_frames": 1}
_GREY, _WHITE = 200, 255
_STORE_BYTES = 34


async def _send(bench: Bench, grey: int, pause: int | None = None) -> bool:
    """One frame, and `pause` clocks after its last pixel. Returns whether the core took it."""
    start, blanking = bench.now, bench.design.raster.blanking_clocks
    await bench.send(flat(size_of(bench), grey), late=0 if pause is None else pause - blanking)
    await bench.flush()
    return len(bench.wave("frame_sync", start).rises) == 1


def _after_the_sequence(bench: Bench) -> int:
    """Clocks from a frame's start, until a commit has to wait for the sequencer's next pass."""
    raster = bench.design.raster
    return raster.height * raster.h_total + bench.design.work_clocks


def _refuse_new_references(bench: Bench) -> None:
    """The references stay unknown, so the sequencer keeps running whenever the core is idle."""
    bench.gamma.nack(count=1000)
    bench.stage(gamma={"address": 0x75})


@_test
async def test_an_spi_update_and_then_one_on_i2c_in_one_pause(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=_DIMMING, gamma={"bus": "spi"})
    frame_clocks, earlier = bench.design.raster.frame_clocks, len(bench.latches)
    bench.stage(after=_after_the_sequence(bench), gamma={"bus": "i2c"})
    assert await _send(bench, _GREY, pause=3 * frame_clocks)
    on_spi, on_i2c = (latch for latch in bench.latches[earlier:] if latch.complete)
    assert on_spi.time + frame_clocks < on_i2c.time and on_spi.codes == on_i2c.codes
    assert await _send(bench, _GREY) and not await bench.errors()


@_test
async def test_lines_sent_with_no_lock_do_not_keep_the_core_from_going_idle(
    bench: Bench, rng: Rng
) -> None:
    """So the sequencer is busy, and drops a frame, after a pause of less than a frame time."""
    raster = bench.design.raster
    picture = raster.height * raster.h_total
    _refuse_new_references(bench)
    bench.lose_lock(after=raster.h_total, clocks=picture)
    assert await _send(bench, _GREY, pause=raster.frame_clocks - picture // 2)
    assert not await _send(bench, _GREY) and "late" in await bench.errors()
    assert await _send(bench, _GREY) and await bench.errors() == {"gamma_nack"}


@_test
async def test_an_idle_core_waits_out_the_window_for_a_stretched_update(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(backlight=_DIMMING)
    design = bench.design
    bench.gamma.stretch(design.gamma_window, _STORE_BYTES + 1)
    bench.stage(after=_after_the_sequence(bench), backlight={"brightness": 100})
    pause = design.raster.frame_clocks + (design.work_clocks + design.gamma_window) // 2
    assert await _send(bench, _GREY, pause)
    await bench.read("decision")
    assert not await _send(bench, _GREY) and await bench.errors() == {"late", "gamma_bus"}
    assert await _send(bench, _GREY) and not await bench.errors()


@_test
async def test_two_frames_may_meet_one_idle_pass_of_the_sequencer(bench: Bench, rng: Rng) -> None:
    await bench.apply(video={"lost_after": 8})  # or `send` would wait for the black frames
    _refuse_new_references(bench)
    await bench.idle(2 * bench.design.raster.frame_clocks)
    await bench.flush()
    refused = len(bench.transfers)
    for _ in range(0, bench.design.work_clocks, 64):
        await bench.idle(64)
        await bench.flush()
        if len(bench.transfers) > refused:  # the next pass starts as the last one's store fails
            break
    await bench.idle(64)
    gap = 2 * FRAME_GAP_LINES * bench.design.raster.h_total
    assert not await _send(bench, _GREY, pause=gap)
    assert not await _send(bench, _GREY)
    assert await _send(bench, _GREY) and await bench.errors() == {"late", "gamma_nack"}


async def _waiting_decision_is_shown(bench: Bench, pause: int) -> bool:
    """Whether the first frame to be decided on has its OLED range in force after this pause."""
    bench.stage(gamma={"address": 0x75})
    assert await _send(bench, _GREY, pause) and await _send(bench, _GREY)
    before, after = (frame.pixels for frame in bench.frames[-2:])
    return bool(after.mean() < before.mean() - 4)


@_test
async def test_an_idle_core_applies_a_decision_though_its_write_fails(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(backlight=_DIMMING, oled={"max_shift": 40})
    design = bench.design
    bench.gamma.nack(_STORE_BYTES - 1)
    pause = design.raster.frame_clocks + design.work_clocks + design.gamma_store_clocks // 4
    assert await _waiting_decision_is_shown(bench, pause)


@_test
async def test_an_idle_core_applies_a_decision_while_the_part_holds_the_clock(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(backlight=_DIMMING, oled={"max_shift": 40}, gamma={"stretch_limit_us": 700})
    design = bench.design
    bench.gamma.stretch(2 * design.raster.frame_clocks)
    pause = design.raster.frame_clocks + design.work_clocks + design.gamma_store_clocks // 4
    assert await _waiting_decision_is_shown(bench, pause)


@_test
async def test_an_idle_core_starts_no_pass_during_a_store(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=_DIMMING, oled={"max_shift": 40})
    design = bench.design
    bench.gamma.stretch(design.gamma_window)
    assert not await _waiting_decision_is_shown(
        bench, design.raster.frame_clocks + design.work_clocks
    )


@_test
async def test_a_store_that_is_no_longer_needed_still_holds_the_window_open(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(backlight=_DIMMING)
    design = bench.design
    bench.gamma.stretch(design.gamma_window, count=4)
    assert await _send(bench, _GREY) and await _send(bench, _WHITE)
    assert await _send(bench, _WHITE, pause=design.work_clocks + design.gamma_window // 2)
    assert not await _send(bench, _WHITE) and await bench.errors() == {"late", "gamma_bus"}
    assert await _send(bench, _WHITE)


@_test
async def test_a_fast_bus_waits_a_frame_if_the_slow_one_is_still_storing(
    bench: Bench, rng: Rng
) -> None:
    """One stretch makes each store start late for several frames, by a little less each time."""
    await bench.apply(backlight=_DIMMING)
    design, greys = bench.design, (160, 170, 180, 190, 200)
    bench.gamma.stretch(design.raster.frame_clocks - design.gamma_store_clocks + 1500)
    for grey in greys[:3]:
        assert await _send(bench, grey)
    bench.stage(gamma={"bus": "spi"})
    assert await _send(bench, greys[3])
    (commit,) = bench.wave("commit_pending", bench.now - design.raster.frame_clocks).falls
    assert bench.transfers[-1].start < commit < bench.transfers[-1].end
    assert bench.latches[-1].time < commit
    assert await _send(bench, greys[4]) and bench.latches[-1].time > commit


@design_test(modules=_MODULES, simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_frame_just_after_the_blanking_sequence_finds_the_buffer_empty(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(frame_buffer={"enabled": True}, backlight={"compensation": "none"})
    enough = bench.design.work_clocks

    async def errors_after(pause: int) -> set[str]:
        assert await _send(bench, _GREY, pause)
        await _send(bench, _GREY, enough)
        return await bench.errors()

    dropped, taken = enough // 2, enough
    while taken - dropped > 1:
        middle = (dropped + taken) // 2
        is_late = "late" in await errors_after(middle)
        dropped, taken = (middle, taken) if is_late else (dropped, middle)
    assert await errors_after(taken) == {"underrun", "overrun"}
    assert await _send(bench, _GREY)
    assert [int(frame.pixels.max()) for frame in bench.frames[-3:]] == [_GREY, 0, _GREY]
    for pause in range(taken, taken + bench.design.buffer_clocks // 2, 9):
        assert await errors_after(pause) <= {"underrun", "overrun"}
    assert not await errors_after(enough)


_buffered = design_test(
    modules=["tcon_frame_dma", "tcon_frame_store"],
    simulators=["compiled"],
    needs=[DEFAULT_BUILD_ONLY],
)
_UNDIMMED_BUFFER: dict[str, Any] = {
    "frame_buffer": {"enabled": True},
    "backlight": {"compensation": "none"},
}


def _last_pixel(bench: Bench) -> int:
    raster = bench.design.raster
    return (raster.height - 1) * raster.h_total + raster.active


async def _shown_after(bench: Bench, grey: int) -> tuple[set[str], list[int]]:
    """The errors of one frame, and the grey level of each row that the buffer shows next."""
    assert await _send(bench, grey, bench.design.work_clocks)
    errors = await bench.errors()
    assert await _send(bench, _WHITE, bench.design.work_clocks)
    await bench.idle(bench.design.raster.blanking_clocks - bench.design.work_clocks)
    assert not await bench.errors()
    return errors, np.max(bench.frames[-1].pixels, axis=(1, 2)).tolist()


@_buffered
async def test_an_axi_reset_as_the_frame_ends_flags_a_frame_that_was_kept(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(**_UNDIMMED_BUFFER)
    assert await _send(bench, _WHITE)
    ends = _last_pixel(bench) + FRAME_GAP_LINES * bench.design.raster.h_total
    delay = int(bench.wave("frame_sync").rises[-1]) - bench.source.origin
    outcomes = []
    for after in range(ends + delay - 6, ends + delay):
        bench.reset("axi", after)
        errors, rows = await _shown_after(bench, _GREY)
        outcomes.append((errors, set(rows)))
    flagged, unflagged = ({"overrun"}, {0}), (set[str](), {0})  # and black either way
    assert outcomes == [flagged] * 3 + [unflagged] * 3


@_buffered
async def test_an_axi_reset_under_a_stall_shows_no_part_of_an_old_frame(
    bench: Bench, rng: Rng
) -> None:
    """An earlier stall fills the FIFO, and then the entire frame is lost, with the same error."""
    await bench.apply(**_UNDIMMED_BUFFER)
    raster, end = bench.design.raster, _last_pixel(bench)
    for _ in range(2):
        assert await _send(bench, _WHITE)
    for stalled_lines in (1, 4):
        bench.memory.freeze(1000, reads=False, after=end - stalled_lines * raster.h_total)
        bench.reset("axi", after=end + 4 * raster.h_total)
        errors, rows = await _shown_after(bench, _GREY)
        assert errors == {"overrun"} and set(rows) == {0}


@_test
async def test_lock_may_return_with_just_one_frame_of_lines_to_come(bench: Bench, rng: Rng) -> None:
    """The core misses the lines that made the frame too tall, so it finds no fault in it."""
    raster, (width, height) = bench.design.raster, size_of(bench)
    outcomes = []
    for clocks in range(2 * raster.h_total - 32, 2 * raster.h_total, 4):
        assert await _send(bench, _GREY)
        bench.lose_lock(clocks=raster.h_total + clocks)
        await bench.idle(raster.h_total)
        await bench.send(flat((width, height + 2), int(rng.integers(_GREY))))
        outcomes.append((await bench.errors() == {"lock"}, bench.frames[-1].whole))
    assert set(outcomes) == {(True, True), (False, False)}


@design_test(modules=["tcon_frame_buffer"], simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_memory_error_does_not_outlast_a_pixel_reset(bench: Bench, rng: Rng) -> None:
    """Unanswered writes keep the failed job open on the AXI side until after the reset."""
    await bench.apply(**_UNDIMMED_BUFFER)
    start, middle = bench.now, _last_pixel(bench) // 2
    bench.memory.fail(writes=1)
    bench.memory.freeze(middle, reads=False, after=middle)
    bench.reset("pixel", after=middle + bench.design.raster.h_total)
    await bench.send(flat(size_of(bench), _GREY))
    assert not await bench.errors()
    (failed_at,) = bench.wave("memory_fault", start).rises
    assert failed_at < start + middle


@design_test(modules=["tcon_registers"], simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_reset_may_cut_a_commits_write_after_it_has_landed(bench: Bench, rng: Rng) -> None:
    outcomes = set()
    for after in range(8, 24, 3):
        start, write = bench.now, bench.post("control", 1)
        bench.reset("pixel", after)
        await bench.ready(gamma=False)
        assert write.access is not None
        has_landed = len(bench.wave("commit_pending", start, start + 32).rises) > 0
        outcomes.add((has_landed, write.access.refused))
    assert outcomes >= {(False, True), (True, True)}


@design_test(modules=["tcon_apb_bridge"], simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_bus_reset_asked_for_at_once_lets_a_tables_write_end(
    bench: Bench, rng: Rng
) -> None:
    writing = bench.stage(color={"method": "table", "offset": (40, 0, 0)})
    for _ in range(8):
        await bench.idle(writing // 9 + 5)
        bench.reset("apb")
    await bench.idle(writing)
    assert await _send(bench, _GREY) and await _send(bench, _GREY) and not await bench.errors()
    assert bench.frames[-1].pixels[..., 0].min() > _GREY + 4


@design_test(modules=["tcon_light_delay"], simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_delayed_duty_that_no_period_carries_before_the_delay_is_turned_off(
    bench: Bench, rng: Rng
) -> None:
    """The last period begins within the delay, and the next has the following frame's duty."""
    dimming = as_shipped("quality") | {"dwell_frames": 0, "delay_quarters": 3, "pwm_multiple": 3}
    await bench.apply(backlight=dimming)
    await bench.send(flat(size_of(bench), 20))
    bench.stage(backlight={"delay_quarters": 0})
    assert await _send(bench, _WHITE, pause=2 * bench.design.raster.frame_clocks)
    assert bench.frames[-1].duty is None and bench.frames[-1].code < bench.pin("backlight_code")


@design_test(modules=["tcon_stepping"], simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_ramp_that_restarts_below_a_raised_floor_takes_larger_steps(
    bench: Bench, rng: Rng
) -> None:
    dimming = {"policy": "threshold", "compensation": "gamma", "dwell_frames": 0, "floor": 26}
    await bench.apply(backlight=dimming | {"step_frames": 1})
    black, white = (flat(size_of(bench), grey) for grey in (0, 255))
    await bench.send(black, black)
    await bench.apply(backlight={"floor": 218, "step_frames": 3})
    await bench.send(black, black, *[white] * 5)
    await bench.flush()
    duties = [frame.expected.duty for frame in bench.frames[-5:]]
    assert duties[-1] == 255 and duties[-2] - duties[-3] > (255 - 218) / 3
