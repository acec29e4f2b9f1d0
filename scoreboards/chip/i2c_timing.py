"""The minimum times of the I2C specification on every transfer, and the EEPROM's power-up."""

from cocotbext.tcon.wire.i2c import MINIMUM_NS
from scoreboards.base import Scoreboard
from scoreboards.observed import Transfer
from tcon_spec.design import Design

_POWER_UP_US = 100  # tPUP of the AT24CSW04X


class I2cTiming(Scoreboard):
    name = "i2c timing"

    def check(self, transfer: Transfer, khz: int, clock_hz: float) -> None:
        for name, minimum in MINIMUM_NS[khz].items():
            if name in transfer.shortest:
                took = round(transfer.shortest[name] * 1e9 / clock_hz, 3)
                wanted = f"{minimum} ns or more"
                self.require(took >= minimum, name, wanted, f"{took:g} ns", clock=transfer.start)

    def check_power_up(self, transfer: Transfer, released: int, build: Design) -> None:
        """The EEPROM may have been powered just as the reset ended."""
        if transfer.start >= released:
            waited = round((transfer.start - released) * 1e6 / build.raster.clock_hz, 3)
            wanted, seen = f"{_POWER_UP_US} µs or more", f"{waited:g} µs"
            self.require(waited >= _POWER_UP_US, "tPUP", wanted, seen, clock=transfer.start)
