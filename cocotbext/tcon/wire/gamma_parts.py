"""Register models of the gamma DACs."""

from cocotbext.tcon.wire.events import Latch, Transfer

CHANNELS = 16
_UPDATE = 0x80  # bit 15 of a word, in its high byte
_SET_UP_REFERENCE = 8  # the AD5628's command; bit 0 of its word is on or off


class I2cGammaBuffer:
    """A BUF16821 at each address that acknowledges. A half-written register keeps its value."""

    def __init__(self) -> None:
        self._stored: dict[int, list[int | None]] = {}

    def take(self, time: int, data: bytes) -> Latch | None:
        """`data` is the transfer so far, from its address byte; the last was just accepted."""
        if len(data) < 4 or len(data) % 2 or data[0] & 1:
            return None
        stored = self._stored.setdefault(data[0] >> 1, [None] * CHANNELS)
        channel = data[1] + (len(data) - 4) // 2
        if channel < CHANNELS:
            stored[channel] = (data[-2] & 3) << 8 | data[-1]
        return Latch(time, tuple(stored)) if data[-2] & _UPDATE else None

    def word(self, address: int, channel: int) -> bytes:
        """The read data. A channel that was never written reads 0."""
        stored = self._stored.get(address, [])
        return ((stored[channel] or 0) if channel < len(stored) else 0).to_bytes(2)


class SpiGammaDacs:
    """Two AD5628s, with eight channels each. Codes are the top ten of their twelve bits.

    A DAC's outputs are None while it has no reference: the internal one is off at power-up.
    """

    def __init__(self, external_reference: bool = False) -> None:
        self._is_external, self._has_reference = external_reference, [external_reference] * 2
        self._stored: list[int | None] = [None] * CHANNELS
        self._outputs = list(self._stored)

    def take(self, transfer: Transfer) -> Latch | None:
        if len(transfer.data) < 4:
            return None
        word = int.from_bytes(transfer.data[:4])
        action, channel, first = word >> 24 & 0xF, word >> 20 & 0xF, 8 * transfer.chip
        if action in (0, 2) and channel < 8:
            self._stored[first + channel] = word >> 10 & 0x3FF
        before = self._levels()
        if action == 2:
            self._outputs[first : first + 8] = self._stored[first : first + 8]
        elif action == _SET_UP_REFERENCE:
            self._has_reference[transfer.chip] = self._is_external or bool(word & 1)
        if action != 2 and self._levels() == before:
            return None
        return Latch(transfer.end, self._levels(), complete=transfer.chip == 1)

    def _levels(self) -> tuple[int | None, ...]:
        return tuple(
            code if self._has_reference[channel // 8] else None
            for channel, code in enumerate(self._outputs)
        )
