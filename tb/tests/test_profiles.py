"""Each profile, built alone, against its model. The scoreboards compare every pin."""

from functools import partial

import numpy as np

from tb.bench import Bench, ShownFrame
from tb.catalog import design_test, small
from tb.pictures import noise, scene
from tb.sequences.algorithms import AT_ONCE, NO_DWELL, UNDIMMED, Rng, shown, size_of
from tb.sequences.any_build import (
    dims,
    fitted,
)
from tb.sequences.zones import SMALL_GRID, is_full
from tcon_spec.design import Design
from tcon_spec.profiles import PROFILES

LINKS = (1, 2, 4)
SIZE = 24, 6
# These builds try the other mappings too, which saves building two more.
MAPPINGS = {"color-correction": "jeida-24", "oled-care": "jeida-18"}


def _built(profile: str, links: int, rng: Rng, buffered: bool = False) -> Design:
    video = {"links": links, "mapping": MAPPINGS.get(profile, "vesa-24")}
    zones = SMALL_GRID if PROFILES[profile].zones.enabled else {}
    return small(profile, SIZE, video=video, frame_buffer={"enabled": buffered}, zones=zones)


def _is_dimmed(frame: ShownFrame) -> bool:
    return frame.code < 255 or (frame.leds is not None and not is_full(frame))


def _builds(in_ci: bool, buffered: bool = False) -> dict[str, partial[Design]]:
    """Every profile at every number of links. CI takes each profile once, with links in turn."""
    return {
        f"{profile}-{links}": partial(_built, profile, links, buffered=buffered)
        for turn, profile in enumerate(PROFILES)
        for links in LINKS
        if (links == LINKS[turn % 3] and profile != "full" and not buffered) == in_ci
        and (links == LINKS[(turn + 1) % 3] or not buffered)
    }


@design_test(designs=_builds(in_ci=True), simulators=["icarus", "verilator"], slow=True)
@design_test(designs=_builds(in_ci=False), simulators=["icarus", "verilator"], suite="nightly")
async def test_matches_its_model(bench: Bench, rng: Rng) -> None:
    size, design = size_of(bench), bench.design
    pictures = [noise(size, rng, 5, 95), noise(size, rng, 60, 200)]
    pictures += [noise(size, rng) for _ in range(design.lag)]
    frames = await shown(bench, pictures)
    dimmed = [_is_dimmed(frame) for frame in frames[: design.lag + 1]]
    assert dimmed == [False] * design.lag + [dims(bench)]
    keeps_pixels = design.blocks <= {"threshold", "gamma_i2c"}
    assert np.array_equal(frames[design.lag].pixels, pictures[design.lag]) == keeps_pixels


@design_test(
    designs=_builds(in_ci=False, buffered=True), simulators=["icarus", "verilator"], suite="nightly"
)
async def test_matches_its_model_when_built_with_a_frame_buffer(bench: Bench, rng: Rng) -> None:
    frames = await shown(bench, [noise(size_of(bench), rng, 5, top) for top in (95, 200, 255)])
    assert _is_dimmed(frames[0]) == (bench.design.settings.backlight.policy != "off")


@design_test(
    modules=["tcon_frame_banks", "tcon_sequencer", "tcon_backlight"], needs=["frame_buffer"]
)
async def test_each_has_lag_0_with_the_frame_buffer(bench: Bench, rng: Rng) -> None:
    size = size_of(bench)
    await bench.apply(frame_buffer={"enabled": True})
    for profile in (each for each in PROFILES.values() if not each.zones.enabled):
        algorithms = {
            name: vars(getattr(profile, name))
            for name in ("backlight", "contrast", "color", "oled")
        }
        backlight = algorithms["backlight"] | AT_ONCE | NO_DWELL
        await bench.apply(fitted(bench, **algorithms | {"backlight": backlight}))
        pictures = [scene(size, rng), noise(size, rng), noise(size, rng, 10, 60)]
        _, bright, dark = await shown(bench, pictures)
        assert (dark.code < bright.code) == dims(bench)
        assert dark.pixels.std() < bright.pixels.std()
        await bench.apply(backlight=UNDIMMED)
        await bench.send(*pictures[:2])
