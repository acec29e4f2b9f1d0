"""The `gamma` compensation of KR20090031199A: the source driver's sixteen reference codes."""

import numpy as np
from numpy.typing import ArrayLike

from models.pixels import Integers
from models.rounding import nearest
from tcon_spec import curves
from tcon_spec.settings import Settings


def positive_codes(settings: Settings, duties: ArrayLike) -> Integers:
    """[duty, tap], from black to white."""
    gamma = settings.gamma
    light = curves.light(settings.panel)[list(gamma.taps)]
    wanted = np.minimum(1, light / (np.asarray(duties)[:, None] / 255))
    return nearest(1024 * (gamma.common + curves.cell_volts(settings.panel, wanted)) / gamma.supply)


def mirror_code(settings: Settings) -> int:
    """A tap's positive code plus its negative one."""
    return int(nearest(2048 * settings.gamma.common / settings.gamma.supply))


def references(settings: Settings, duty: int) -> tuple[int, ...]:
    """The positive side from white to black, then the negative side from black to white."""
    positive = positive_codes(settings, [duty])[0]
    negative = np.maximum(0, mirror_code(settings) - positive)
    return (*positive[::-1].tolist(), *negative.tolist())
