"""The floor, the limit and the saving of `quality-dimming`. Run with -s for the manual's table."""

import functools

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from models import optics
from models.pipeline import run
from tb.pictures import flat, noise, scene
from tcon_flow.inputs.pictures import read_picture
from tcon_flow.inputs.samples import sample_path
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES

PHOTOGRAPHS = ["astronaut", "chelsea", "coffee", "hubble", "rocket"]


@functools.cache
def photograph(name):
    return read_picture(sample_path(name))


def shown_psnr(settings, output):
    greys = optics.shown_greys(settings, output.duty, output.references)
    return optics.psnr(output.source, output.pixels, greys)


def greys_lost(settings, output):
    greys = optics.shown_greys(settings, output.duty, output.references)
    return (output.source - greys[output.pixels]).max()


def settled(profile, picture):
    """The duty and the shown PSNR of a still picture."""
    design = design_for(PROFILES[profile], picture.shape[1::-1])
    *_, output = run(design, [picture] * (design.lag + 1))
    return output.duty, shown_psnr(design.settings, output)


def brute_force(picture):
    """The lowest duty that can keep 40 dB and lose 32 greys at most. It uses no model."""
    greys, shares = np.arange(256), np.bincount(picture.ravel(), minlength=256) / picture.size
    for duty in range(26, 256):
        shown = greys * (duty / 255) ** (1 / 2.2)
        errors = abs(shown[:, None] - greys).min(axis=0)  # each grey takes its best code
        if shares @ errors**2 <= 255**2 / 10**4 and errors[shares > 0].max() <= 32:
            return duty
    return 255


def test_photographs_keep_40_db_and_save_95_percent_of_what_brute_force_does():
    saved = best_saved = 0
    for name in PHOTOGRAPHS:
        picture = photograph(name)
        (duty, psnr), best = settled("quality-dimming", picture), brute_force(picture)
        patent = "{} ({:.1f} dB)".format(*settled("data-dimming", picture))
        print(f"| {name} | {duty} ({psnr:.1f} dB) | {best} | {patent} |")
        assert psnr >= 40 and duty >= best
        saved, best_saved = saved + 255 - duty, best_saved + 255 - best
    print(f"saved {saved / 255 / len(PHOTOGRAPHS):.1%}: {saved / best_saved:.1%} of brute force")
    assert saved >= 0.95 * best_saved


@pytest.mark.parametrize(("name", "ruined_to"), [("hubble", 27), ("blue", 10)])
def test_pictures_that_the_threshold_rule_ruins_keep_the_floor(name, ruined_to):
    picture = flat((16, 16), (0, 0, 255)) if name == "blue" else photograph(name)
    patent, quality = (settled(profile, picture) for profile in ("data-dimming", "quality-dimming"))
    print(name, "{} ({:.1f} dB) against {} ({:.1f} dB)".format(*quality, *patent))
    assert patent[1] < ruined_to and quality[1] >= 40


def with_highlights(rng, count):
    """So many bright sub-pixels on a darker field, which may be black."""
    picture = noise((96, 54), rng, 0, int(rng.choice([0, 20, 90])))
    picture.flat[rng.choice(picture.size, count, False)] = rng.integers(100, 256, count)
    return picture


@example(0, 1, False)
@given(st.integers(0, 2**32), st.sampled_from([1, 1, 2, 5, 30, 300]), st.booleans())
def test_the_default_keeps_the_floor_and_the_limit_on_sparse_highlights(seed, count, buffered):
    """On a still picture, and with the frame buffer on every frame."""
    settings = PROFILES["quality-dimming"].changed(frame_buffer={"enabled": buffered})
    rng, design = np.random.default_rng(seed), design_for(settings, (96, 54))
    clip = [with_highlights(rng, count * (n % 2)) for n in range(6)]
    outputs = list(run(design, clip if buffered else [clip[1]] * 3))[design.lag :]
    assert min(shown_psnr(settings, output) for output in outputs) >= 40
    assert max(greys_lost(settings, output) for output in outputs) <= 32 + 1
    assert outputs[0].duty < 255


@given(
    st.integers(0, 2**32),
    st.floats(25, 50),
    st.integers(0, 255),
    st.integers(0, 3),
    st.sampled_from([1.0, 1.8, 2.2, 2.6]),
)
def test_with_the_frame_buffer_every_frame_of_hard_cuts_keeps_the_floor_and_the_limit(
    seed, floor, limit, dwell, gamma
):
    settings = PROFILES["quality-dimming"].changed(
        backlight={"psnr": floor, "clip_limit": limit, "dwell_frames": dwell},
        panel={"gamma": gamma},
        frame_buffer={"enabled": True},
    )
    rng = np.random.default_rng(seed)
    outputs = list(run(design_for(settings, (32, 8)), [scene((32, 8), rng) for _ in range(6)]))
    assert len(outputs) == 6
    assert min(shown_psnr(settings, output) for output in outputs) >= floor
    assert max(greys_lost(settings, output) for output in outputs) <= limit + 1


@given(st.lists(st.tuples(st.integers(1, 3), st.integers(1, 59)), min_size=2, max_size=3))
def test_what_is_away_for_under_60_frames_moves_the_duty_once(blinks):
    text = flat((16, 8), 90)
    cursor = text.copy()
    cursor[3, 3] = 255
    clip = [text] * 2 + [each for on, off in blinks for each in [cursor] * on + [text] * off]
    outputs = run(design_for(PROFILES["quality-dimming"], (16, 8)), [*clip, cursor])
    assert np.count_nonzero(np.diff([output.duty for output in outputs][1:])) == 1
