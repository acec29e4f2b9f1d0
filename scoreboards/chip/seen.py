"""The picture as seen, from the times at which the pins moved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from models.seen.frame import LitFrame, asked_light
from models.seen.scan import Change
from models.seen.viewer import Viewer
from scoreboards.chip.algorithms import ShownFrame
from tcon_spec.zones.leds import channel_of_each_led
from tcon_spec.zones.spread import FULL_LEVEL


def lit_frame(frame: ShownFrame) -> LitFrame:
    """The pixels, references and backlight at the pins, beside the input."""
    design, starts = frame.design, frame.observed.line_starts
    latched = frame.references and None not in frame.references
    references = cast(tuple[int, ...], frame.references) if latched else None
    lit = replace(LitFrame.of(frame.expected, design), pixels=frame.pixels, references=references)
    if not design.settings.backlight.brightness or not len(starts):
        return lit
    light, asked, clocks = lit.light, asked_light(design), design.raster.frame_clocks
    if frame.leds is not None:
        light = frame.leds / FULL_LEVEL / asked
    elif np.ndim(light) == 0 and frame.duty not in (None, frame.expected.pin_duty):
        light = frame.duty / 255 / asked
    changes = (Change((time - starts[0]) / clocks, new / asked) for time, new in _changes(frame))
    row_times = (starts - starts[0]) / clocks
    return replace(lit, light=light, changes=tuple(changes), row_times=row_times)


def flash_of(frames: Sequence[ShownFrame]) -> float:
    """The worst flash in grey levels, over consecutive complete frames with the same settings."""
    viewer = Viewer(frames[0].design)
    views = (viewer.view(lit_frame(frame)) for frame in frames if frame.expected.source is not None)
    flashes = [view.flash for view in views if view.flash is not None]
    if not flashes:
        raise ValueError("no sub-pixel of these frames was still and unclipped for long enough")
    return max(flashes)


def _changes(frame: ShownFrame) -> Iterator[tuple[int, float | np.ndarray]]:
    """The clock of each change of the backlight, and the new light. A PWM period gives its mean."""
    settings, last = frame.design.settings, None
    if settings.zones.enabled:
        channels = np.reshape(channel_of_each_led(settings), (settings.zones.rows, -1))
        for write in frame.led_writes:
            if write.levels is not None:
                yield write.time, write.levels.take(channels) / FULL_LEVEL
        return
    for period in frame.periods:
        if (light := period.high / period.clocks) != last:
            yield period.start, (last := light)
