"""Feeds recorded waves to the SPI decoder."""

import numpy as np

from cocotbext.tcon.wire.spi import SpiDecoder
from scoreboards.observed import Transfer, Wave


class SpiMonitor(SpiDecoder):
    def feed(self, sclk: Wave, mosi: Wave, cs_n: Wave) -> list[Transfer]:
        """Takes consecutive spans of the three ports."""
        times = np.unique(np.concatenate((sclk.times, mosi.times, cs_n.times)))
        levels = (wave.at(times).tolist() for wave in (sclk, mosi, cs_n))
        return self.decode(zip(times.tolist(), *levels, strict=True))
