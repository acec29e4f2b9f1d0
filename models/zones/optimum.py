"""The minimum backlight power at a given PSNR: the reference for the solver.

Only clipping counts as error, and there is no clip limit. The problem is convex, so L-BFGS-B
minimises its Lagrangian, and a search over the Lagrange multiplier meets the PSNR floor.
"""

from functools import cache

import numpy as np
from scipy.optimize import brentq, minimize

from models.pixels import Pixels
from tcon_spec.curves import Reals
from tcon_spec.settings import Settings
from tcon_spec.zones.spread import pixel_shares

_LOWEST, _FIRST_GUESS, _HIGHEST = (
    -20,
    -8,
    8,
)  # log2 of the multiplier, in mean level per squared error


def optimum(settings: Settings, picture: Pixels) -> Reals:
    """Levels from the floor to 1, by row and column. It takes the panel as `panel.gamma`."""
    zones, power = settings.zones, 1 / settings.panel.gamma
    down = pixel_shares(zones, picture.shape[0], zones.rows)
    across = pixel_shares(zones, picture.shape[1], zones.columns)
    planes, peaks = picture.reshape(-1, 3).astype(np.float64), picture.max(axis=2).ravel()
    needed = (peaks / 255) ** settings.panel.gamma
    allowed, lowest = 255**2 / 10 ** (settings.backlight.psnr / 10), settings.backlight.floor / 255
    levels = np.ones(zones.count)

    def error_and_slope(trial: Reals) -> tuple[float, Reals]:
        light = (down @ trial.reshape(zones.rows, zones.columns) @ across.T).ravel()
        clipped = np.flatnonzero(light < needed)
        knees = 255 * light[clipped] ** power
        lost = np.maximum(planes[clipped] - knees[:, None], 0)
        slopes = np.zeros_like(light)
        slopes[clipped] = -2 * power * (lost @ np.ones(3)) * knees / light[clipped]
        slope = down.T @ slopes.reshape(picture.shape[:2]) @ across
        return float(np.vdot(lost, lost)) / picture.size, slope.ravel() / picture.size

    def excess_at(exponent: float) -> float:
        weight = zones.count * 2**exponent

        def lagrangian(trial: Reals) -> tuple[float, Reals]:
            error, slope = error_and_slope(trial)
            return trial.sum() + weight * error, 1 + weight * slope

        bounds = [(lowest, 1)] * zones.count
        options = {"ftol": 1e-7}
        levels[:] = minimize(lagrangian, levels, jac=True, bounds=bounds, options=options).x
        return error_and_slope(levels)[0] - allowed

    known = cache(excess_at)
    exponent, step = _FIRST_GUESS, 1 if known(_FIRST_GUESS) > 0 else -1
    while _LOWEST < exponent < _HIGHEST and (known(exponent + step) > 0) == (step > 0):
        exponent += step
    if _LOWEST < exponent < _HIGHEST:  # otherwise even the lowest levels are within budget
        excess_at(brentq(known, exponent, exponent + step, xtol=0.02))
    return levels.reshape(zones.rows, zones.columns)
