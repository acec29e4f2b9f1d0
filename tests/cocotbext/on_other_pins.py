"""cocotb tests of the components on the pin layouts of other designs, in other_design/pins.v."""

import pickle

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles

from cocotbext.tcon import LvdsDriver, LvdsMonitor, PwmMonitor, Timing, VideoDriver, VideoMonitor

RNG = np.random.default_rng(2)
FRAME = 160  # clocks


def timing(horizontal=(8, 4, 4, 4), vertical=(4, 1, 1, 2), hs=False, vs=False):
    return Timing(horizontal, vertical, hsync_high=hs, vsync_high=vs)


TIMING = timing()
SHOWN = np.array([[(32 * x, 64 * y, 128) for x in range(8)] for y in range(4)])


def noise(top=256, mode=TIMING):
    return RNG.integers(0, top, (mode.height, mode.width, 3))


async def reach(dut, x=0, y=4):
    """Start the clocks, and return just before the raster's (x, y) is sampled."""
    Clock(dut.clk, 14, "ns", impl="gpi").start()
    Clock(dut.bit_clk, 2, "ns", impl="gpi").start()
    await dut.clk.falling_edge
    while (int(dut.x.value), int(dut.y.value)) != (x, y):
        await dut.clk.falling_edge


@cocotb.test()
async def packed_separate_and_active_low_pins_give_one_picture(dut):
    await reach(dut)
    syncs = {"hs": dut.hs_n, "vs": dut.vs_n}
    monitors = [
        VideoMonitor(dut.clk, dut.de, dut.rgb, TIMING, **syncs),
        VideoMonitor(dut.clk, dut.de, (dut.r, dut.g, dut.b), TIMING),
        VideoMonitor(dut.clk, dut.de_n, dut.rgb, TIMING, de_active="low"),
        VideoMonitor(dut.clk, None, dut.rgb, TIMING, **syncs),
    ]
    six = VideoMonitor(dut.clk, dut.de, dut.rgb666, TIMING, bits=6)
    await ClockCycles(dut.clk, 3 * FRAME)
    for monitor in monitors:
        assert np.array_equal(list(monitor), [SHOWN] * 3)
    assert np.array_equal(six[0].codes, SHOWN >> 2) and np.array_equal(six[0], SHOWN | SHOWN >> 6)


@cocotb.test()
@cocotb.parametrize(
    (
        ("names", "bits", "depths", "first"),
        [
            ("rgb16", None, (5, 6, 5), [0b10100_001111_11001]),
            ("r5 g6 b5", None, (5, 6, 5), [0b10100, 0b001111, 0b11001]),
            ("rgb18", None, (6, 6, 6), [0b101001_001111_110010]),
            ("rgb30", None, (10,) * 3, [0b1010010110_0011110000_1100100111]),
            ("rgb36", 6, (6, 6, 6), [0x3FFFF << 18 | 0b101001_001111_110010]),
            ("r16 g16 b16", None, (8, 8, 8), [0xFFA5, 0xFF3C, 0xFFC9]),
        ],
    )
)
async def each_depth_is_driven_and_read(dut, names, bits, depths, first):
    await reach(dut)
    pins, carried, sent = tuple(dut[name] for name in names.split()), [], noise()
    sent[0, :2] = (0xA5, 0x3C, 0xC9), (255, 255, 255)
    wiring = {"bits": bits, "de_active": "low", "hs": dut.hs_in, "vs": dut.vs_in}
    source = VideoDriver(dut.clk, dut.de_in, pins, TIMING, callback=carried.append, **wiring)
    await dut.clk.falling_edge
    seen = VideoMonitor(dut.clk, dut.de_in, pins, TIMING, **wiring)
    sending = cocotb.start_soon(source.send(sent))
    await dut.de_in.falling_edge
    await dut.clk.falling_edge
    assert [int(pin.value) for pin in pins] == first
    await sending
    codes = noise(1 << np.array(depths))
    await source.send(codes, codes=True)
    assert np.array_equal(list(seen), carried) and (seen[0][0, 1] == 255).all()
    assert (abs(seen[0] - sent) < np.maximum(1, 256 >> np.array(depths))).all()
    assert np.array_equal(pickle.loads(pickle.dumps(seen[1])).codes, codes)
    with pytest.raises(ValueError, match="whole numbers from 0 to"):
        await source.send(codes * 0 + (1 << depths[0]), codes=True)


@cocotb.test()
async def a_driver_with_no_de_keeps_the_frame_rate(dut):
    await reach(dut)
    syncs, sent = {"hs": dut.hs_in, "vs": dut.vs_in}, noise()
    source = VideoDriver(dut.clk, None, dut.rgb30, TIMING, **syncs)
    seen = VideoMonitor(dut.clk, None, dut.rgb30, TIMING, **syncs)
    await source.send(sent)
    await ClockCycles(dut.clk, 30)
    await source.send(sent)
    assert np.array_equal(list(seen), [sent, 0 * sent, sent])


