"""Decodes SPI as the AD5628 reads it: MSB first, on the falling clock edge."""

from collections.abc import Iterable

from cocotbext.tcon.wire.events import Transfer

_IDLE = 0b11
_CHIP_OF = {0b10: 0, 0b01: 1}


class SpiDecoder:
    """A transfer lasts while one of two selects is low."""

    def __init__(self) -> None:
        self._sclk, self._mosi, self._selects = 0, 0, _IDLE
        self._start = self._word = self._bits = 0
        self._clock_edge = self._data_edge = 0
        self._shortest: dict[str, int] = {}

    def decode(self, levels: Iterable[tuple[int, int, int, int]]) -> list[Transfer]:
        """Return the transfers completed by these (time, SCLK, MOSI, selects)."""
        transfers = []
        for time, clock, data, selects in levels:
            if data != self._mosi:
                self._mosi, self._data_edge = data, time
            if clock != self._sclk and self._selects != _IDLE:
                self._measure("half period", time - self._clock_edge)
                self._clock_edge = time
                if not clock:
                    self._measure("set-up", time - self._data_edge)
                    self._word, self._bits = self._word << 1 | data, self._bits + 1
            self._sclk = clock
            if selects != self._selects:
                if self._selects != _IDLE:
                    transfers.append(self._transfer(time))
                self._selects, self._start, self._clock_edge = selects, time, time
                self._word, self._bits, self._shortest = 0, 0, {}
        return transfers

    def _measure(self, name: str, took: int) -> None:
        self._shortest[name] = min(took, self._shortest.get(name, took))

    def _transfer(self, end: int) -> Transfer:
        count, spare = divmod(self._bits, 8)
        data, chip = (self._word >> spare).to_bytes(count), _CHIP_OF.get(self._selects, -1)
        return Transfer(self._start, end, chip, data, self._bits == 32, False, self._shortest)
