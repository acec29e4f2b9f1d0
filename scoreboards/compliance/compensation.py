"""Judges the pixels and the gamma references against the duty that was measured."""

from collections.abc import Sequence

import numpy as np

from cocotbext.tcon import GammaLatch
from models.optics import greys_giving
from scoreboards.compliance.backlight import Duty
from scoreboards.compliance.luma import Luma
from scoreboards.compliance.verdict import Shown, Verdict, codes_near, span
from tcon_spec import curves
from tcon_spec.settings import Settings

GAIN_ERROR = 1 / 256


def judge_pixels(verdict: Verdict, settings: Settings, shown: Shown, duty: Duty) -> None:
    """The level map, applied to each channel or as one gain from the luma."""
    panel, picture = settings.panel, shown.picture
    least, most = (
        greys_giving(panel, np.minimum(1, curves.light(panel) * 255 / each), preferred)
        for each, preferred in ((duty[1], 0), (duty[0], 255))
    )
    if settings.backlight.compensation == "channel":
        low, high = least[picture], most[picture]
    else:
        luma, greys = Luma(picture), np.arange(256).clip(1)
        # The map may hold whole grey levels. A luma below 1 may count as 0, which has no gain.
        gains = np.array([np.floor(least), np.ceil(most)]) / greys
        gains[:, 0] = 1, gains[1, 1]
        possible = np.array([gains[:, each] for each in luma.candidates()])
        low = picture * (possible[:, 0].min(axis=0) - GAIN_ERROR)[..., None]
        high = picture * (possible[:, 1].max(axis=0) + GAIN_ERROR)[..., None]
    context = f" at duty {sum(duty) / 2:.0f}"
    verdict.check_pixels("compensation", shown, *codes_near(low, high), context)
    if duty[1] < 255:
        verdict.cover("pixels raised", (low > picture + 1.0).any())
        for channel, name in enumerate(("red", "green", "blue")):
            saturates = (low[..., channel] >= 255) & (picture[..., channel] < 255)
            verdict.cover(f"{name} saturates", saturates.any())


def judge_references(
    verdict: Verdict,
    settings: Settings,
    shown: Shown,
    duty: Duty,
    latches: Sequence[GammaLatch],
    end_ns: float,
) -> None:
    """The gamma buffer holds the sixteen codes for the duty throughout the picture."""
    before = [latch.codes for latch in latches if latch.time_ns <= shown.time_ns]
    codes = before[-1] if before else (None,) * 16
    moves = [x.time_ns for x in latches if shown.time_ns < x.time_ns < end_ns and x.codes != codes]
    text = f"the references change during the picture, at {min(moves, default=0):,.0f} ns"
    if not verdict.check("steady references", shown, not moves, text):
        return
    if not before and duty[1] >= 255:  # the buffer still has its power-up values
        return
    gamma, panel = settings.gamma, settings.panel
    light = curves.light(panel)[list(gamma.taps)]
    volts = curves.cell_volts(panel, np.minimum(1, np.outer(255 / np.array(duty), light)))
    real = np.hstack([gamma.common + volts[:, ::-1], gamma.common - volts]) * 1024 / gamma.supply
    low, high = codes_near(real.min(axis=0), real.max(axis=0), 1023)
    wrong = [n for n, code in enumerate(codes) if code is None or not low[n] <= code <= high[n]]
    n, taps = min(wrong, default=0), [*gamma.taps[::-1], *gamma.taps]
    text = (
        f"channel {n} (grey level {taps[n]}) at duty {sum(duty) / 2:.0f}: expected code "
        f"{span(low[n], high[n])}, got {'no level' if codes[n] is None else codes[n]}"
    )
    verdict.check("references", shown, not wrong, text)
    verdict.cover("references moved", duty[1] < 255)
    verdict.cover("tap fully open", light[-3] * 255 > duty[1])
