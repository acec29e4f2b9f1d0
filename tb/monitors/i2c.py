"""Feeds recorded waves to the I2C decoder."""

import numpy as np

from cocotbext.tcon.wire.i2c import I2cDecoder
from scoreboards.observed import Transfer, Wave


class I2cMonitor(I2cDecoder):
    def feed(self, scl: Wave, sda: Wave) -> list[Transfer]:
        """Takes consecutive spans of both lines."""
        times = np.union1d(scl.times, sda.times)
        levels = (wave.at(times).tolist() for wave in (scl, sda))
        return self.decode(zip(times.tolist(), *levels, strict=True))
