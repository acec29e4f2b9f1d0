"""Hunts for a picture that breaks the floor or the limit, judged in real numbers."""

import numpy as np
import pytest
from hypothesis import given, settings, target
from hypothesis import strategies as st

from models.pipeline import Pipeline, run
from models.zones.compensation import compensate
from models.zones.field import levels_of
from models.zones.light import backlight, displayed, shown_greys
from tb.pictures import flat, noise, scene
from tb.sequences.zones import lamps
from tcon_flow.inputs.request import RunRequest
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES

USUAL = PROFILES["zone-dimming"]
MEASURED = (0.0, 0.8), (0.4, 1.0), (1.1, 0.3), (3.5, 0.01)


def shown(chosen, pictures, links=1):
    size = pictures[0].shape[1::-1]
    design = design_for(chosen.changed(video={"links": links}), size)
    padding = (0, 0), (0, design.raster.width - size[0]), (0, 0)
    outputs = list(run(design, [np.pad(picture, padding) for picture in pictures]))
    return [
        (each, displayed(design.settings, each.source, each.pixels, each.levels))
        for each in outputs
    ]


def at_the_knees(size, rng, chosen):
    """Each pixel is as bright as a random backlight can show, and a little more."""
    zones = chosen.zones
    light = backlight(zones, 65535 * rng.random((zones.rows, zones.columns)) ** 4, size)
    greys = 255 * light ** (1 / chosen.panel.gamma) + rng.integers(12)
    return np.repeat(greys.clip(0, 255).astype(np.uint8)[..., None], 3, axis=2)


def specks(size, rng, chosen):
    picture = flat(size, rng.integers(40))
    picture[rng.random(picture.shape) < 10 ** rng.uniform(-4, -1)] = rng.integers(60, 256)
    return picture


def stripes(size, rng, chosen):
    across = np.arange(size[0]) % rng.integers(2, size[0] + 3) < rng.integers(1, 9)
    down = np.arange(size[1]) % rng.integers(2, size[1] + 3) < rng.integers(1, 9)
    return flat(size, rng.integers(256)) * (across | down[:, None])[..., None]


KINDS = (
    at_the_knees,
    specks,
    stripes,
    lambda size, rng, _: lamps(size, rng),
    lambda *both: scene(*both[:2]),
)
GRIDS = st.fixed_dictionaries(
    {
        "columns": st.integers(1, 24),
        "rows": st.integers(1, 16),
        "spread": st.sampled_from([0.4, 0.55, 0.75, 1.5]),
        "profile": st.sampled_from([None, None, MEASURED]),
        "tiles": st.integers(2, 8),
        "rounds": st.integers(1, 7),
    }
)
RULES = st.fixed_dictionaries(
    {
        "psnr": st.sampled_from([25.0, 33.0, 40.0, 45.0, 48.0]),
        "clip_limit": st.sampled_from([0, 3, 32, 100, 255]),
        "floor": st.sampled_from([1, 1, 26]),
    }
)
PANELS = st.sampled_from([1.0, 1.8, 2.2, 2.2, 3.0])
SIZES = st.tuples(st.integers(1, 300), st.integers(1, 200))
SEEDS = st.integers(0, 2**32)


def hunt(kind, seed, size, zones, rules, gamma, links):
    chosen = USUAL.changed(
        zones=zones, backlight=rules, panel={"gamma": gamma}, frame_buffer={"enabled": True}
    )
    rng = np.random.default_rng(seed)
    for _, sight in shown(chosen, [kind(size, rng, chosen) for _ in range(2)], links):
        assert sight.psnr >= rules["psnr"] and sight.greys_lost <= rules["clip_limit"] + 1
    target(rules["psnr"] - min(sight.psnr, 99), label="short of the floor")


hunting = given(
    st.sampled_from(KINDS), SEEDS, SIZES, GRIDS, RULES, PANELS, st.sampled_from([1, 2, 4])
)
test_every_frame_keeps_the_floor_and_the_limit = settings(max_examples=30)(hunting(hunt))
test_a_long_hunt_finds_none_either = pytest.mark.slow(settings(max_examples=1500)(hunting(hunt)))


