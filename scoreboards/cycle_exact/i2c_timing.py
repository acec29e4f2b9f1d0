"""The minimum times of the I2C specification, on every transfer."""

from cocotbext.tcon.wire.i2c import MINIMUM_NS
from scoreboards.base import Scoreboard
from scoreboards.observed import Transfer


class I2cTiming(Scoreboard):
    name = "i2c timing"

    def check(self, transfer: Transfer, khz: int, clock_hz: float) -> None:
        for name, minimum in MINIMUM_NS[khz].items():
            if name in transfer.shortest:
                took = round(transfer.shortest[name] * 1e9 / clock_hz, 3)
                wanted = f"{minimum} ns or more"
                self.require(took >= minimum, name, wanted, f"{took:g} ns", clock=transfer.start)
