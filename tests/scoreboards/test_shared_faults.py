"""A fault that the model and the RTL share passes every comparison, but not the patent's checks."""

import numpy as np
import pytest

from models import backlight, contrast, frc, oled_range, pipeline, quality
from models.zones import solver
from scoreboards.chip.algorithms import Algorithms, ShownFrame
from scoreboards.observed import ObservedFrame
from tb.catalog import small
from tb.pictures import flat, noise

SIZE = 64, 16
PICTURES = [noise(SIZE, np.random.default_rng(1), 20, 200)] * 4 + [flat(SIZE, 90)] * 4


def failed_checks(profile, **sections):
    """The pins are exactly what the model gives."""
    low_floor = {"floor": 26} if profile == "quality-dimming" else {}  # the pictures are dark
    design = small(profile, backlight=low_floor | sections.pop("backlight", {}), **sections)
    checks = Algorithms(design)
    for index, output in enumerate(pipeline.run(design, PICTURES)):
        frame = ShownFrame(
            design,
            ObservedFrame(index, 0, np.arange(SIZE[1]), output.pixels, {}),
            output,
            whole=True,
            duty=output.pin_duty,
            code=output.pin_duty,
            references=output.references,
            references_known=output.references is not None,
            may_be_stale=False,
            wanted_pixels=output.pixels,
            index=index,
            leds=output.levels,
            leds_known=True,
        )
        checks.check(frame, is_lit=True)
    return {(found.check, found.what) for each in checks.scoreboards for found in each.mismatches}


def darker(levels):
    return np.maximum(levels - 4, 0)


@pytest.mark.parametrize(
    ("profile", "check", "owner", "function", "fault"),
    [
        ("data-dimming", "light kept", pipeline, "level_map", darker),
        ("data-dimming", "well-filled greys shown", backlight, "duty_for_knee", lambda d: d - 3),
        ("gamma-dimming", "backlight saved", backlight, "duty_for_knee", lambda d: min(255, d + 3)),
        ("quality-dimming", "light kept", pipeline, "level_map", darker),
        ("quality-dimming", "PSNR as shown", quality, "error_budget", lambda budget: 3 * budget),
        ("region-dimming", "colour kept", contrast, "stretch", lambda p: p[..., ::-1].copy()),
        ("color-correction", "formula", frc, "dither", lambda pixels: pixels | 3),
        ("oled-care", "range of the output", oled_range, "oled_range", lambda _: (0, 255)),
        ("zone-dimming", "PSNR as shown", solver.Solver, "drives", lambda drives: drives // 2),
    ],
)
def test_the_patents_own_check_fails(monkeypatch, profile, check, owner, function, fault):
    assert not failed_checks(profile)
    right = getattr(owner, function)
    monkeypatch.setattr(owner, function, lambda *arguments: fault(right(*arguments)))
    failed = failed_checks(profile)
    assert (profile, check) in failed and (profile, "output") not in failed


def test_the_duty_is_judged_at_a_users_brightness(monkeypatch):
    sections = {"backlight": {"brightness": 200}}
    assert not failed_checks("data-dimming", **sections)
    monkeypatch.setattr(backlight, "duty_for_knee", lambda *_: 40)
    assert ("data-dimming", "well-filled greys shown") in failed_checks("data-dimming", **sections)