@settings(max_examples=25)
@given(SEEDS, GRIDS, PANELS)
def test_a_sub_pixel_that_is_not_clipped_is_within_the_reserve(seed, zones, gamma):
    """The budget keeps one squared grey back for this."""
    rng, size = np.random.default_rng(seed), (331, 203)
    design = design_for(USUAL.changed(zones=zones, panel={"gamma": gamma}), size)
    drives = rng.choice([16, 255, rng.integers(16, 256)], (zones["rows"], zones["columns"]))
    light = backlight(design.settings.zones, levels_of(drives), size)
    picture = (
        255 * light[..., None] ** (1 / gamma) * rng.uniform(0.7, 1, (*light.shape, 3))
    ).astype(np.uint8)
    errors = picture - shown_greys(design.settings, compensate(picture, drives, design), light)
    assert np.abs(errors[light > 64**-gamma]).max(initial=0) <= 1  # the greatest gain is 64


@pytest.mark.parametrize(
    "name", ["pattern:star-field", "pattern:terminal", "pattern:subtitles", "pattern:desktop"]
)
@pytest.mark.parametrize("buffered", [True, False])
def test_text_and_stars_keep_them(name, buffered, tmp_path):
    chosen = USUAL.changed(frame_buffer={"enabled": buffered})
    pictures = list(RunRequest(chosen, (name,), tmp_path, 14, (384, 216)).open().frames())[::6]
    pictures = pictures if buffered else pictures[-1:] * 3
    frames = shown(chosen, pictures)
    assert all(sight.psnr >= 40 and sight.greys_lost <= 33 for _, sight in frames)
    assert frames[-1][0].levels.mean() < 65535


@pytest.mark.slow
@pytest.mark.parametrize("dwell", [0, 60])
def test_film_keeps_them(dwell, tmp_path):
    chosen = USUAL.changed(frame_buffer={"enabled": True}, backlight={"dwell_frames": dwell})
    clip = RunRequest(chosen, ("sample:big-buck-bunny",), tmp_path, None, (640, 360)).open()
    frames = shown(chosen, list(clip.frames()))
    assert all(sight.psnr >= 40 and sight.greys_lost <= 33 for _, sight in frames)
    assert np.mean([output.levels for output, _ in frames]) < 0.8 * 65535


@pytest.mark.parametrize("ground", [0, 12, 40, 64])
@pytest.mark.parametrize(("dwell", "steps"), [(0, 1), (60, 8)])
def test_a_cursor_keeps_its_level_and_the_ground_stands_still(ground, dwell, steps):
    size, pictures = (480, 320), []
    for step in range(12):
        pictures.append(flat(size, ground))
        pictures[-1][150 + 3 * step :][:6, 200 + 7 * step :][:, :4] = 255
    rules = {"dwell_frames": dwell, "step_frames": steps, "floor": 1}
    chosen = USUAL.changed(frame_buffer={"enabled": True}, backlight=rules)
    frames = shown(chosen, pictures)
    greys = np.array(
        [
            shown_greys(chosen, output.pixels, backlight(chosen.zones, output.levels, size))
            for output, _ in frames
        ]
    )
    is_cursor = np.array(pictures) == 255
    assert greys[is_cursor].min() >= 255 - 33
    assert np.ptp(greys, axis=0)[~is_cursor.any(axis=0)].max() <= 2
    assert frames[0][0].levels.mean() < 0.15 * 65535


def test_a_measured_panel_is_compensated_through_its_curve():
    curve = tuple((np.sin(np.linspace(0, np.pi / 2, 256)) ** 3).round(12).tolist())
    chosen = USUAL.changed(panel={"curve": curve}, frame_buffer={"enabled": True})
    ((output, sight),) = shown(chosen, [lamps((240, 160), np.random.default_rng(3))])
    assert sight.psnr >= 40 and sight.greys_lost <= 34 and output.levels.mean() < 32768


def test_an_unsolved_frame_is_shown_untouched_and_forgets_the_dwell():
    slow = USUAL.changed(backlight={"floor": 1, "dwell_frames": 60})
    pipeline = Pipeline(design_for(slow, (96, 64)))
    bright, dark = flat((96, 64), 250), noise((96, 64), np.random.default_rng(1), 0, 40)
    means = []
    for picture, unsolved in [(bright, False), (dark, False), (dark, True), *[(dark, False)] * 2]:
        means.append(pipeline.show(picture).levels.mean() / 65535)
        pipeline.end_frame(unsolved=unsolved)
    assert means[:2] == [1, 1] and 0.9 < means[2] < 1 and means[3] == 1 and means[4] < 0.05
