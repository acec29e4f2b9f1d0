"""The scan model, against a direct simulation of docs/flash.md and against closed forms."""

import math

import numpy as np
import pytest

from models.pipeline import run
from models.seen.flash import TOLERANCE
from models.seen.frame import LitFrame
from models.seen.scan import Change
from models.seen.viewer import Viewer
from models.zones.light import backlight
from tb.pictures import flat, noise
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES
from tcon_spec.timing import Timing

SIZE, LINES, TICKS = (48, 36), 40, 160
TIMING = Timing(60 * 20_000 * LINES, SIZE[0], 19_872, 40, 40, SIZE[1], 1, 1, 2)
GRID = {"columns": 4, "rows": 3}


def design_of(profile, timing=TIMING, **sections):
    return design_for(PROFILES[profile].changed(video={"timing": timing}, **sections))


def flashes(design, frames):
    viewer = Viewer(design)
    return [viewer.view(frame).flash for frame in frames]


def simulated(design, frames):
    """Every cell, in small steps of time."""
    settings, shape = design.settings, frames[0].source.shape

    def spread(light):
        if np.ndim(light):
            return backlight(settings.zones, 65535 * light, SIZE)[..., None]
        return light

    changes = [(n + np.array(at), new) for n, one in enumerate(frames) for at, new in one.changes]
    kept = math.exp(-1000 / 60 / TICKS / settings.panel.response_ms)
    cells, lights, found = (frames[0].pixels / 255) ** 2.2, [], []
    targets = cells.copy()
    for number, frame in enumerate(frames):
        for tick in range(TICKS):
            row, part = divmod(tick * LINES, TICKS)
            if not part and row < shape[0]:
                targets[row] = (frame.pixels[row] / 255) ** 2.2
            before, cells = cells, targets + (cells - targets) * kept
            light = frames[0].light
            for time, new in changes:
                has_come = time <= number + (tick + 0.5) / TICKS
                light = np.where(has_come[:, None] if time.ndim else has_come, new, light)
            lights.append((before + cells) / 2 * spread(light))
        if number < 4 + design.lag:
            found.append(None)
            continue
        counts = np.ones(shape, bool)
        for one in frames[number - 4 : number + 1]:
            knees = 255 * spread(one.light) ** (1 / 2.2) + 0.5
            counts &= (one.source == frame.source) & (one.source <= knees)
        ends = len(lights) - np.arange(8) * TICKS // 8
        seen = [255 * np.mean(lights[end - TICKS : end], axis=0) ** (1 / 2.2) for end in ends]
        found.append(np.abs(seen - frame.source.astype(float))[:, counts].max())
    return found


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("has_zones", [False, True])
def test_flash_is_that_of_a_direct_simulation(has_zones, seed):
    rng = np.random.default_rng(seed)
    design = design_of("zone-dimming", zones=GRID) if has_zones else design_of("quality-dimming")
    source, frames = noise(SIZE, rng, 10, 170), []
    for number in range(10):
        source = np.where(rng.random(source.shape) < 0.05, noise(SIZE, rng, 10, 255), source)
        if number % 3 == 0:
            light = rng.uniform(0.15, 1, (3, 4)) if has_zones else rng.uniform(0.15, 1)
        field = (
            backlight(design.settings.zones, 65535 * light, SIZE)[..., None] if has_zones else light
        )
        pixels = np.minimum(source / field ** (1 / 2.2) + 0.5, 255).astype(np.uint8)
        times = np.array([0.25, 0.6, 1.1]) if has_zones else seed * 0.35
        frames.append(LitFrame(source, pixels, light, (Change(times, light),)))
    expected = simulated(design, frames)
    assert max(filter(None, expected)) > 5
    assert flashes(design, frames) == pytest.approx(expected, abs=TOLERANCE)


def step(size, time, old=0.25, new=1.0):
    """Still grey 80, exactly compensated for a backlight that changes in frame 6."""
    for light in [old] * 6 + [new] * 3:
        pixels = flat(size, round(80 / light ** (1 / 2.2)))
        yield LitFrame(flat(size, 80), pixels, light, (Change(time, light),))


@pytest.mark.parametrize("time", [0, 0.5, 0.75])
def test_with_instant_cells_the_row_farthest_from_the_change_is_worst(time):
    """The last row is too bright until it is written, and the first too dark until the change."""
    design = design_of("quality-dimming", panel={"response_ms": 0.0})
    bright = 80 * (1 + 3 * (35 / 40 - time)) ** (1 / 2.2) - 80
    dark = 80 - 80 * (1 - 0.75 * time) ** (1 / 2.2)
    worst = max(filter(None, flashes(design, step(SIZE, time))))
    assert worst == pytest.approx(max(bright, dark), abs=0.5)


@pytest.mark.parametrize("has_zones", [False, True])
def test_one_sub_pixel_of_a_large_frame_is_enough(has_zones):
    size, place = (960, 540), (533, 777, 1)
    timing = Timing(148_500_000, size[0], 3360, 40, 40, size[1], 2, 2, 18)
    design = design_of("zone-dimming" if has_zones else "quality-dimming", timing)

    def worst(ground):
        frames = []
        for frame in step(size, 0):
            source, pixels = (ground * one for one in (frame.source, frame.pixels))
            source[place], pixels[place] = frame.source[place], frame.pixels[place]
            light = np.full((16, 24), frame.light) if has_zones else frame.light
            frames.append(LitFrame(source, pixels, light, (Change(0, light),)))
        return max(filter(None, flashes(design, frames)))

    assert worst(ground=0) == pytest.approx(worst(ground=1), abs=TOLERANCE)
    assert worst(ground=0) > 50


def test_moved_references_count_from_when_a_row_is_driven():
    design = design_of("gamma-dimming", backlight={"step_frames": 1, "floor": 26})
    lit = flat(SIZE, 64)
    lit[0] = 255
    outputs = list(run(design, [flat(SIZE, 64)] * 8 + [lit] * 5))
    low, high = outputs[7].duty / 255, outputs[-1].duty / 255
    found = flashes(design, [LitFrame.of(output, design) for output in outputs])
    as_codes = flashes(design_of("quality-dimming"), step(SIZE, 0, low, high))
    assert (low, high) == (26 / 255, 1) and found[7] < 2
    assert max(found[8:]) / 64 == pytest.approx(max(as_codes[6:]) / 80, rel=0.05)


@pytest.mark.parametrize("light", [2.0, 10.0])
def test_more_light_than_the_brightness_asks_for_is_an_error(light):
    viewer, grey = Viewer(design_of("quality-dimming")), flat(SIZE, 64)
    for _ in range(6):
        view = viewer.view(LitFrame(grey, grey, light, ()))
    excess = 64 * light ** (1 / 2.2) - 64
    assert view.psnr == pytest.approx(20 * math.log10(255 / excess), abs=0.01)
    assert view.misses and view.flash == pytest.approx(excess, abs=0.01)


def test_an_automatic_timing_stands_for_60_hz_and_a_stated_one_for_itself():
    automatic = design_for(PROFILES["quality-dimming"], (64, 36))
    assert automatic.raster.timing.frame_hz > 500 and automatic.refresh_hz == 60
    assert (
        design_of("bypass", Timing(144 * 800_000, 48, 19_872, 40, 40, 36, 1, 1, 2)).refresh_hz
        == 144
    )
