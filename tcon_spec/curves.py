"""The panel's curves: light against grey level, and transmittance against volts."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tcon_spec.settings import Panel

Reals = NDArray[np.float64]

# The default cell: normally black, sin² between these voltages.
_BLACK_VOLTS = 1.0
_SWING_VOLTS = 5.5


def light(panel: Panel) -> Reals:
    """T(d) for the 256 grey levels."""
    if panel.curve is not None:
        return np.array(panel.curve, dtype=np.float64)
    return (np.arange(256) / 255) ** panel.gamma


def transmittance(panel: Panel, volts: ArrayLike) -> Reals:
    if panel.vt_curve is None:
        turn = np.clip((np.asarray(volts) - _BLACK_VOLTS) / _SWING_VOLTS, 0, 1)
        return np.sin(np.pi / 2 * turn) ** 2
    measured_volts, measured_light = np.array(panel.vt_curve).T
    return np.interp(np.asarray(volts), measured_volts, measured_light)


def cell_volts(panel: Panel, wanted: ArrayLike) -> Reals:
    """The voltage that gives each transmittance from 0 to 1."""
    if panel.vt_curve is None:
        return _BLACK_VOLTS + _SWING_VOLTS * np.arcsin(np.sqrt(wanted)) / (np.pi / 2)
    points = np.array(panel.vt_curve)
    measured_volts, measured_light = (points if points[0, 1] < points[-1, 1] else points[::-1]).T
    return np.interp(np.asarray(wanted), measured_light, measured_volts)
