"""Faults of wiring and syncs that display pipelines have shipped with."""

import numpy as np

from tb.bench import Bench
from tb.catalog import design_test, small
from tb.drivers.lvds import Polarity
from tb.pictures import noise, tiled
from tb.sequences.algorithms import AT_ONCE, Rng, settled, shown, size_of
from tb.sequences.any_build import (
    carried,
    dims,
)
from tb.sequences.wirings import OTHER_LEVELS

_WIRINGS = {
    "jeida-24": small("bypass", video={"mapping": "jeida-24", "links": 4}),
    "rewired": small(
        "bypass", video={"mirror_slots": True, "inverted_lanes": (1, 9), "link_order": (1, 0)}
    ),
}
_SYNCS: list[tuple[Polarity, Polarity]] = [
    *((hs, vs) for hs in (True, False) for vs in (True, False)),
    ("low", "low"),
    ("high", "high"),
]


@design_test(modules=["tcon_top", "tcon_lvds_receiver"])
@design_test(designs=OTHER_LEVELS, simulators=["icarus"], slow=True)
@design_test(designs=_WIRINGS, suite="nightly", simulators=["icarus"])
async def test_a_walking_one_reaches_its_own_pin(bench: Bench, rng: Rng) -> None:
    walk = [[1 << bit >> shift & 255 for shift in (16, 8, 0)] for bit in range(25)]
    ones = carried(bench, tiled(size_of(bench), walk))
    pictures = [ones, 255 - ones]
    await bench.apply(video={"bypass": True})
    for picture, frame in zip(pictures, await shown(bench, pictures), strict=True):
        np.testing.assert_array_equal(frame.pixels, picture)


@design_test(modules=["tcon_framer", "tcon_deskew", "tcon_link_delay", "tcon_pattern", "tcon_top"])
async def test_any_sync_polarity_or_none_gives_the_same_frames(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=AT_ONCE)
    picture = noise(size_of(bench), rng, 0, 120)
    first = await settled(bench, picture)
    assert first.duty is not None and (first.duty < 255) == dims(bench)
    for syncs in _SYNCS:
        bench.source.syncs = syncs
        (frame,) = await shown(bench, [picture])
        np.testing.assert_array_equal(frame.pixels, first.pixels)
        assert frame.duty == first.duty and frame.whole
        status = await bench.read("status")
        at_rest = [int(sync in (False, "high")) for sync in syncs]
        assert [status["hsync_level"], status["vsync_level"]] == at_rest
    assert await bench.errors() == set()


@design_test(modules=["tcon_panel_timing"])
async def test_hs_pulses_on_every_line_of_the_total(bench: Bench, rng: Rng) -> None:
    """Also with the input's syncs tied off, and with no input at all."""
    raster = bench.design.raster
    bench.source.syncs = ("low", "low")
    await bench.send(*(noise(size_of(bench), rng) for _ in range(2)))
    await bench.idle(2 * raster.frame_clocks)
    await bench.flush()
    for frame in range(3):
        start = bench.frames[0].observed.line_starts[0] + frame * raster.frame_clocks
        span = int(start), int(start) + raster.frame_clocks
        pulses = bench.wave("out_hs", *span).rises
        assert len(pulses) == raster.v_total and set(np.diff(pulses)) == {raster.h_total}
        assert len(bench.wave("out_vs", *span).rises) == 1


@design_test(modules=["tcon_deskew", "tcon_word_aligner", "tcon_deserialiser"], seeded=True)
async def test_pictures_pass_at_any_phase_and_skew(bench: Bench, rng: Rng) -> None:
    for phase in range(7):
        bench.set_skew((phase + rng.integers(8, size=bench.build.links)).tolist())
        await bench.idle(64)
        assert await bench.errors() == {"lock"}
        (frame,) = await shown(bench, [noise(size_of(bench), rng)])
        assert frame.whole and await bench.errors() == set()
