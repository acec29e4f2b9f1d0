"""The `quality` policy's limit on the grey levels that any one sub-pixel may lose."""

from typing import Any

import numpy as np

from tb.bench import Bench
from tb.catalog import block_test, design_test
from tb.domains import drive, started
from tb.needs import EVERY_GREY, Need
from tb.pictures import flat, noise
from tb.sequences.algorithms import (
    AT_ONCE,
    Rng,
    as_seen,
    as_shipped,
    settled,
    shown,
    shown_psnr,
    size_of,
)
from tb.sequences.blocks import send_bins
from tb.sequences.counter_limits import greatest, top_bit
from tcon_spec.design import Design

MODULES = ["tcon_quality"]
_NEEDS: list[Need | str] = ["quality", EVERY_GREY]
_QUALITY = 3
_SUM_CLOCKS = 6


@block_test("tcon_quality")
async def test_any_count_in_the_highest_bin_holds_the_knee(
    dut: Any, design: Design, rng: Rng
) -> None:
    """The budget allows anything, so the limit alone decides."""
    clock = await started(dut, regs_backlight_policy=_QUALITY)
    for budget in (dut.regs_budget_low_bits, dut.regs_budget_high_bits):
        budget.value = greatest(budget)
    many = top_bit(dut.bins_count) // 4
    for highest, count, limit in (
        *((255, 1, 0), (255, many, 1), (255, 1, 254), (255, 1, 255), (1, 1, 0), (0, 1, 0)),
        *((200, many, 32), (200, 1, 128), (200, 2, 127), (40, 1, 41)),
    ):
        histogram = np.zeros(256, np.int64)
        histogram[highest] = count
        drive(dut, regs_dimming_clip_limit=limit)
        await clock.tick(_SUM_CLOCKS)
        await clock.pulse(dut.start)
        await send_bins(dut, clock, histogram)
        await clock.until(dut.busy, 0, within=_SUM_CLOCKS)
        assert int(dut.knee.value) == max(0, highest - limit)


@design_test(modules=MODULES, seeded=True, needs=_NEEDS)
async def test_one_sub_pixel_holds_the_knee_until_the_floor_asks_for_more(
    bench: Bench, rng: Rng
) -> None:
    """At 25 dB the floor would let this one clip by 255 grey levels, and at 50 dB by under 50."""
    size = size_of(bench)
    for psnr, limit in ((25.0, 0), (25.0, 32), (25.0, 100), (25.0, 255), (50.0, 100)):
        await bench.apply(backlight={"psnr": psnr, "clip_limit": limit, "floor": 1} | AT_ONCE)
        picture, highest = flat(size, 0), int(rng.integers(160, 256))
        picture.flat[rng.integers(picture.size)] = highest
        await settled(bench, picture)
        by_floor = int((picture.size * (255**2 / 10 ** (psnr / 10) - 0.25)) ** 0.5)
        assert (await bench.read("decision"))["knee"] == max(0, highest - min(limit, by_floor))


@design_test(modules=MODULES, needs=_NEEDS)
async def test_a_white_pixel_holds_the_duty_above_the_floor(bench: Bench, rng: Rng) -> None:
    """Its knee is 255 - 32, and ceil(255 (223 / 255) ** 2.2) is 190."""
    await bench.apply(backlight=as_shipped("quality") | {"clip_limit": 32})
    picture = flat(size_of(bench), 0)
    picture[0, 0] = 255
    assert (await settled(bench, picture)).duty == 190


@design_test(modules=MODULES, seeded=True, needs=[*_NEEDS, "channel_map", "frame_buffer"])
async def test_with_the_frame_buffer_no_frame_loses_more(bench: Bench, rng: Rng) -> None:
    await bench.apply(
        frame_buffer={"enabled": True},
        backlight=as_shipped("quality") | {"clip_limit": 32, "dwell_frames": 2, "step_frames": 2},
    )
    clip = [noise(size_of(bench), rng, 0, 70) for _ in range(12)]
    for picture in clip[::5]:  # over 32 above grey 186, which the lowest duty still shows
        picture.flat[rng.integers(picture.size)] = rng.integers(220, 256)
    pairs = list(zip(clip, await shown(bench, clip), strict=True))
    lost = max((picture - as_seen(frame)[frame.pixels]).max() for picture, frame in pairs)
    assert 31 <= lost <= 33
    assert min(shown_psnr(*pair) for pair in pairs) >= 40
