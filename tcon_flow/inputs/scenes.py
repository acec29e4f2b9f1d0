"""The scenes that dimming in motion is judged on. Sizes and speeds are stated for 384x216.

Variant 0 is the standard scene. Any other number gives another of the same kind.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from scoreboards.observed import Pixels
from tcon_flow.inputs.source import Size

SCENE_SIZE = (384, 216)
STILL_FRAMES = 10  # before anything happens
_SHOWN_FRAMES = 14
_EVENT_FRAMES = 100  # long enough for the backlight to dwell, and then to fall
_MOTION_FRAMES = 48

Photographs = Callable[[int, Size], Pixels]  # from a number and a size


@dataclass(frozen=True)
class Stage:
    """What a scene is drawn from."""

    size: Size
    variant: int
    photographs: Photographs

    def pick(self, name: str, standard: float, lowest: float, highest: float) -> float:
        if not self.variant:
            return standard
        return np.random.RandomState([self.variant, *name.encode()]).uniform(lowest, highest)

    def across(self, pixels: float) -> int:
        return max(1, round(pixels * self.size[0] / SCENE_SIZE[0]))

    def down(self, lines: float) -> int:
        return max(1, round(lines * self.size[1] / SCENE_SIZE[1]))

    def background(self) -> Pixels:
        grey = round(self.pick("grey", 30, 16, 48))
        return np.full((self.size[1], self.size[0], 3), grey, np.uint8)

    def photograph(self, number: int, size: Size | None = None, share: float = 1) -> Pixels:
        picture = self.photographs(self.variant + number, size or self.size)
        return (picture * np.float32(share) + 0.5).astype(np.uint8)


def _comes_and_goes(usual: Pixels, event: Pixels) -> Iterator[Pixels]:
    for frame in range(_EVENT_FRAMES):
        yield event if 0 <= frame - STILL_FRAMES < _SHOWN_FRAMES else usual


def _travel(speed: float) -> list[int]:
    return [
        round(speed * max(0, 1 + frame - STILL_FRAMES))
        for frame in range(_MOTION_FRAMES + STILL_FRAMES)
    ]


def _with_box(picture: Pixels, left: int, top: int, width: int, height: int) -> Pixels:
    picture = picture.copy()
    picture[top : top + height, left : left + width] = 255
    return picture


def _popup(stage: Stage) -> Iterator[Pixels]:
    left, width = stage.pick("left", 152, 1, 260), stage.pick("width", 80, 20, 120)
    top, height = stage.pick("top", 180, 1, 180), stage.pick("height", 20, 8, 34)
    box = stage.across(left), stage.down(top), stage.across(width), stage.down(height)
    return _comes_and_goes(stage.background(), _with_box(stage.background(), *box))


def _subtitle(stage: Stage) -> Iterator[Pixels]:
    picture = stage.photograph(0, share=stage.pick("share", 0.35, 0.25, 0.4))
    image = Image.fromarray(picture)
    pen = ImageDraw.Draw(image)
    pen.fontmode = "1"
    font = ImageFont.load_default(max(8, stage.down(stage.pick("size", 14, 11, 18))))
    place = stage.size[0] / 2, stage.size[1] * stage.pick("line", 0.9, 0.1, 0.95)
    pen.text(place, "The rest of the picture must not flash.", "white", font, "ms")
    return _comes_and_goes(picture, np.asarray(image))


def _cut(stage: Stage) -> Iterator[Pixels]:
    dark = stage.photograph(0, share=stage.pick("share", 0.25, 0.15, 0.35))
    return _comes_and_goes(dark, stage.photograph(1))


def _pointer(stage: Stage) -> Iterator[Pixels]:
    speed, slope = stage.pick("speed", 6, 1, 7), stage.pick("slope", 0, -0.2, 0.2)
    heading = 1 if stage.pick("heading", 1, -1, 1) > 0 else -1
    left, top = 190 - 172 * heading, stage.pick("top", 100, 70, 140)
    background, size = stage.background(), (stage.across(3), stage.down(4))
    for moved in _travel(speed):
        place = stage.across(left + heading * moved), stage.down(top + slope * moved)
        yield _with_box(background, *place, *size)


def _scroll(stage: Stage) -> Iterator[Pixels]:
    tops = _travel(stage.down(stage.pick("speed", 12, 4, 16)))
    (width, height), size = stage.size, (stage.across(160), stage.down(100))
    page = np.resize(stage.background(), (height + tops[-1] + size[1], width, 3))
    for number, top in enumerate(range(stage.down(30) - 1, height + tops[-1], stage.down(150))):
        left = (width - size[0]) * (1 + 6 * (number % 2)) // 8
        page[top : top + size[1], left : left + size[0]] = stage.photograph(number, size)
    return (page[top : top + height] for top in tops)


def _pan(stage: Stage) -> Iterator[Pixels]:
    lefts, (width, height) = _travel(stage.across(stage.pick("speed", 4, 2, 6))), stage.size
    whole = width + lefts[-1], height + height * lefts[-1] // width
    strip = stage.photograph(0, whole)[(whole[1] - height) // 2 :][:height]
    return (strip[:, left : left + width] for left in lefts)


# The number of frames, and how to draw them.
SCENES: dict[str, tuple[int, Callable[[Stage], Iterator[Pixels]]]] = {
    "popup": (_EVENT_FRAMES, _popup),
    "subtitle": (_EVENT_FRAMES, _subtitle),
    "cut": (_EVENT_FRAMES, _cut),
    "pointer": (STILL_FRAMES + _MOTION_FRAMES, _pointer),
    "scroll": (STILL_FRAMES + _MOTION_FRAMES, _scroll),
    "pan": (STILL_FRAMES + _MOTION_FRAMES, _pan),
}


def synthetic_photograph(number: int, size: Size) -> Pixels:
    """Coloured 1/f noise with edges, whose levels are spread as a photograph's are."""
    random = np.random.RandomState(number)  # unlike a Generator, its stream never changes

    def clouds(octaves: int, persistence: float) -> np.ndarray:
        total = np.zeros(size[::-1], np.float32)
        for octave in range(octaves):
            noise = random.standard_normal((2 << octave, 3 << octave)).astype(np.float32)
            layer = Image.fromarray(noise).resize(size, Image.Resampling.BICUBIC)
            total += persistence**octave * np.asarray(layer)
        return (total - total.mean()) / (total.std() or 1)

    shade = 0.8 * clouds(7, 0.65) + 0.9 * (clouds(4, 0.5) > 0.4) + random.uniform(-1, -0.5)
    picture = np.stack([shade + 0.3 * clouds(3, 0.5) for _ in range(3)], axis=2)
    return np.clip(280 / (1 + np.exp(-picture)) - 12, 0, 255).astype(np.uint8)
