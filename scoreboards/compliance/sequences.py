"""The directed and random sequences of each patent's suite."""

import math
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from models.pixels import Pixels
from models.rounding import share_of
from models.threshold import threshold_counts
from scoreboards.compliance.pictures import Painter
from scoreboards.compliance.scope import profile_of, timing_of
from tcon_spec.settings import Settings

Pictures = Iterator[Pixels]

RESET = "second reset"  # the design is reset again before the sequence of this name
RANDOM_FRAMES = 16


def sequences_for(
    settings: Settings, lag: int = 1, seed: int = 1, random_frames: int = RANDOM_FRAMES
) -> dict[str, list[Pixels]]:
    """The pictures of each sequence, by its name, in the order in which they are sent."""
    kind = {
        "gamma-dimming": _Threshold,
        "data-dimming": _Threshold,
        "region-dimming": _Regions,
        "color-correction": _Color,
        "oled-care": _Oled,
    }[profile_of(settings)]
    made = kind(settings, lag, seed)
    sequences = {each.__name__.replace("_", " "): list(each()) for each in made.directed()}
    sequences["random"] = list(made.random(random_frames))
    sequences[RESET] = list(made.after_reset())
    return {name: pictures for name, pictures in sequences.items() if pictures}


class _Sequences:
    def __init__(self, settings: Settings, lag: int, seed: int) -> None:
        timing = timing_of(settings)
        self.settings, self.backlight, self.lag = settings, settings.backlight, lag
        self.paint = Painter(timing.width, timing.height, seed)
        self.steps = settings.backlight.step_frames

    def directed(self) -> Iterable[Callable[[], Pictures]]:
        raise NotImplementedError

    def after_reset(self) -> Pictures:
        yield from [self.paint.chart()] * (self.lag + 3)

    def random(self, frames: int) -> Pictures:
        picture = self.paint.random()
        for _ in range(frames):
            yield picture
            picture = self.paint.random() if self.paint.pick(0, 3) else picture

    def under(self, cause: Pixels, probe: Pixels) -> Pictures:
        """Show `probe` with the decision from `cause`."""
        yield from [cause] * max(1, self.lag)
        yield probe


class _Threshold(_Sequences):
    def directed(self) -> Iterable[Callable[[], Pictures]]:
        self.low, self.high = threshold_counts(self.backlight, self.paint.count)
        return self.cuts, self.thresholds, self.hysteresis, self.levels, self.ramps, self.colours

    def cuts(self) -> Pictures:
        for level in (120, 120, 120, 255, 0, 255, 1, 254):
            yield self.paint.grey(level)
        yield self.paint.grey(np.arange(256))  # as few pixels in a bin as there can be

    def thresholds(self) -> Pictures:
        """One pixel too few, and then just enough, in each placement."""
        for number, places in enumerate(self.paint.placements()):
            level = self.paint.pick(100, 126) * 2 + number % 2
            background = self.paint.pick(60, 110)
            short = self.paint.marked(background, level, places[: max(0, self.high - 1)])
            yield from [short] * (1 + (number == 0))  # a count must not carry over
            yield self.paint.marked(background, level, places[: self.high])
        # Neighbouring bins in turn, which a forwarding path may confuse
        for count in (self.high - 1, self.high):
            pairs = np.tile([230, 231], max(0, count))
            yield self.paint.grey(np.append(pairs, [90] * self.paint.count)[: self.paint.count])

    def hysteresis(self) -> Pictures:
        low, high, level = self.low, self.high, self.paint.pick(200, 250)
        for count in (high, high - 1, low + 1, low, low + 1, high - 1, high, 0):
            yield self._sparse(level, count)

    def levels(self) -> Pictures:
        """Counts that fill the top bit of a counter, and levels that need each address bit."""
        for level in (255, 127, 254, 128):  # the ends of a scan, over another flagged level
            yield self._sparse(level, self.high)
        for bit in range(self.paint.count.bit_length() - 1, 0, -1)[:6]:
            yield self._sparse(255 - (1 << bit % 7), 1 << bit)
            yield self.paint.grey(128 + (1 << bit % 7) * (bit % 2))

    def ramps(self) -> Pictures:
        """Whole ramps each way, and targets that move in mid-ramp."""
        if self.steps > 1:
            for level, frames in ((255, 1), (30, 1), (250, 1), (100, 0.5), (180, 1), (90, 0.3)):
                yield from [self.paint.grey(level)] * (int(frames * self.steps) + 1)

    def colours(self) -> Pictures:
        """Each luma weight decides a duty, and every kind of pixel is shown under it."""
        for color in ((255, 160, 0), (0, 255, 90), (130, 90, 255)):
            yield from [self.paint.colors(color)] * (self.steps - 1)
            yield from self.under(self.paint.colors(color), self.paint.chart())
        if self.backlight.compensation != "gamma":
            for level in (0, 110, 240, 255):
                yield from self.under(self.paint.grey(level), self.paint.chart())

    def after_reset(self) -> Pictures:
        """Every flag starts set, and the first decision takes no steps."""
        yield from [self._sparse(200, self.low + 1)] * (self.lag + 3)

    def _sparse(self, level: int, count: int) -> Pixels:
        return self.paint.marked(80, level, self.paint.rng.permutation(self.paint.count)[:count])


