"""cocotb tests of the video and PWM components, on pins.v."""

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, ReadWrite, Timer

from cocotbext.tcon import (
    LvdsDriver,
    LvdsMonitor,
    ProtocolError,
    PwmMonitor,
    Timing,
    VideoDriver,
    VideoMonitor,
)

TIMING = Timing(horizontal=(8, 4, 4, 4), vertical=(3, 1, 1, 1))
RNG = np.random.default_rng(1)


def picture(timing=TIMING):
    return RNG.integers(0, 256, (timing.height, timing.width, 3), np.uint8)


def start(dut):
    Clock(dut.clk, 10, "ns", impl="gpi").start(start_high=False)


async def samples(dut, pin, count):
    found = []
    for _ in range(count):
        await dut.clk.rising_edge
        found.append(int(pin.value))
    return found


@cocotb.test()
async def pins_may_be_undriven_at_first(dut):
    start(dut)
    frames, periods, sent = [], [], picture()
    VideoMonitor(dut.clk, dut.de, dut.pixels1, TIMING, callback=frames.append)
    LvdsMonitor(dut.lanes1, dut.clk, TIMING, callback=frames.append)
    PwmMonitor(dut.pwm, callback=periods.append, period_ns=10)
    await ClockCycles(dut.clk, 30)
    await VideoDriver(dut.clk, dut.de, dut.pixels1, TIMING).send(sent)
    await LvdsDriver(dut.lanes1, dut.clk, TIMING).send(sent)
    assert np.array_equal(frames, [sent, sent]) and not periods
    assert frames[0].dtype == np.uint8 and frames[0].max() in {int(sent.max())}


@cocotb.test()
@cocotb.parametrize(links=[1, 2, 4], mapping=["vesa-24", "jeida-24", "jeida-18"])
async def lvds_pictures_come_back(dut, links, mapping):
    start(dut)
    timing, lanes = Timing((7, 4, 4, 5), (2, 0, 1, 0)), dut[f"lanes{links}"]
    wiring = {"link_order": np.roll(range(links), 1).tolist(), "inverted_lanes": [1, 5 * links - 1]}
    frames, carried, sent = [], [], [picture(timing), picture(timing)]
    source = LvdsDriver(lanes, dut.clk, timing, mapping, callback=carried.append, **wiring)
    LvdsMonitor(lanes, dut.clk, timing, mapping, callback=frames.append, **wiring)
    for each in sent:
        await source.send(each)
    wanted = np.array(sent) & 0xFC | np.array(sent) >> 6 if mapping == "jeida-18" else sent
    assert np.array_equal(frames, wanted) and np.array_equal(carried, wanted)
    assert frames[1].start_ns - frames[0].start_ns == 3 * 20 // links * 70


@cocotb.test()
async def the_lanes_carry_the_published_bits_and_the_clock_runs_on(dut):
    start(dut)
    source = LvdsDriver(dut.lanes2, dut.clk, Timing((2, 2, 2, 2), (1, 1, 1, 1)), "jeida-24")
    source.append(np.array([[[0xA5, 0x3C, 0xC9], [0, 0, 0]]]))
    bits = (await samples(dut, dut.lanes2, 1 + 7 * 40))[1:]
    lanes = ["".join(str(each >> lane & 1) for each in bits) for lane in range(10)]
    assert lanes[4] == lanes[9] == "1100011" * 40
    at = 7 * lanes[2][::7].index("1")
    published = "1101001 1000111 1001100 0010001 1100011 0000000 0000000 1000000 0000000 1100011"
    assert [lane[at : at + 7] for lane in lanes] == published.split()


