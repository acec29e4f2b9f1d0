"""The dwell, under each policy, and the cursors and subtitles that it is there for."""

from typing import Any

import numpy as np

from models.dwell import Dwell
from tb.bench import Bench
from tb.catalog import block_test, design_test
from tb.domains import drive, started
from tb.needs import A_POLICY, EVERY_GREY, Need
from tb.pictures import flat, tiled
from tb.sequences.algorithms import AT_ONCE, Rng, as_seen, as_shipped, decided, shown, size_of
from tcon_spec.design import Design

MODULES = ["tcon_dwell", "tcon_policies"]
_NEEDS_QUALITY: list[Need | str] = ["quality", "channel_map", EVERY_GREY]
_DEFAULT_RULES = as_shipped("quality") | {"clip_limit": 32, "dwell_frames": 60}


async def _codes(bench: Bench, greys: list[int]) -> list[int]:
    return [frame.code for frame in await decided(bench, [flat(size_of(bench), g) for g in greys])]


@block_test("tcon_dwell")
async def test_dwells_of_every_length(dut: Any, design: Design, rng: Rng) -> None:
    clock, model = await started(dut), Dwell()
    runs = [(3, 0, 1), (255, 255, 1), (255, 254, 1), (255, 0, 2 * 255), (2, 1, 1), (2, 0, 2)]
    for _ in range(150):
        dwell_frames = int(rng.choice([0, 1, 2, 3, 5, 1 << int(rng.integers(8))]))
        runs += [(dwell_frames, target, 1) for target in rng.integers(256, size=4).tolist()]
    for bit in range(1, 8):
        runs += [(1 << bit, 255, 1), (1 << bit, 255 - (1 << bit), 1 << bit)]
    for dwell_frames, target, frames in runs:
        drive(dut, regs_dimming_dwell_frames=dwell_frames, target=target)
        for _ in range(frames):
            drive(dut, start=1)
            for busy_and_done in ((1, 0), (1, 1), (0, 0)):
                await clock.tick()
                drive(dut, start=0)
                assert (dut.busy.value, dut.done.value) == busy_and_done
            assert int(dut.held.value) == model.held(target, dwell_frames)


@design_test(modules=MODULES, needs=[A_POLICY])
async def test_each_policy_falls_after_the_dwell_and_rises_without_it(
    bench: Bench, rng: Rng
) -> None:
    for policy in sorted(bench.build.blocks & {"threshold", "regions", "quality"}):
        await bench.apply(
            backlight=as_shipped(policy) | {"hold": "none", "dwell_frames": 0} | AT_ONCE
        )
        grey = 200 if policy == "quality" else 128  # whose floor is the duty of grey 186
        low, middle, high = await _codes(bench, [20, grey, 240])
        assert low < middle < high
        await bench.apply(backlight={"dwell_frames": 3})
        codes = await _codes(bench, [20, 20, 240, 20, grey, *[20] * 4, grey, 20, 240])
        assert codes == [*[high] * 5, *[middle] * 3, low, middle, middle, high], policy


@design_test(modules=MODULES, needs=[A_POLICY])
async def test_bypass_is_at_once_and_the_dwell_follows_it(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight={"hold": "none", "dwell_frames": 4} | AT_ONCE)
    (dark,) = await _codes(bench, [0])
    assert dark < 255, "the first decision waits for no dwell"
    await bench.apply(video={"bypass": True})
    assert await _codes(bench, [0]) == [255]
    await bench.apply(video={"bypass": False})
    assert await _codes(bench, [0] * 4) == [255, 255, 255, dark]


@design_test(modules=MODULES, needs=_NEEDS_QUALITY, slow=True)
async def test_a_cursor_that_is_away_for_59_frames_moves_the_duty_once(
    bench: Bench, rng: Rng
) -> None:
    text = tiled(size_of(bench), [0, 0, 150])
    cursor = text.copy()
    cursor[-1, -1] = 255
    await bench.apply(backlight=_DEFAULT_RULES | AT_ONCE)
    frames = await decided(bench, [text, cursor, *[text] * 59, cursor, *[text] * 60])
    without, *held, at_last = (frame.code for frame in frames)
    assert len(set(held)) == 1 and held[0] > without == at_last


@design_test(modules=[*MODULES, "tcon_quality"], needs=_NEEDS_QUALITY)
async def test_subtitles_leave_a_lamp_steady_only_under_the_rules(bench: Bench, rng: Rng) -> None:
    """The lamp is so small that the PSNR floor lets it clip."""
    room = tiled(size_of(bench), rng.integers(8, 64, 97))
    room[2, 2] = 230
    subtitled = room.copy()
    subtitled[-2, 2:40:2] = 255
    clip = [room, room, *([subtitled] * 2 + [room] * 4) * 2]
    for rules in ({"clip_limit": 255, "dwell_frames": 0}, {"clip_limit": 16, "dwell_frames": 60}):
        await bench.apply(backlight=as_shipped("quality") | {"step_frames": 2} | rules)
        frames = (await shown(bench, clip))[bench.design.lag + 1 :]
        moves = np.count_nonzero(np.diff([frame.code for frame in frames]))
        lamp = np.array([as_seen(frame)[frame.pixels[2, 2, 0]] for frame in frames])
        if rules["dwell_frames"]:
            assert moves == 1 and lamp.min() >= 230 - 17 and np.ptp(lamp[2:]) == 0
        else:
            assert moves > 4 and lamp.min() < 230 - 17 and np.ptp(lamp[2:]) > 17
