"""M(d): the grey level whose light under a dimmed backlight best matches level d undimmed."""

import numpy as np

from models.light_table import light_table
from models.pixels import GREYS, Integers
from tcon_spec.settings import Panel


def level_map(panel: Panel, duty: int) -> Integers:
    light = light_table(panel)
    dimmed_midpoints = duty * (light[:-1] + light[1:])
    return np.maximum(GREYS, np.searchsorted(dimmed_midpoints, 510 * light, side="left"))
