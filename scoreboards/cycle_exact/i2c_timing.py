"""The minimum times of the I2C specification, on every transfer."""

from scoreboards.base import Scoreboard
from scoreboards.observed import Transfer

_NAMES = ("period", "tLOW", "tHIGH", "tSU;STA", "tHD;STA", "tSU;STO", "tBUF", "tSU;DAT")
_NANOSECONDS = {
    100: (10_000, 4700, 4000, 4700, 4000, 4000, 4700, 250),
    400: (2500, 1300, 600, 600, 600, 600, 1300, 100),
    1000: (1000, 500, 260, 260, 260, 260, 500, 50),
}


class I2cTiming(Scoreboard):
    name = "i2c timing"

    def check(self, transfer: Transfer, khz: int, clock_hz: float) -> None:
        for name, minimum in zip(_NAMES, _NANOSECONDS[khz], strict=True):
            if name in transfer.shortest:
                took = round(transfer.shortest[name] * 1e9 / clock_hz, 3)
                wanted = f"{minimum} ns or more"
                self.require(took >= minimum, name, wanted, f"{took:g} ns", clock=transfer.start)