class _Regions(_Sequences):
    def directed(self) -> Iterable[Callable[[], Pictures]]:
        low, foot, top, high = self.backlight.boundaries
        self.dark, self.middle, self.bright = low // 3, (foot + top) // 2, (high + 2 * 255) // 3
        return self.cuts, self.boundaries, self.mode_share, self.ties, self.colours, self.contrast

    def cuts(self) -> Pictures:
        middle = self.middle
        for level in (middle, middle, middle, 0, 255, 0, middle, 255, middle):
            yield self.paint.grey(level)

    def boundaries(self) -> Pictures:
        """Cross each boundary from its holding side, with another region's level in force."""
        painters = {"mode": self._with_mode, "mean": self.paint.with_mean}
        starts = (self.middle, -1), (self.dark, 1), (self.bright, -1), (self.middle, 1)
        for name, paint in painters.items():
            if self.backlight.statistic in (name, "auto"):
                for boundary, (start, way) in zip(self.backlight.boundaries, starts, strict=True):
                    yield from self._enter(start)
                    for level in (boundary - way, boundary, boundary + way):
                        yield paint(min(255, max(0, level)))

    def mode_share(self) -> Pictures:
        """A dark mode in a picture with a middle mean, so that one pixel changes the duty."""
        count, share = self.paint.count, self.backlight.mode_share
        needed = math.ceil(share_of(share, count))
        if self.backlight.statistic == "auto" and 0 < needed < count:
            rest = min(245, round((self.middle - share * self.dark) / (1 - share)))
            for places in self.paint.placements():
                for pixels in (needed - 1, needed):
                    background = rest + self.paint.rng.integers(-10, 11, count)
                    yield self.paint.marked(background, self.dark, places[:pixels])

    def ties(self) -> Pictures:
        """The brighter level wins a tie, and loses to one more pixel."""
        half = self.paint.count // 2
        for places in list(self.paint.placements())[: 3 * (self.backlight.statistic != "mean")]:
            for extra in (0, 1):
                picture = self.paint.marked(self.middle, self.dark, places[: half + extra])
                if self.paint.count % 2 and not extra:
                    picture.reshape(-1, 3)[places[-1]] = 255
                yield picture
        if self.backlight.statistic != "mean":  # a runner-up that passes through every lower count
            yield self.paint.grey(np.repeat([self.dark, self.middle, 255], [half - 1, half - 2, 4]))

    def colours(self) -> Pictures:
        """Saturated colours whose luma is just short of a boundary, and just past it."""
        foot = self.backlight.boundaries[1]
        for red, blue in ((255, 0), (0, 255), (0, 0)):
            yield from self._enter(self.dark)
            for luma in (foot - 2, foot + 4):
                yield self.paint.with_luma(luma, red, blue)

    def contrast(self) -> Pictures:
        if self.settings.contrast.strength:
            for low, high in ((0, 100), (90, 160), (150, 255), (0, 255)):
                yield from self.under(self.paint.grey_noise(low, high), self.paint.chart())
            yield from self.under(self.paint.grey([0, 255, 1, 0]), self.paint.chart())

    def after_reset(self) -> Pictures:
        """A holding region keeps the level from reset, and an outer one keeps the flag."""
        for level in [self.backlight.boundaries[0]] * 3 + [self.dark] * (self.lag + 1):
            yield self.paint.grey(level)

    def _enter(self, level: int) -> Pictures:
        if self.backlight.hold == "flag" and level != self.middle:
            yield self.paint.grey(self.middle)
        yield from [self.paint.grey(level)] * self.steps

    def _with_mode(self, level: int) -> Pixels:
        """The other pixels pull the mean away."""
        count = math.ceil(max(0.55, self.backlight.mode_share) * self.paint.count)
        places = self.paint.rng.permutation(self.paint.count)[:count]
        return self.paint.marked(255 * (level < 128), level, places)


