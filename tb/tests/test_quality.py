"""The `quality` policy, and the field cases that it is there for."""

import math

import numpy as np

from models.pattern import pattern
from models.pixels import Pixels
from tb.bench import Bench
from tb.catalog import design_test
from tb.needs import (
    EVERY_GREY,
    Need,
)
from tb.pictures import Size, flat, noise, scene, tiled
from tb.sequences.algorithms import (
    AT_ONCE,
    NO_DWELL,
    Rng,
    after_the_dwell,
    as_seen,
    as_shipped,
    settled,
    shown,
    shown_psnr,
    size_of,
)
from tb.sequences.any_build import (
    has,
)
from tcon_spec.blocks import GAMMA_BUSES

MODULES = ["tcon_quality", "tcon_histogram_channels", "tcon_moments"]
_COMPENSATES = Need(
    "quality with channel_map, or threshold with luma_gain or a gamma bus",
    lambda build: (
        {"quality", "channel_map"} <= build.blocks
        or ("threshold" in build.blocks and bool(build.blocks & {"luma_gain", *GAMMA_BUSES}))
    ),
)


def _with_error_above(size: Size, knee: int, error: int, rng: Rng) -> Pixels:
    """Flat at `knee`, but for brighter sub-pixels whose squared excesses add up to `error`."""
    picture = flat(size, knee)
    for place in rng.permutation(picture.size):
        excess = min(math.isqrt(error), int(rng.integers(1, 256 - knee)))
        picture.flat[place] += excess
        if not (error := error - excess**2):
            return picture
    raise AssertionError("the frame is too small for this error")


def _bars_and_ramp(size: Size) -> Pixels:
    picture = flat(size, 16)
    picture[1, :8] = pattern("bars", 256, 1)[0, ::32]
    picture[3] = tiled((size[0], 1), np.linspace(200, 255, size[0]))
    return picture


def _subtitled(picture: Pixels, share: float) -> Pixels:
    text = picture.copy()
    text[-2, 2 : 2 + 2 * round(share * picture.size / 3) : 2] = 255
    return text


@design_test(modules=MODULES, seeded=True, needs=["quality", EVERY_GREY])
async def test_the_knee_turns_on_the_last_unit_of_the_budget(bench: Bench, rng: Rng) -> None:
    for psnr in (25, 40, 50):
        await bench.apply(backlight={"psnr": float(psnr), "clip_limit": 255})  # the floor alone
        budget = int(3 * bench.design.raster.pixels * (255**2 / 10 ** (psnr / 10) - 0.25))
        knee = int(rng.integers(1, 150))
        for over in (0, 1):
            await settled(bench, _with_error_above(size_of(bench), knee, budget + over, rng))
            assert (await bench.read("decision"))["knee"] == knee + over


@design_test(modules=MODULES, needs=["quality"])
async def test_the_knee_reaches_both_ends(bench: Bench, rng: Rng) -> None:
    """Black at 40 dB has budget to spare, and the knee must not run on past 0."""
    for psnr, grey, duty in ((40.0, 0, 1), (50.0, 0, 1), (50.0, 255, 255)):
        await bench.apply(backlight={"psnr": psnr, "floor": 1} | AT_ONCE)
        assert (await settled(bench, flat(size_of(bench), grey))).duty == duty
        assert (await bench.read("decision"))["knee"] == grey


@design_test(modules=MODULES, needs=["quality", "channel_map", EVERY_GREY])
async def test_colours_that_luma_hides_keep_the_floor(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    pictures = _bars_and_ramp(size), flat(size, (0, 0, 255))
    await bench.apply(backlight=AT_ONCE)
    for picture in pictures:
        assert shown_psnr(picture, await after_the_dwell(bench, picture)) >= 40
    if "threshold" in bench.build.blocks:  # which shows that these pictures can fail
        thresholds = {"high_threshold": 0.01, "low_threshold": 0.01}
        await bench.apply(backlight=as_shipped("threshold") | thresholds)
        for picture in pictures:
            assert shown_psnr(picture, await after_the_dwell(bench, picture)) < 25


@design_test(
    modules=MODULES, seeded=True, needs=["quality", "channel_map", EVERY_GREY, "frame_buffer"]
)
async def test_the_frame_buffer_holds_the_floor_on_every_frame(bench: Bench, rng: Rng) -> None:
    size, backlight = size_of(bench), bench.design.settings.backlight
    await bench.apply(frame_buffer={"enabled": True})
    dark = noise(size, rng, 0, 70)
    clip = [dark, flat(size, 255), dark, flat(size, (0, 0, 255))]
    clip += [dark] * (2 * backlight.dwell_frames + backlight.step_frames)
    dimmed = len(clip) - 1
    clip += [_subtitled(dark, 0.02), dark, _bars_and_ramp(size), flat(size, (255, 0, 0))]
    clip += [scene(size, rng) for _ in range(6)]
    frames = await shown(bench, clip)
    assert min(shown_psnr(*pair) for pair in zip(clip, frames, strict=True)) >= 40
    assert frames[0].duty == frames[dimmed].duty == backlight.floor


@design_test(modules=["tcon_level_map", "tcon_decision"], needs=[_COMPENSATES, EVERY_GREY])
async def test_subtitles_do_not_pump_the_rest_of_the_picture(bench: Bench, rng: Rng) -> None:
    """Compensation alone, on levels below every knee. test_dwell.py has clipped highlights."""
    size = size_of(bench)
    dark = tiled(size, rng.integers(8, 64, 97))
    letterboxed = dark.copy()
    letterboxed[:3] = letterboxed[-3:] = 0
    for policy, compensation in (
        ("quality", "channel"),
        ("threshold", "luma"),
        ("threshold", "gamma"),
    ):
        backlight = as_shipped(policy) | {"compensation": compensation, "step_frames": 2}
        if not has(bench, backlight=backlight):
            continue
        await bench.apply(backlight=backlight | NO_DWELL)
        clip = [dark, _subtitled(dark, 0.01), dark, dark]
        clip += [_subtitled(letterboxed, 0.02), *[letterboxed] * 3]
        frames = await shown(bench, clip)
        assert np.ptp([frame.code for frame in frames]) > 100
        for picture, frame in zip(clip, frames, strict=True):
            seen = as_seen(frame)[frame.pixels]
            assert abs(seen - picture)[picture < 255].max() <= 1, compensation


@design_test(modules=["tcon_quality"], needs=["quality", "channel_map", EVERY_GREY])
async def test_without_the_buffer_only_the_frame_of_a_cut_falls_short(
    bench: Bench, rng: Rng
) -> None:
    dark, bright = (noise(size_of(bench), rng, 0, top) for top in (70, 255))
    clip = [dark, dark, bright, bright]
    frames = await shown(bench, clip)
    floors = [shown_psnr(picture, frame) >= 40 for picture, frame in zip(clip, frames, strict=True)]
    assert floors == [True, True, False, True]
