"""Sequences and builds for the tests of zone dimming."""

from typing import Any

import numpy as np

from cocotbext.tcon.wire.leds import LedWrite
from models.pixels import Integers, Pixels
from models.zones.light import DisplayedPicture, displayed
from scoreboards.chip.algorithms import ShownFrame
from tb.bench import Bench
from tb.builds import SMALL_SIZE, baseline_for, can_run, dimming_zones
from tb.catalog import TestFunction, design_test, small
from tb.needs import EVERY_GREY, Need
from tb.pictures import Size, noise
from tb.sequences.algorithms import Rng
from tcon_spec.design import Design, design_for

MODULES = ["tcon_zone*", "tcon_led_*", "tcon_rom_zone_*", "tcon_rom_led_*"]
SMALL_GRID = {"columns": 5, "rows": 3, "tiles": 3, "rounds": 1}
# Its LEDs are scattered over two chains of two chips.
ZONED = small(
    "zone-dimming",
    (64, 24),
    zones=SMALL_GRID | {"rounds": 3},
    leds={"chains": 2, "channels": tuple(range(191, 0, -13)), "current": 5},
    frame_buffer={"enabled": True},
)


def size_of_most_tiles(build: Design) -> Size:
    """The smallest picture that fills the tiles' RAM: a tile is one clock of one line."""
    zones = build.settings.zones
    return (
        zones.columns * zones.tiles_each_way * build.raster.links,
        zones.rows * zones.tiles_each_way,
    )


def size_of_wide_tiles(build: Design) -> Size:
    return 2 * size_of_most_tiles(build)[0], SMALL_SIZE[1]


def _has_room(build: Design, size: Size = SMALL_SIZE, rounds: int = 2) -> bool:
    baseline = baseline_for(build)
    if baseline is None or "zones" not in build.blocks:
        return False
    return can_run(build, dimming_zones(baseline.settings, size, rounds).settings)


NEEDS: list[Need | str] = ["zones", EVERY_GREY, Need("counters for the solver's time", _has_room)]
EVERY_TILE = Need(
    "counters for a clock and a line to each tile",
    lambda build: _has_room(build, size_of_most_tiles(build), rounds=1),
)
WIDE_TILES = Need(
    "counters for two clocks to each tile",
    lambda build: _has_room(build, size_of_wide_tiles(build), rounds=1),
)


def zone_test(function: TestFunction, *needs: Need | str, **marks: Any) -> TestFunction:
    """On a build of its own, and on any of a user's that has zones."""
    marks |= {"modules": MODULES, "simulators": ["compiled"], "seconds": 900}
    design_test(designs={"zoned": ZONED}, **marks)(function)
    return design_test(needs=[*NEEDS, *needs], **marks)(function)


async def dim(
    bench: Bench,
    size: Size = SMALL_SIZE,
    rounds: int = 1,
    buffered: bool = False,
    lifts: dict[str, int] | None = None,
    **backlight: Any,
) -> None:
    """Turn the zones on, by default with the lowest floor, no stepping and no fast path."""
    plain = {"floor": 1, "step_frames": 1, "psnr": 40.0}
    lifts = lifts or {"rise_threshold": 255}
    if bench.design.settings.frame_buffer.enabled:  # so that no earlier picture is left in it
        await bench.apply(frame_buffer={"enabled": False})
    settings = bench.design.settings.changed(
        backlight=plain | backlight, zones=lifts, frame_buffer={"enabled": buffered}
    )
    await bench.apply(design_for(dimming_zones(settings, size, rounds).settings))
    await bench.await_leds()
    await bench.idle(bench.design.led_update_clocks)


def lamps(size: Size, rng: Rng, count: int = 3) -> Pixels:
    """A few patches of any size and brightness, on a dark background."""
    width, height = size
    picture = noise(size, rng, 0, int(rng.integers(1, 80)))
    for _ in range(count):
        x, y = int(rng.integers(width)), int(rng.integers(height))
        patch = picture[
            y : y + rng.integers(1, height // 2 + 2), x : x + rng.integers(1, width // 3 + 2)
        ]
        top = int(rng.choice([255, int(rng.integers(100, 256))]))
        patch[:] = noise(patch.shape[1::-1], rng, top - int(rng.integers(100)), top)
    return picture


def leds_of(frame: ShownFrame) -> Integers:
    """What the chips latched for this frame."""
    assert frame.leds is not None
    return frame.leds


def sight(picture: Pixels, frame: ShownFrame) -> DisplayedPicture:
    """The picture as a viewer sees it, computed in floating point from the pins alone."""
    return displayed(frame.design.settings, picture, frame.pixels, leds_of(frame))


def is_full(frame: ShownFrame) -> bool:
    return bool(np.all(leds_of(frame) == 65535))


def watch_leds(bench: Bench) -> list[LedWrite]:
    """A list to which each latch is added once it has been checked."""
    writes: list[LedWrite] = []
    bench.checker.on_event.append(
        lambda _, event: writes.append(event) if isinstance(event, LedWrite) else None
    )
    return writes
