"""The SPI master sends the AD5628's frame."""

from typing import Any

import numpy as np
from cocotb.triggers import with_timeout

from tb.block_benches.i2c_bus import Probe, now, wait
from tb.catalog import block_test
from tb.domains import PERIOD_PS, drive, started
from tb.monitors.spi import SpiMonitor
from tcon_spec.design import Design


@block_test("tcon_spi_master", suite="smoke")
async def test_each_word_is_one_frame_to_its_part_at_the_set_rate(
    dut: Any, design: Design, rng: np.random.Generator
) -> None:
    clock = await started(dut, regs_spi_half_period=1)
    pins = [Probe(pin) for pin in (dut.spi_sclk, dut.spi_mosi, dut.spi_cs_n)]
    done, monitor = Probe(dut.link_done), SpiMonitor()
    assert [int(probe.wave.values[0]) for probe in pins] == [0, 0, 0b11]
    longest = (1 << len(dut.regs_spi_half_period)) - 1

    for batch, (half, count) in enumerate(((1, 16), (2, 4), (3, 2), (longest, 1)), 1):
        start, limit = now(), (68 * half + 4) * PERIOD_PS
        drive(dut, regs_spi_half_period=half)
        codes = [1023, 0, *(1 << bit for bit in range(10)), *rng.integers(1024, size=4).tolist()]
        words = [
            (n % 2, int(channel), codes[n]) for n, channel in enumerate(rng.permutation(16)[:count])
        ]
        for update, channel, code in words:
            drive(dut, link_valid=1, link_update=update, link_channel=channel, link_code=code)
            await with_timeout(dut.link_taken.rising_edge, limit, "ps")
            await clock.tick()
        drive(dut, link_valid=0, link_code=0)
        await with_timeout(dut.link_done.rising_edge, limit, "ps")
        await clock.tick()
        await wait(4)

        sclk, mosi, selects = (probe.wave.between(start, now()) for probe in pins)
        frames = monitor.feed(sclk, mosi, selects)
        assert [(frame.chip, int.from_bytes(frame.data), frame.whole) for frame in frames] == [
            (channel // 8, 2 * update << 24 | channel % 8 << 20 | 4 * code << 8, True)
            for update, channel, code in words
        ]
        assert all(frame.shortest["half period"] == half for frame in frames)
        assert set(mosi.edges) <= set(sclk.rises)
        assert len(sclk.rises) == 32 * count and not sclk.at(selects.edges).any()
        # A select is low for 32 bits and half a bit's hold, then high for a bit and a clock.
        assert selects.lengths()[1:-1].tolist() == ([65 * half, 2 * half + 1] * count)[:-1]
        assert done.pulses == batch and done.wave.rises[-1] > frames[-1].end
