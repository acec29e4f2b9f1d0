"""The manual's figures for each strength, on real pictures. Run with -s to print its tables."""

from pathlib import Path

import numpy as np
import pytest

from models import optics
from models.harm import HarmMeter
from models.pipeline import run
from tcon_flow.inputs.pictures import read_picture
from tcon_flow.inputs.request import RunRequest
from tcon_flow.inputs.samples import sample_path
from tcon_spec.design import design_for
from tcon_spec.loading import load_settings

MANUAL = (Path(__file__).parents[2] / "docs/quality-dimming.md").read_text()
PHOTOGRAPHS = "astronaut", "chelsea", "coffee", "hubble", "rocket"
FILMS = "bigbuckbunny.mp4", "bikes.mp4", "carphone_pristine.mp4"
ROWS = {
    **{str(level): [f"backlight.strength={level}"] for level in range(5)},
    "PSNR alone": ["backlight.clip_limit=255", "backlight.dwell_frames=0", "backlight.floor=26"],
}


def measured(design, pictures, skipped=0):
    """The saving, PSNR, greys lost and CIEDE2000 of each frame."""
    meter, frames = HarmMeter(design.settings.panel), []
    for output in run(design, pictures):
        if output.number >= skipped:
            greys = optics.shown_greys(design.settings, output.duty)
            harm = meter.measure(output.source, output.pixels, greys)
            psnr = optics.psnr(output.source, output.pixels, greys)
            frames.append((1 - output.duty / 255, psnr, harm.greys_lost, harm.ciede2000))
    return np.array(frames)


def is_in_the_manual(*cells):
    print(row := "| " + " | ".join(cells) + " |")
    return row in MANUAL


@pytest.mark.parametrize("name", ROWS)
def test_photographs(name):
    settings, stills = load_settings(overrides=ROWS[name]), []
    for picture in (read_picture(sample_path(each)) for each in PHOTOGRAPHS):
        stills += [*measured(design_for(settings, picture.shape[1::-1]), [picture] * 2, skipped=1)]
    saving, psnr, lost, shift = np.array(stills).T
    assert psnr.min() >= settings.backlight.psnr and lost.max() <= settings.backlight.clip_limit + 1
    assert is_in_the_manual(name, f"{saving.mean():.1%}", f"{lost.max():.0f}", f"{shift.max():.1f}")


@pytest.mark.slow
@pytest.mark.parametrize("name", list(ROWS)[1:])
def test_films_with_the_frame_buffer(name, tmp_path):
    settings = load_settings(overrides=[*ROWS[name], "frame_buffer.enabled=true"])
    savings, worst = [], 0
    for film in FILMS:
        path = sample_path("big-buck-bunny").with_name(film)
        clip = RunRequest(settings, (str(path),), tmp_path).open()
        saving, psnr, lost, _ = measured(clip.design, clip.frames()).T
        assert psnr.min() >= settings.backlight.psnr
        savings, worst = [*savings, saving.mean()], max(worst, lost.max())
    assert worst <= settings.backlight.clip_limit + 1
    shares = (f"{saving:.1%}" for saving in (*savings, np.mean(savings)))
    assert is_in_the_manual(name, *shares, f"{worst:.0f}")
