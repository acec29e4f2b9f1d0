import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from scoreboards.observed import Line
from tb.catalog import small
from tb.drivers.lvds import LvdsSource

RASTER = small("bypass", (8, 2), video={"links": 1}).raster


def source(**video):
    design = small("bypass", (8, 2), video={"links": 1, **video})
    return LvdsSource(design.settings.video, design.raster, np.random.default_rng(0))


def lanes(words):
    """Each lane's bits, in the order sent."""
    return ["".join(f"{int(word) >> 7 * lane & 0x7F:07b}" for word in words) for lane in range(5)]


def one_pixel(sender):
    sender.lines.append(Line(0, 1, np.array([[0xA5, 0x3C, 0xC9]], np.uint8)))
    return lanes(sender.render(0, 1, [])[:, 0])


@pytest.mark.parametrize(
    ("mapping", "expected"),
    [
        ("vesa-24", "0100101 0111110 1000010 0110010 1100011"),
        ("jeida-24", "1101001 1000111 1001100 0010001 1100011"),
        ("jeida-18", "1101001 1000111 1001100 0000000 1100011"),
    ],
)
def test_a_known_pixel_gives_the_published_bits(mapping, expected):
    assert one_pixel(source(mapping=mapping)) == expected.split()
    mirrored = one_pixel(source(mapping=mapping, mirror_slots=True))
    assert mirrored == [lane[::-1] for lane in expected.split()]


@given(st.integers(0, 13), st.lists(st.integers(1, 9), min_size=3, max_size=8))
def test_a_delay_moves_every_lane_by_its_bits_however_the_run_is_cut(delay, blocks):
    plain, delayed = source(), source()
    delayed.delays = [delay]
    for sender in (plain, delayed):
        sender.lines.append(Line(1, 9, np.arange(24, dtype=np.uint8).reshape(8, 3) * 11))
    starts = np.cumsum([0, *blocks]).tolist()
    pieces = [
        delayed.render(start, count, []) for start, count in zip(starts, blocks, strict=False)
    ]
    expected = [
        ("0" * delay + lane)[: len(lane)] for lane in lanes(plain.render(0, starts[-1], [])[:, 0])
    ]
    assert lanes(np.concatenate(pieces)[:, 0]) == expected


@pytest.mark.parametrize("polarity", [True, False, "low", "high"])
def test_the_syncs_follow_the_timing_or_are_tied(polarity):
    sender, clocks = source(), RASTER.frame_clocks
    sender.syncs = polarity, polarity
    third = lanes(sender.render(0, clocks, [])[:, 0])[2]
    pulses = RASTER.timing.v_sync * RASTER.h_total, RASTER.v_total * RASTER.hsync_width
    for slot, pulse in zip((1, 2), pulses, strict=True):
        highs = {True: pulse, False: clocks - pulse, "low": 0, "high": clocks}
        assert third[slot::7].count("1") == highs[polarity]


def test_junk_fills_the_blanking_and_leaves_de_and_the_pixels():
    sender = source()
    sender.junk = True
    assert one_pixel(sender) == one_pixel(source())
    blanking = lanes(sender.render(1, 20, [])[:, 0])
    assert "1" in blanking[0] and "1" not in blanking[2][::7]
