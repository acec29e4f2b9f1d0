"""Sequences and settings for the tests of the algorithms."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from models import optics
from models.pixels import Pixels
from scoreboards.chip.algorithms import ShownFrame
from tb.bench import Bench
from tb.pictures import Size, flat
from tcon_spec.profiles import PROFILES
from tcon_spec.timing import ceil_div

Rng = np.random.Generator

UNDIMMED: dict[str, Any] = {"policy": "off", "compensation": "none", "step_frames": 1}
AT_ONCE: dict[str, Any] = {"step_frames": 1}
# For a test that needs the duty to fall on the next frame. The patents' profiles ship this way.
NO_DWELL: dict[str, Any] = {"dwell_frames": 0}

_PROFILE_OF_POLICY = {
    "off": "bypass",
    "threshold": "data-dimming",
    "regions": "region-dimming",
    "quality": "quality-dimming",
}


def as_shipped(policy: str) -> dict[str, Any]:
    """Backlight settings that select a policy, with the floor and the delay of its own profile."""
    own = PROFILES[_PROFILE_OF_POLICY[policy]].backlight
    return {"policy": policy, "floor": own.floor, "delay_quarters": own.delay_quarters}


def size_of(bench: Bench) -> Size:
    return bench.design.raster.width, bench.design.raster.height


def held_at(duty: int) -> dict[str, Any]:
    """Backlight settings whose target is `duty`, whatever the picture."""
    return as_shipped("regions") | {"hold": "none", "levels": (duty,) * 3, "floor": 1}


async def send_during(bench: Bench, clocks: int, picture: Callable[[], Pixels]) -> None:
    """Keep the video running until the writes of the next `clocks` have taken effect."""
    frames = 1 + ceil_div(clocks + 256, bench.design.raster.frame_clocks)
    await bench.send(*(picture() for _ in range(frames)))


async def shown(bench: Bench, pictures: Sequence[Pixels]) -> list[ShownFrame]:
    """Send the pictures, and return the frame in which each left the pins."""
    late = bench.design.decision_delay - bench.design.lag
    await bench.send(*pictures, *[pictures[-1]] * late)
    await bench.flush()
    return bench.frames[-len(pictures) :]


async def decided(bench: Bench, pictures: Sequence[Pixels]) -> list[ShownFrame]:
    """Send the pictures, and return the frame on which the decision from each took effect."""
    frames = await shown(bench, [*pictures, *[pictures[-1]] * bench.design.lag])
    return frames[-len(pictures) :]


async def duties(bench: Bench, pictures: Sequence[Pixels]) -> list[int | None]:
    """The duty that each picture led to, as measured on the PWM pin."""
    return [frame.duty for frame in await decided(bench, pictures)]


async def settled(bench: Bench, picture: Pixels) -> ShownFrame:
    """Send the picture until the decision made from it is in force, and return that frame."""
    return (await decided(bench, [picture]))[0]


async def after_the_dwell(bench: Bench, picture: Pixels) -> ShownFrame:
    """As `settled`, but first wait out the dwell, so that the duty can fall."""
    await bench.send(*[picture] * bench.design.settings.backlight.dwell_frames)
    return await settled(bench, picture)


async def shown_at(bench: Bench, duty: int, picture: Pixels) -> ShownFrame:
    """The picture under this duty, whatever the policy: it follows black, with `duty` as the floor.

    Only the first call in a test works with the dwell on.
    """
    await bench.apply(backlight={"floor": duty, "levels": (0, 0, 0), "hold": "none"} | AT_ONCE)
    *_, frame = await shown(bench, [*[flat(size_of(bench), 0)] * bench.design.lag, picture])
    assert frame.duty == duty
    return frame


def as_seen(frame: ShownFrame) -> np.ndarray:
    """The grey level that a viewer sees for each output code, at the duty on the pins."""
    return optics.shown_greys(frame.design.settings, frame.code, frame.expected.references)


def shown_psnr(picture: Pixels, frame: ShownFrame) -> float:
    return optics.psnr(picture, frame.pixels, as_seen(frame))
