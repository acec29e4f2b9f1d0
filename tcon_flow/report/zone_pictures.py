"""Pictures of a backlight with zones: its LEDs, their light, and what leaks."""

import numpy as np
from PIL import Image

from models.zones.light import backlight, leaked
from tcon_spec import curves
from tcon_spec.curves import Reals
from tcon_spec.settings import Settings
from tcon_spec.zones.spread import FULL_LEVEL

_SCREEN_GAMMA = 2.2
_FULL_BLACK = 0.25  # the light that the halo's picture gives to black over a full backlight


def zone_pictures(settings: Settings, levels: Reals, output: Image.Image) -> list[Image.Image]:
    """Each at the size of `output`, which is the frame's output codes, made small."""
    light, codes = backlight(settings.zones, levels, output.size), np.asarray(output)
    passed = light[..., None] * curves.light(settings.panel).take(codes)
    exposure = _FULL_BLACK * settings.panel.contrast
    return [
        _picture(levels / FULL_LEVEL).resize(output.size, Image.Resampling.NEAREST),
        _picture(light),
        _picture(exposure * (passed + leaked(settings, codes, light))),
    ]


def _picture(light: Reals) -> Image.Image:
    return Image.fromarray(np.rint(255 * light.clip(0, 1) ** (1 / _SCREEN_GAMMA)).astype(np.uint8))
