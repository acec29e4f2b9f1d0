"""Desktop patterns: mostly dark, with small bright details."""

from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scoreboards.observed import Pixels
from tcon_flow.inputs.source import Size

BLINK_FRAMES = 30  # on, and then as long off

_CODE = (
    ("# Keep the highlights", (106, 153, 85)),
    ("def knee(histogram):", (86, 156, 214)),
    ("    errors = clip(histogram)", (212, 212, 212)),
    ('    assert errors, "empty"', (206, 145, 120)),
    ("    return lowest(errors)", (197, 134, 192)),
)
_ICONS = ((255, 64, 48), (255, 200, 0), (40, 220, 90), (30, 140, 255))
_POINTER = ((0, 0), (0, 1), (0.28, 0.74), (0.7, 0.7))


class _Screen:
    """A picture to draw on, with text whose size follows the picture's."""

    def __init__(self, image: Image.Image) -> None:
        self.image, self.pen = image, ImageDraw.Draw(image)
        self.pen.fontmode = "1"
        self.em = max(8, min(image.width // 64, image.height // 36))
        self.font = ImageFont.load_default(self.em)

    def write(self, x: float, y: float, text: str, color: tuple[int, int, int]) -> float:
        """Returns where the text ends."""
        self.pen.text((x, y), text, color, self.font)
        return x + self.pen.textlength(text, self.font)


def terminal(size: Size, _frame: int) -> Pixels:
    """One short line of white text on black."""
    screen = _Screen(Image.new("RGB", size))
    screen.write(screen.em // 2, screen.em // 2, "$ ls -l", (255, 255, 255))
    return np.asarray(screen.image)


def cursor(size: Size, frame: int) -> Pixels:
    """Grey text on black, and a white block that blinks once a second at 60 Hz."""
    return _with_cursor(size, frame // BLINK_FRAMES % 2 == 0)


@lru_cache(maxsize=2)
def _with_cursor(size: Size, is_lit: bool) -> Pixels:
    screen = _Screen(Image.new("RGB", size))
    em = screen.em
    screen.write(em // 2, em // 2, "user@host:~$ make test", (160, 160, 160))
    left = screen.write(em // 2, 2 * em, "$ ", (160, 160, 160))
    if is_lit:
        screen.pen.rectangle((left, 2 * em, left + 0.6 * em, 3.2 * em), "white")
    return np.asarray(screen.image)


def desktop(wallpaper: Pixels) -> Pixels:
    """A dark theme: an editor's window, a bar of saturated icons, and a white pointer."""
    screen = _Screen(Image.fromarray(wallpaper))
    (width, height), em, pen = screen.image.size, screen.em, screen.pen
    left, top, right = 0.06 * width, 0.08 * height, 0.6 * width
    pen.rectangle((left, top, right, 0.8 * height), (30, 30, 30))
    pen.rectangle((left, top, right, top + 1.4 * em), (60, 60, 64))
    screen.write(left + em / 2, top, "quality.py", (204, 204, 204))
    for line, (text, color) in enumerate(_CODE):
        screen.write(left + em, top + (2 + 1.4 * line) * em, text, color)
    pen.rectangle((0, height - 1.5 * em, width, height), (24, 26, 32))
    for place, color in enumerate(_ICONS):
        x, y = (0.5 + 1.5 * place) * em, height - 1.25 * em
        pen.ellipse((x, y, x + em, y + em), color)
    pen.polygon([(0.75 * width + x * em, 0.2 * height + y * em) for x, y in _POINTER], "white")
    return np.asarray(screen.image)
