"""Built-in inputs, drawn at any size. Each is the same on every run."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from scoreboards.observed import Pixels
from tcon_flow.inputs import screens
from tcon_flow.inputs.pictures import read_picture
from tcon_flow.inputs.samples import PHOTOGRAPHS, SAMPLES, sample_path
from tcon_flow.inputs.scaling import fitted
from tcon_flow.inputs.scenes import SCENES, Photographs, Stage, synthetic_photograph
from tcon_flow.inputs.source import Size, Source
from tcon_spec.errors import InputError
from tcon_spec.names import choose_name

_BARS = ("111", "110", "011", "010", "101", "100", "001", "000")
_SKY = ((0.16, 0.52, 0.80), (0.24, 0.36, 0.50), (0.50, 0.50, 0.30))  # red, green, blue; top down
_HILLS = {0.58: (0.40, 0.28, 0.38), 0.70: (0.22, 0.20, 0.32), 0.84: (0.10, 0.14, 0.20)}
_SCENE_FRAMES = 12  # longer than the profiles' stepping
_SUBTITLE_FRAMES = 6


def _filled(values: ArrayLike, size: Size) -> Pixels:
    return np.broadcast_to(np.asarray(values), (size[1], size[0], 3)).astype(np.uint8)


def _ramp(size: Size, _frame: int) -> Pixels:
    return _filled(np.linspace(0, 255, size[0]).round()[:, None], size)


def _color_ramps(size: Size, frame: int) -> Pixels:
    bands = np.array([(1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1)], np.uint8)
    return _ramp(size, frame) * bands[np.arange(size[1]) * 4 // size[1]][:, None]


def _bars(size: Size, _frame: int) -> Pixels:
    colors = 255 * np.array([[int(bit) for bit in bar] for bar in _BARS])
    return _filled(colors[np.arange(size[0]) * 8 // size[0]], size)


def _checker(size: Size, _frame: int) -> Pixels:
    side = max(1, min(size) // 9)
    rows, columns = (np.arange(length) // side % 2 == 1 for length in size[::-1])
    return _filled((rows[:, None] ^ columns)[..., None] * np.uint8(255), size)


@lru_cache(maxsize=1)
def _scene(size: Size, brightest: int) -> Pixels:
    """A sunset over hills: like a photograph, it has many mid-tones and one small highlight."""
    x, y = np.linspace(0, 1, size[0]), np.linspace(0, 1, size[1])
    sky = np.stack([np.interp(y, (0, 0.35, 0.65), channel) for channel in _SKY], axis=1)
    # A round glow is the product of one across and one down.
    across, down = np.exp(-(((x - 0.68) * 16) ** 2) / 2), np.exp(-(((y - 0.42) * 9) ** 2) / 2)
    scene = np.empty((size[1], size[0], 3), np.uint8)
    ridges = [
        level + 0.05 * np.sin(7 * x + 9 * level) + 0.02 * np.sin(19 * x + 30 * level)
        for level in _HILLS
    ]
    for row, height in enumerate(y):
        light = np.minimum(1, sky[row] + np.outer(across * down[row], (0.7, 0.9, 0.8)))
        for ridge, color in zip(ridges, _HILLS.values(), strict=True):
            hill = height > ridge
            light[hill] = np.outer(1 - 2 * (height - ridge[hill]), color)
        scene[row] = np.rint(brightest * light)
    return scene


def _scene_cut(size: Size, frame: int) -> Pixels:
    return _scene(size, 255 if frame // _SCENE_FRAMES == 1 else 96)


def _star_field(size: Size, _frame: int) -> Pixels:
    """One pixel in 500 is a star, spread so that no bright grey fills a threshold's bin."""
    pixels = size[0] * size[1]
    star = np.arange(1 + pixels // 500)
    # The R2 sequence scatters evenly, and unlike a random generator it never changes.
    x, y = ((star * step + 0.5) % 1 for step in (0.7548776662466927, 0.5698402909980532))
    sky = _filled((6, 8, 16), size)
    sky[(y * size[1]).astype(int), (x * size[0]).astype(int)] = (255 - star * 37 % 160)[:, None]
    return sky


def _subtitles(size: Size, frame: int) -> Pixels:
    scene = _scene(size, 144)
    if frame // _SUBTITLE_FRAMES % 2 == 0:
        return scene
    image = Image.fromarray(scene)
    pen = ImageDraw.Draw(image)
    pen.fontmode = "1"
    font = ImageFont.load_default(max(8, min(size[0] // 20, size[1] // 9)))
    text = "The backlight has to rise for these words,\nand the scene must not pump with it."
    pen.multiline_text((size[0] / 2, size[1] * 0.95), text, "white", font, "md", align="center")
    return np.asarray(image)


def _desktop(size: Size, _frame: int) -> Pixels:
    return screens.desktop(_scene(size, 120))


# The number of frames, and how to draw one.
_DRAWINGS: dict[str, tuple[int, Callable[[Size, int], Pixels]]] = {
    "ramp": (1, _ramp),
    "ramps": (1, _color_ramps),
    "bars": (1, _bars),
    "checker": (1, _checker),
    "scene-cut": (3 * _SCENE_FRAMES, _scene_cut),
    "star-field": (1, _star_field),
    "subtitles": (4 * _SUBTITLE_FRAMES, _subtitles),
    "terminal": (1, screens.terminal),
    "cursor": (4 * screens.BLINK_FRAMES, screens.cursor),
    "desktop": (1, _desktop),
}


PATTERNS = (*_DRAWINGS, *SCENES)


@dataclass(frozen=True)
class _Pattern(Source):
    play: Callable[[Size], Iterator[Pixels]]

    def read(self, size: Size) -> Iterator[Pixels]:
        return self.play(size)


def open_pattern(typed: str, notes: list[str]) -> Source:
    """NAME, or for a scene NAME:VARIANT, where the variant is a number or a sample photograph."""
    name, has_variant, variant = typed.partition(":")
    name = choose_name(name, PATTERNS, "pattern")
    label = f"pattern:{name}{has_variant}{variant}"
    if name in _DRAWINGS:
        if has_variant:
            raise InputError(f"{label}: only these have variants: {', '.join(SCENES)}")
        count, draw = _DRAWINGS[name]
        return _Pattern(
            label, count, None, None, lambda size: map(partial(draw, size), range(count))
        )
    count, play = SCENES[name]
    photographs: Photographs = synthetic_photograph
    if re.fullmatch("[0-9]{1,9}", variant) or not has_variant:
        number = int(variant or 0)
    else:
        number, photographs = 0, _samples_from(variant, notes)
    return _Pattern(label, count, None, None, lambda size: play(Stage(size, number, photographs)))


def _samples_from(typed: str, notes: list[str]) -> Photographs:
    """The named photograph, and then the others in turn."""
    first = PHOTOGRAPHS.index(choose_name(typed, PHOTOGRAPHS, "photograph"))
    paths = [sample_path(name) for name in PHOTOGRAPHS[first:] + PHOTOGRAPHS[:first]]
    credits = dict.fromkeys(SAMPLES[name].credit for name in PHOTOGRAPHS)
    notes.append(f"the scene's photographs are among those by {'; '.join(credits)}")
    return lambda number, size: fitted(read_picture(paths[number % len(paths)]), size, "crop")