class _Color(_Sequences):
    def directed(self) -> Iterable[Callable[[], Pictures]]:
        return self.every_level, self.still_pictures, self.single_pixels

    def every_level(self) -> Pictures:
        """As flat 2×2 blocks, in another order on each channel."""
        colors = np.column_stack([self.paint.rng.permutation(256) for _ in range(3)])
        per_picture = (self.paint.width // 2) * (self.paint.height // 2)
        for start in range(0, 256, per_picture):
            yield self.paint.blocks(np.roll(colors, -start, axis=0), 2)

    def still_pictures(self) -> Pictures:
        """Long enough to hold two cycles of four frames, wherever the design's count starts."""
        yield from [self.paint.blocks(self.paint.chart().reshape(-1, 3), 2)] * 11
        yield from [self.paint.noise()] * 7

    def single_pixels(self) -> Pictures:
        yield from (self.paint.grey(255), self.paint.grey(0), self.paint.grey([0, 255, 255]))
        yield self.paint.chart()


class _Oled(_Sequences):
    def directed(self) -> Iterable[Callable[[], Pictures]]:
        return self.averages, self.single_pixels, self.colours, self.edges

    def averages(self) -> Pictures:
        """Flat pictures, and those whose dark and bright averages differ."""
        flat = (128, 0, 255, 40, 100, 160, 220)
        for levels in (*flat, (64, 192), (0, 255), (10, 130), (120, 250), (30, 30, 30, 200)):
            yield from self.under(self.paint.grey(levels), self._patches())

    def single_pixels(self) -> Pictures:
        """Black and white have no weight in one average each, so one pixel decides that one."""
        for background in (0, 255):
            for place in (0, self.paint.width - 1, self.paint.width, -1):
                cause = self.paint.marked(background, 128, np.array([place]))
                yield from self.under(cause, self._patches())

    def colours(self) -> Pictures:
        for color in ((255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 0, 255)):
            yield from self.under(self.paint.colors(color), self._patches())

    def edges(self) -> Pictures:
        """Detail of every size, near each end of the range and at the picture's borders."""
        paint = self.paint
        for probe in (paint.noise(), paint.noise(64, 192), paint.chart(), paint.grey([20, 235, 9])):
            yield from self.under(paint.grey(128), probe)

    def _patches(self) -> Pixels:
        """Flat areas, which show the range without sharpening."""
        colors = self.paint.noise().reshape(-1, 3)
        colors[:2] = [[0], [255]]
        return self.paint.blocks(colors, 4)
