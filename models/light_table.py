"""Q(d), the panel's light at each grey in 1/65536 of a duty step."""

import numpy as np

from models.pixels import Integers
from tcon_spec import curves
from tcon_spec.settings import Panel

_SCALE = 65536


def light_table(panel: Panel) -> Integers:
    # Floating point must not lift a product that is really whole, as all are at gamma 1.
    return np.ceil(np.round(255 * _SCALE * curves.light(panel), 7)).astype(np.int64)


def duty_for_knee(panel: Panel, knee: int, floor: int) -> int:
    """The lowest duty that can still show the grey `knee`."""
    return max(floor, -(-int(light_table(panel)[knee]) // _SCALE))
