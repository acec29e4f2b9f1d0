"""Decodes an I2C bus, and measures its timing."""

from collections.abc import Callable, Iterable

from cocotbext.tcon.wire.events import Transfer

_TIMES = ("period", "tLOW", "tHIGH", "tSU;STA", "tHD;STA", "tSU;STO", "tBUF", "tSU;DAT")
# The minimums of the I2C specification, by the bus's rate in kHz.
MINIMUM_NS = {
    khz: dict(zip(_TIMES, times, strict=True))
    for khz, times in {
        100: (10_000, 4700, 4000, 4700, 4000, 4000, 4700, 250),
        400: (2500, 1300, 600, 600, 600, 600, 1300, 100),
        1000: (1000, 500, 260, 260, 260, 260, 500, 50),
    }.items()
}


class I2cDecoder:
    """A repeated START ends one transfer and begins the next.

    `on_byte` gets the time and the transfer so far, for each byte that a device acknowledges.
    """

    def __init__(self, on_byte: Callable[[int, bytes], object] | None = None) -> None:
        self._on_byte = on_byte
        self._scl = self._sda = 1
        self._since: dict[str, int] = {}  # the last of each kind of edge
        self._shortest: dict[str, int] = {}
        self._start: int | None = None
        self._data = bytearray()
        self._byte = self._bits = 0
        self._refused = False

    @property
    def so_far(self) -> tuple[bytes, int, int] | None:
        """The current transfer's complete bytes, and the value and count of the bits after them."""
        if self._start is None or self._refused:
            return None
        return bytes(self._data), self._byte, self._bits

    def decode(self, levels: Iterable[tuple[int, int, int]]) -> list[Transfer]:
        """Return the transfers completed by these (time, SCL, SDA). State persists across calls."""
        transfers = []
        for time, clock, data in levels:
            # Simultaneous edges are ordered so that they measure as zero set-up or hold time.
            if clock < self._scl:
                self._fall(time)
            if data != self._sda:
                self._sda = data
                if clock and self._scl:
                    transfers += self._condition(time)
                else:
                    self._since["data"] = time
            if clock > self._scl:
                self._rise(time)
            self._scl = clock
        return transfers

    def _measure(self, name: str, edge: str, time: int) -> None:
        if edge in self._since:
            took = time - self._since[edge]
            if took < self._shortest.get(name, took + 1):
                self._shortest[name] = took

    def _fall(self, time: int) -> None:
        self._measure("tHIGH", "rise", time)
        self._measure("tHD;STA", "start", time)
        self._measure("period", "fall", time)
        self._since["fall"] = time

    def _rise(self, time: int) -> None:
        self._measure("tLOW", "fall", time)
        self._measure("tSU;DAT", "data", time)
        self._since["rise"] = time
        if self._start is None or self._refused:
            return
        if self._bits < 8:
            self._byte, self._bits = self._byte << 1 | self._sda, self._bits + 1
            return
        is_read = bool(self._data) and self._data[0] & 1
        self._data.append(self._byte)
        self._byte = self._bits = 0
        self._refused = bool(self._sda and not is_read)
        if self._on_byte and not self._sda:
            self._on_byte(time, bytes(self._data))

    def _condition(self, time: int) -> list[Transfer]:
        """SDA changed while SCL was high: a STOP if it rose, else a START."""
        ended = []
        if self._sda:
            self._measure("tSU;STO", "rise", time)
        if self._start is not None:
            # The clock that leads up to a STOP or a repeated START looks like a byte's first bit.
            whole = bool(self._data) and self._bits <= 1 and not self._refused
            chip = self._data[0] >> 1 if self._data else -1
            data = bytes(self._data)
            ended = [Transfer(self._start, time, chip, data, whole, self._refused, self._shortest)]
        self._shortest, self._data = {}, bytearray()
        self._byte = self._bits = 0
        self._refused = False
        self._start = None if self._sda else time
        if not self._sda:
            self._measure("tSU;STA", "rise", time)
            self._measure("tBUF", "stop", time)
        self._since["stop" if self._sda else "start"] = time
        return ended
