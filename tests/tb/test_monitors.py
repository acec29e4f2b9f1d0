from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cocotbext.tcon.wire.gamma_parts import I2cGammaBuffer
from scoreboards.chip.i2c_timing import I2cTiming
from scoreboards.observed import Wave
from tb.harness.hex_files import to_hex, trace_from_hex
from tb.harness.layout import REPLY_COLUMN, UNKNOWN_BIT, pin_at
from tb.monitors.i2c import I2cMonitor
from tb.monitors.pixels import PixelMonitor

# In clocks of 100 ns: each is the least that 400 kHz allows.
LEAST = {"tLOW": 13, "tHIGH": 6, "tHD;STA": 6, "tSU;STO": 6, "tBUF": 13, "tSU;DAT": 1}


def i2c(messages, times=LEAST, acknowledged=True):
    """SCL and SDA, with a sample a clock. Only one bit has the least low and high time."""
    steps = [(1, 1, 20)]
    for message in messages:
        steps.append((1, 0, times["tHD;STA"]))
        bits = "".join(f"{byte:08b}{int(not acknowledged)}" for byte in message)
        for index, bit in enumerate(map(int, bits + "0")):
            low = times["tLOW"] if index == 2 else 25
            high = times["tSU;STO"] if index == len(bits) else times["tHIGH"] if index == 5 else 25
            held = steps[-1][1]
            steps += [(0, held, low - times["tSU;DAT"]), (0, bit, times["tSU;DAT"]), (1, bit, high)]
        steps.append((1, 1, times["tBUF"]))
    scl, sda, clocks = zip(*steps, strict=True)
    return np.repeat(scl, clocks), np.repeat(sda, clocks)


def decoded(scl, sda, cuts=(), on_byte=None):
    monitor, edges = I2cMonitor(on_byte), sorted({0, len(scl), *(cut % len(scl) for cut in cuts)})
    return [
        transfer
        for start, end in pairwise(edges)
        for transfer in monitor.feed(Wave.of(scl[start:end], start), Wave.of(sda[start:end], start))
    ]


@given(
    st.lists(st.binary(max_size=4).map(b"\xe8".__add__), min_size=1, max_size=3),
    st.lists(st.integers(0), max_size=5),
)
def test_i2c_bytes_come_back_however_the_run_is_cut(messages, cuts):
    transfers = decoded(*i2c(messages), cuts)
    assert [(t.data, t.chip, t.whole) for t in transfers] == [(m, 0x74, True) for m in messages]


def test_a_byte_with_no_acknowledge_is_refused():
    (transfer,) = decoded(*i2c([b"\xe8"], acknowledged=False))
    assert transfer.refused and not transfer.whole


@pytest.mark.parametrize("short", [None, *LEAST])
def test_each_timing_minimum_fails_one_clock_below_it(short):
    scoreboard = I2cTiming()
    times = {name: clocks - (name == short) for name, clocks in LEAST.items()}
    for transfer in decoded(*i2c([b"\xe8\x55"] * 2, times)):
        scoreboard.check(transfer, 400, 10e6)
    assert {mismatch.what for mismatch in scoreboard.mismatches} == {short} - {None}


def test_the_gamma_buffer_moves_only_after_a_whole_word_with_bit_15():
    part, latches = I2cGammaBuffer(), []
    messages = [b"\xe8\x00\x01\x11\x02\x22", b"\xe8\x01\x83", b"\xe8\x02\x83\x33"]
    decoded(*i2c(messages), on_byte=lambda *byte: latches.append(part.take(*byte)))
    (latch,) = filter(None, latches)
    assert latch.codes == (0x111, 0x222, 0x333, *[None] * 13)


@given(st.integers(1, 19))
def test_lines_come_back_however_the_run_is_cut(cut):
    de = np.array([0, 1, 1, 1, 0] * 4)
    words = (de * (0x010203 + np.arange(20))).astype(np.uint32)[:, None]
    monitor = PixelMonitor()
    fed = [monitor.feed(Wave.of(de[a:b], a), words[a:b]) for a, b in ((0, cut), (cut, 20))]
    lines = [line for found, _ in fed for line in found]
    assert [stray for _, stray in fed] == [None, None]
    assert [(line.start, line.end) for line in lines] == [(1, 4), (6, 9), (11, 14), (16, 19)]
    assert lines[1].pixels.tolist() == [[1, 2, 9], [1, 2, 10], [1, 2, 11]]


def test_a_trace_file_reads_back_and_an_x_names_its_pin():
    trace = np.arange(8, dtype=np.uint32).reshape(2, 4)
    read = trace_from_hex(to_hex(trace) + "0" * 114 + "x" + "1" * 13 + "\n", words=4)
    assert read[:2].tolist() == trace.tolist()
    assert read[2, 1] >> UNKNOWN_BIT - 32 and pin_at(read[2, REPLY_COLUMN]) == "pwm"
