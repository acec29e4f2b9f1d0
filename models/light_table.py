"""Q(d), the panel's light at each grey level, in 1/65536 of a duty step."""

import numpy as np

from models.pixels import Integers
from tcon_spec import curves
from tcon_spec.settings import Panel

_SCALE = 65536


def light_table(panel: Panel) -> Integers:
    # Floating-point error must not round up an exact integer, as every product is at gamma 1.
    return np.ceil(np.round(255 * _SCALE * curves.light(panel), 7)).astype(np.int64)


def duty_for_knee(panel: Panel, knee: int, floor: int) -> int:
    """The lowest duty at which grey level `knee` does not clip."""
    return max(floor, -(-int(light_table(panel)[knee]) // _SCALE))
