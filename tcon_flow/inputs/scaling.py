"""What `--size` and `--fit` do."""

import numpy as np
from PIL import Image

from scoreboards.observed import Pixels
from tcon_flow.inputs.source import Size

FITS = ("stretch", "crop", "pad")


def fitted(picture: Pixels, size: Size, fit: str, pixel_aspect: float = 1.0) -> Pixels:
    height, width = picture.shape[:2]
    if (width, height) == size and (pixel_aspect == 1 or fit == "stretch"):
        return picture
    box = (0.0, 0.0, float(width), float(height))
    inner, shown_width = size, width * pixel_aspect
    if fit == "crop":
        scale = max(size[0] / shown_width, size[1] / height)
        left = max(0, width - size[0] / scale / pixel_aspect) / 2
        top = max(0, height - size[1] / scale) / 2
        box = (left, top, width - left, height - top)
    elif fit == "pad":
        scale = min(size[0] / shown_width, size[1] / height)
        inner = max(1, round(shown_width * scale)), max(1, round(height * scale))
    scaled = np.asarray(Image.fromarray(picture).resize(inner, Image.Resampling.BICUBIC, box))
    if inner == size:
        return scaled
    bars = [(spare // 2, spare - spare // 2) for spare in (size[1] - inner[1], size[0] - inner[0])]
    return np.pad(scaled, [*bars, (0, 0)])
