"""The two lumas of a pixel."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from models.pixels import Pixels

# Pillow applies a matrix in 32-bit floats. Every sum here fits their 24 bits, so it is exact.
_Y709_MATRIX = (13933 / 65536, 46871 / 65536, 4732 / 65536, 0.0)


def y601(frame: Pixels) -> NDArray[np.uint8]:
    """(19595 R + 38470 G + 7471 B + 32768) >> 16, which is Pillow's own conversion."""
    return np.asarray(Image.fromarray(frame).convert("L"))


def y709(frame: Pixels) -> NDArray[np.uint8]:
    """(13933 R + 46871 G + 4732 B + 32768) >> 16"""
    return np.asarray(Image.fromarray(frame).convert("L", _Y709_MATRIX))