@cocotb.test()
@cocotb.parametrize(
    (
        ("mode", "pins", "words"),
        [
            (timing((8, 6, 2, 4)), {}, "HS is low at pixel 4 of the horizontal front porch"),
            (timing((8, 3, 5, 4)), {}, "HS is high at pixel 0 of the horizontal sync"),
            (timing((8, 4, 3, 5)), {}, "HS is low at pixel 0 of the horizontal back porch"),
            (timing((8, 4, 4, 6)), {}, "a line starts 2 pixels too early"),
            (timing((8, 4, 4, 3)), {}, "a line starts 1 pixels too late"),
            (timing(hs=True), {}, "HS is high at pixel 0 of the horizontal active part"),
            (timing(vertical=(4, 2, 1, 1)), {}, "VS is low at line 1 of the vertical front"),
            (timing(vertical=(4, 0, 1, 3)), {}, "VS is high at line 0 of the vertical sync"),
            (timing(vertical=(4, 1, 2, 1)), {}, "VS is high at line 1 of the vertical sync"),
            (timing(vertical=(4, 1, 1, 1)), {}, "back porch has 2 lines, and the timing has 1"),
            (timing(vertical=(4, 1, 1, 3)), {}, "back porch has 2 lines, and the timing has 3"),
            (TIMING, {"hs": "stuck_high"}, "HS is high"),
            (TIMING, {"vs": "stuck_high"}, "VS is high"),
            (TIMING, {"hs": "hs_in_picture_n"}, "HS is high"),
            (timing(hs=True, vs=True), {"hs": "stuck_low", "vs": "stuck_low"}, "HS is low"),
            (None, {"vs": "stuck_low"}, "VS has no pulse"),
            (TIMING, {"de": None, "vs": "stuck_high"}, "VS has had no pulse"),
            (timing((8, 4, 4, 5)), {"de": None}, "HS is low"),
            (timing(vertical=(4, 1, 1, 3)), {"de": None}, "VS is low"),
        ],
    )
)
async def a_wrong_sync_or_porch_is_named(dut, mode, pins, words):
    await reach(dut)
    errors, names = [], {"de": "de", "hs": "hs_n", "vs": "vs_n"} | pins
    handles = {role: name and dut[name] for role, name in names.items()}
    VideoMonitor(dut.clk, pixels=dut.rgb, timing=mode, on_error=errors.append, **handles)
    await ClockCycles(dut.clk, 3 * FRAME + 1)
    assert words in str(errors[0]) and len(errors) <= 3


@cocotb.test()
async def idle_lines_must_be_allowed(dut):
    await reach(dut)
    errors, pins, syncs = [], (dut.clk, dut.de_in, dut.rgb18), {"hs": dut.hs_in, "vs": dut.vs_in}
    source = VideoDriver(*pins, TIMING, **syncs)
    VideoMonitor(*pins, TIMING, on_error=errors.append, **syncs)
    seen = VideoMonitor(*pins, TIMING, allow_idle=True, **syncs)
    await source.send(noise())
    await ClockCycles(dut.clk, 30)
    await source.send(noise())
    assert len(seen) == 2 and "back porch has 4 lines" in str(errors[0])


@cocotb.test()
@cocotb.parametrize((("x", "y"), [(3, 0), (10, 0), (0, 1), (10, 2), (5, 3), (13, 5), (19, 7)]))
async def a_monitor_may_start_anywhere_and_measure_the_timing(dut, x, y):
    await reach(dut, x, y)
    syncs = {"hs": dut.hs_n, "vs": dut.vs_n}
    given, measured = (VideoMonitor(dut.clk, dut.de, dut.rgb, t, **syncs) for t in (TIMING, None))
    de_only = VideoMonitor(dut.clk, dut.de, dut.rgb)
    await ClockCycles(dut.clk, 4 * FRAME - 20 * y - x)
    assert measured.timing == TIMING and de_only.timing == Timing((8, 0, 0, 12), (4, 0, 0, 4))
    for monitor in (given, measured, de_only):
        assert np.array_equal(list(monitor), [SHOWN] * 3)
        assert [frame.start_ns for frame in monitor] == [frame.start_ns for frame in given]


@cocotb.test()
async def de_that_follows_no_timing_is_an_error(dut):
    await reach(dut)
    errors = []
    VideoMonitor(dut.clk, dut.de_in, dut.rgb, on_error=errors.append)
    for level in "00000" + "1100" * 2 + "00" + "1100":  # half a line of vertical blanking
        dut.de_in.value = level
        await dut.clk.falling_edge
    assert "DE does not follow a timing" in str(errors[0])


