"""Steps that the tests of the algorithms share."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from models import optics
from models.pixels import Pixels
from scoreboards.chip.algorithms import ShownFrame
from tb.bench import Bench
from tb.pictures import Size, flat

Rng = np.random.Generator

UNDIMMED: dict[str, Any] = {"policy": "off", "compensation": "none", "step_frames": 1}
AT_ONCE: dict[str, Any] = {"step_frames": 1}
# For a test that needs the duty to fall on the next frame. The patents' profiles ship this way.
NO_DWELL: dict[str, Any] = {"dwell_frames": 0}


def size_of(bench: Bench) -> Size:
    return bench.design.raster.width, bench.design.raster.height


def held_at(duty: int) -> dict[str, Any]:
    """Backlight settings whose target is `duty`, whatever the picture."""
    return {"policy": "regions", "hold": "none", "levels": (duty,) * 3, "floor": 1}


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
    """The picture under its own decision."""
    return (await decided(bench, [picture]))[0]


async def after_the_dwell(bench: Bench, picture: Pixels) -> ShownFrame:
    """The picture under its own decision, even if that lowers the duty."""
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
    """The grey that a viewer sees for each output code, at the duty on the pins."""
    return optics.shown_greys(frame.design.settings, frame.code, frame.expected.references)


def shown_psnr(picture: Pixels, frame: ShownFrame) -> float:
    return optics.psnr(picture, frame.pixels, as_seen(frame))