@cocotb.test()
async def the_clock_may_be_3_to_4_and_de_active_low(dut):
    start(dut)
    timing, levels = (
        Timing((1, 1, 1, 1), (1, 1, 1, 1)),
        {"clock_pattern": "3:4", "de_active": "low"},
    )
    sent = picture(timing)
    monitor = LvdsMonitor(dut.lanes1, dut.clk, timing, **levels)
    other_clock = LvdsMonitor(dut.lanes1, dut.clk, timing, de_active="low")
    LvdsDriver(dut.lanes1, dut.clk, timing, **levels).append(sent)
    bits = (await samples(dut, dut.lanes1, 1 + 7 * 40))[1:]
    assert "".join(str(each >> 4) for each in bits) == "1100001" * 40
    assert [each >> 2 & 1 for each in bits[::7]].count(0) == 1
    assert len(monitor) == 1 and np.array_equal(monitor[0], sent) and not len(other_clock)
    for wrong in ({"clock_pattern": "4/3"}, {"de_active": 0}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            LvdsDriver(dut.lanes1, dut.clk, timing, **wrong)


@cocotb.test()
async def links_may_be_skewed_but_may_not_lose_their_clock(dut):
    start(dut)
    errors, sent = [], picture()
    source = LvdsDriver(dut.lanes2, dut.clk, TIMING)
    monitor = LvdsMonitor(dut.skewed, dut.clk, TIMING, on_error=errors.append)
    await source.send(sent)
    source.append(sent)
    await ClockCycles(dut.clk, 90)
    source.kill()
    await ClockCycles(dut.clk, 40)
    assert len(monitor) == 1 and np.array_equal(monitor[0], sent)
    assert "link 0 does not have 1100011" in str(errors[0])


@cocotb.test()
@cocotb.parametrize(links=[1, 2, 4])
async def parallel_pictures_come_back_however_late(dut, links):
    start(dut)
    pixels, frames, sent = dut[f"pixels{links}"], [], picture()
    source = VideoDriver(dut.clk, dut.de, pixels, TIMING)
    VideoMonitor(dut.clk, dut.de, pixels, TIMING, callback=frames.append)
    await source.send(sent)
    await ClockCycles(dut.clk, 33)
    sending = cocotb.start_soon(source.send(sent.tolist()))
    await dut.de.rising_edge
    await dut.clk.falling_edge
    assert int(pixels.value) & 0xFFFFFF == int.from_bytes(sent[0, 0].tobytes())
    await sending
    assert np.array_equal(frames, [sent, sent])


@cocotb.test()
async def the_syncs_follow_the_timing(dut):
    start(dut)
    timing = Timing((2, 1, 2, 1), (1, 1, 1, 1), hsync_high=False)
    VideoDriver(dut.clk, dut.de, dut.pixels1, timing, hs=dut.hs, vs=dut.vs).append(picture(timing))
    tasks = [cocotb.start_soon(samples(dut, pin, 70)) for pin in (dut.de, dut.hs, dut.vs)]
    de, hs, vs = ["".join(map(str, await task)) for task in tasks]
    first = de.index("1")
    assert de[first:].startswith("11" + "0" * 34) and hs[first:].startswith("111001" * 6)
    assert vs[first - 15 :].startswith("111111" + "0" * 18 + "111111" + "0" * 21)


@cocotb.test()
@cocotb.parametrize(
    (
        ("size", "words"),
        [
            ((7, 3), "line 0 has 7 pixels"),
            ((9, 3), "line 0 is longer"),
            ((8, 2), "has 2 lines"),
            ((8, 4), "more than the timing's 3 lines"),
        ],
    )
)
async def a_frame_of_the_wrong_size_is_named_and_the_next_is_seen(dut, size, words):
    start(dut)
    errors, frames, sent = [], [], picture()
    wrong = Timing((size[0], 4, 4, 4), (size[1], 1, 1, 1))
    source = VideoDriver(dut.clk, dut.de, dut.pixels1, wrong)
    VideoMonitor(dut.clk, dut.de, dut.pixels1, TIMING, frames.append, on_error=errors.append)
    await source.send(picture(wrong))
    source.kill()
    await VideoDriver(dut.clk, dut.de, dut.pixels1, TIMING).send(sent)
    assert len(errors) == 1 and words in str(errors[0])
    assert len(frames) == 1 + (size == (8, 4)) and np.array_equal(frames[-1], sent)


@cocotb.xfail(raises=ProtocolError)
@cocotb.test()
async def an_unknown_pixel_fails_the_test(dut):
    start(dut)
    dut.de.value, dut.pixels1.value = 1, "X" + "0" * 23
    VideoMonitor(dut.clk, dut.de, dut.pixels1, TIMING)
    await ClockCycles(dut.clk, 3)


async def play(pin, *steps):
    for level, ns in steps:
        pin.value = level
        await Timer(ns, "ns")


@cocotb.test()
async def pwm_is_measured_between_rising_edges(dut):
    await play(dut.pwm, (0, 5))
    plain, inverted = PwmMonitor(dut.pwm), PwmMonitor(dut.pwm, active_low=True)
    await play(dut.pwm, (0, 500), (1, 30), (0, 35))
    dut.pwm.value = 1  # a glitch
    await ReadWrite()
    await play(dut.pwm, (0, 35), (1, 0.5), (0, 999.5), (1, 1))
    assert [(each.period_ns, each.high_ns) for each in plain] == [(100, 30), (1000, 0.5)]
    assert [(each.period_ns, each.high_ns) for each in inverted] == [(70.5, 70)]


@cocotb.test()
async def a_held_pwm_is_reported_if_the_period_is_known(dut):
    await play(dut.pwm, (1, 5))
    monitor = PwmMonitor(dut.pwm, period_ns=100)
    quarter = (1, 25), (0, 75)
    await play(dut.pwm, (1, 300), *quarter * 3, (0, 200), *quarter, (1, 190), (0, 5), (1, 201))
    assert [round(each.duty, 2) for each in monitor] == [1, 1, 1, 0.25, 0, 0, 0.25, 0.97, 1, 1]


@cocotb.test()
async def bad_arguments_are_named(dut):
    source = LvdsDriver(dut.lanes1, dut.clk, TIMING)
    for bad, words in (
        (np.zeros((8, 3, 3), np.uint8), r"needs \(3, 8, 3\)"),
        (np.zeros((3, 8, 3)), "float64"),
        (np.full((3, 8, 3), 256), "0 to 255"),
    ):
        with pytest.raises(ValueError, match=words):
            await source.send(bad)
    for make, words in (
        (lambda: LvdsDriver(dut.pixels1, dut.clk, TIMING), "5 bits for each.*pixels1 has 24"),
        (lambda: LvdsDriver(dut.lanes1, dut.clk, TIMING, "jeida"), "not one of vesa-24"),
        (lambda: LvdsDriver(dut.lanes2, dut.clk, TIMING, link_order=[0, 0]), "link_order"),
        (lambda: LvdsMonitor(dut.lanes1, dut.lanes1, TIMING), "bit_clk must be one bit"),
        (lambda: VideoMonitor(dut.clk, dut.de, dut.lanes4, TIMING), "24 bits for each"),
        (lambda: VideoMonitor(dut.clk, dut.de, dut.pixels1, (8, 3)), "Timing"),
        (lambda: VideoDriver(dut.clk, dut.de, dut.pixels4, Timing((6, 1, 0, 0), (1,) * 4)), "no"),
        (lambda: PwmMonitor("pwm"), "such as dut.pwm"),
        (lambda: PwmMonitor(dut.pwm, callback=[]), "a list's append"),
        (lambda: Timing((8, 4, 4), (1,) * 4), "four whole numbers"),
        (lambda: Timing((8, 4, 4, 4), (3, 0, 0, 0)), "some blanking"),
    ):
        with pytest.raises((ValueError, TypeError), match=words):
            make()