@cocotb.test()
async def random_timings_are_measured(dut):
    await reach(dut)
    pins, syncs = (dut.clk, dut.de_in, dut.rgb18), {"hs": dut.hs_in, "vs": dut.vs_in}
    for _ in range(25):
        axes = [RNG.integers((2, 0, 1, 0), (6, 3, 3, 3)).tolist() for _ in "hv"]
        mode = timing(*axes, *(RNG.random(2) < 0.5).tolist())
        source = VideoDriver(*pins, mode, **syncs)
        await dut.clk.falling_edge
        monitors = [VideoMonitor(*pins, each, **syncs) for each in (None, mode)]
        for _ in range(3):
            await source.send(noise(mode=mode))
        assert [(monitor.timing, len(monitor)) for monitor in monitors] == [(mode, 3)] * 2
        for each in (source, *monitors):
            each.kill()


@cocotb.test()
async def lvds_may_have_its_own_clock_pin_a_floating_lane_and_no_timing(dut):
    await reach(dut)
    source, sent = LvdsDriver(dut.sent, dut.bit_clk, TIMING, "jeida-18"), noise(2) * 255
    monitors = [
        LvdsMonitor(dut.three_pairs, dut.bit_clk, TIMING, "jeida-18"),
        LvdsMonitor((dut.data_p, dut.clock_p), dut.bit_clk, TIMING, "jeida-18", syncs=True),
        LvdsMonitor(dut.sent, dut.bit_clk, None, "jeida-18", syncs=True),
    ]
    errors = []
    wrong = timing(vs=True)
    LvdsMonitor(dut.sent, dut.bit_clk, wrong, "jeida-18", syncs=True, on_error=errors.append)
    for _ in range(2):
        await source.send(sent)
    for monitor in monitors:
        assert np.array_equal(list(monitor), [sent] * 2) and monitor.timing == TIMING
    assert "VS is high" in str(errors[0])


@cocotb.test()
@cocotb.parametrize(names=["data3 clock", "data8 clock", "data8 clocks"])
async def lvds_is_driven_on_separate_pins(dut, names):
    await reach(dut)
    data, clock = (dut[name] for name in names.split())
    mapping, sent = "jeida-18" if len(data) == 3 else "vesa-24", noise(2) * 255
    bits = tuple(data[n] for n in range(len(data)))
    seen = LvdsMonitor((bits, clock), dut.bit_clk, TIMING, mapping)
    await LvdsDriver((data, clock), dut.bit_clk, TIMING, mapping).send(sent)
    assert np.array_equal(list(seen), [sent]) and seen.links == len(data) // 3


@cocotb.test()
@cocotb.parametrize(
    (
        ("lanes", "pattern", "words"),
        [
            ("sent", "3:4", "does not lock: it does not have 1100011"),
            ("no_clock", "4:3", "does not lock: it has an X or Z"),
            ("one_dead_link", "4:3", "link 1 has never locked"),
        ],
    )
)
async def a_link_that_never_locks_is_an_error(dut, lanes, pattern, words):
    await reach(dut)
    errors, width = [], 8 * len(dut[lanes]) // 5
    mode = timing((width, width // 2, width // 2, width // 2))
    LvdsMonitor(dut[lanes], dut.bit_clk, mode, on_error=errors.append)
    source = LvdsDriver(dut.sent, dut.bit_clk, TIMING, clock_pattern=pattern)
    for _ in range(3):
        await source.send(noise())
    assert words in str(errors[0])


@cocotb.test()
async def pwm_may_be_one_bit_of_a_port(dut):
    await reach(dut, x=10)
    monitors = PwmMonitor(dut.port[0]), PwmMonitor(dut.port[0], period_ns=280)
    await ClockCycles(dut.clk, 100)
    assert [[period.duty for period in monitor] for monitor in monitors] == [[0.25] * 4] * 2


@cocotb.test()
async def bad_layouts_are_named(dut):
    for make, words in (
        (lambda: VideoMonitor(dut.clk, dut.de, (dut.r, dut.g), TIMING), "or three"),
        (lambda: VideoMonitor(dut.clk, dut.de, (dut.r, dut.g, dut.b16), TIMING), "differ"),
        (lambda: VideoMonitor(dut.clk, dut.de, dut.rgb18, TIMING, bits=18), "of one colour"),
        (lambda: VideoMonitor(dut.clk, dut.de, dut.rgb, TIMING, bits=6), "18 bits for each"),
        (lambda: VideoMonitor(dut.clk, None, dut.rgb, TIMING, hs=dut.hs_n), "both hs and vs"),
        (lambda: VideoMonitor(dut.clk, None, dut.rgb, hs=dut.hs_n, vs=dut.vs_n), "give one"),
        (lambda: VideoMonitor(dut.clk, dut.de, dut.rgb, TIMING, de_active=0), "de_active"),
        (lambda: LvdsMonitor((dut.data3, dut.clock), dut.bit_clk, TIMING), "needs 4 data bits"),
        (lambda: LvdsMonitor((dut.clock,) * 5, dut.bit_clk, TIMING), "a pair"),
    ):
        with pytest.raises(ValueError, match=words):
            make()
