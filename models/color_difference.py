"""Perceptual colour difference: CIELAB and CIEDE2000."""

import numpy as np
from numpy.typing import NDArray

_Reals = NDArray[np.floating]  # of any precision

# From the light of sRGB's primaries to X, Y and Z, each as a share of white's.
_TO_XYZ = np.array(
    [
        [0.412453, 0.357580, 0.180423],
        [0.212671, 0.715160, 0.072169],
        [0.019334, 0.119193, 0.950227],
    ]
)
_TO_XYZ /= _TO_XYZ.sum(axis=1, keepdims=True)
_TOE = 6 / 29


def lab(light: _Reals) -> _Reals:
    """L*, a* and b* as three rows, from a row each of red, green and blue light, 0 to 1."""
    xyz = np.einsum("ij,j...->i...", _TO_XYZ.astype(light.dtype), light)
    x, y, z = np.where(xyz > _TOE**3, np.cbrt(xyz), xyz / (3 * _TOE**2) + 4 / 29)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def ciede2000(first: _Reals, second: _Reals) -> _Reals:
    """Between two sets of CIELAB colours, each as three rows. About 1 is just noticeable."""
    (l1, a1, b1), (l2, a2, b2) = first, second
    stretch = 1.5 - 0.5 * _vividness((_length(a1, b1) + _length(a2, b2)) / 2)
    a1, a2 = a1 * stretch, a2 * stretch
    c1, c2 = _length(a1, b1), _length(a2, b2)
    h1, h2 = np.arctan2(b1, a1), np.arctan2(b2, a2)
    # A grey has no hue, and needs none: its chroma of 0 cancels every term that uses one.
    turn = _within_a_turn(h2 - h1 + np.pi) - np.pi
    hue, chroma, from_mid = _within_a_turn(h1 + turn / 2), (c1 + c2) / 2, (l1 + l2) / 2 - 50
    degree = np.pi / 180
    hue_weight = (
        1
        - 0.17 * np.cos(hue - 30 * degree)
        + 0.24 * np.cos(2 * hue)
        + 0.32 * np.cos(3 * hue + 6 * degree)
        - 0.20 * np.cos(4 * hue - 63 * degree)
    )
    in_lightness = (l2 - l1) / (1 + 0.015 * from_mid**2 / np.sqrt(20 + from_mid**2))
    in_chroma = (c2 - c1) / (1 + 0.045 * chroma)
    in_hue = 2 * np.sqrt(c1 * c2) * np.sin(turn / 2) / (1 + 0.015 * chroma * hue_weight)
    blueness = np.exp(-np.minimum(((hue / degree - 275) / 25) ** 2, 50))
    rotation = -2 * _vividness(chroma) * np.sin(60 * degree * blueness)
    return np.sqrt(in_lightness**2 + in_chroma**2 + in_hue**2 + rotation * in_chroma * in_hue)


def _length(a: _Reals, b: _Reals) -> _Reals:
    return np.sqrt(a * a + b * b)


def _within_a_turn(angle: _Reals) -> _Reals:
    return angle - 2 * np.pi * np.floor(angle / (2 * np.pi))


def _vividness(chroma: _Reals) -> _Reals:
    power = np.maximum(chroma / 25, 1e-4) ** 7
    return np.sqrt(power / (power + 1))
