"""Every byte on the gamma bus: the right ones, only when needed, and never bit 14."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from models.gamma_references import references
from scoreboards.base import Scoreboard
from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.i2c_timing import I2cTiming
from scoreboards.chip.recording import PinLog
from scoreboards.observed import Transfer
from tcon_spec.design import Design

_UPDATE, _NON_VOLATILE = 0x8000, 0x4000
_SPI_UPDATE = b"\x02"
SPI_REFERENCE_ON = bytes.fromhex("08000001")  # the AD5628's command 8, with bit 0 set


def i2c_messages(address: int, codes: tuple[int, ...]) -> list[bytes]:
    """The store of all sixteen channels, and the word that makes them live."""
    store = bytes([address << 1, 0]) + b"".join(code.to_bytes(2) for code in codes)
    return [store, bytes([address << 1, 15]) + (codes[15] | _UPDATE).to_bytes(2)]


def spi_messages(codes: tuple[int, ...]) -> list[tuple[int, bytes]]:
    """Each chip select and word: sixteen that store, and an update for each part."""
    words = [(0, channel) for channel in range(16)] + [(2, 7), (2, 15)]
    return [
        (channel // 8, (action << 24 | channel % 8 << 20 | codes[channel] << 10).to_bytes(4))
        for action, channel in words
    ]


def bus_was_used(pins: PinLog, start: int, end: int) -> bool:
    """Whether either gamma bus was anything but idle in the span."""
    levels = (("gamma_scl", 0), ("gamma_sda", 0), ("spi_cs_n", 0b01), ("spi_cs_n", 0b10))
    return any(pins.was(pin, level, start, end) for pin, level in levels)


class _Expected(NamedTuple):
    since: int
    design: Design
    duties: frozenset[int]


class GammaBus(Scoreboard):
    name = "gamma bus"

    def __init__(self, pins: PinLog, errors: ErrorFlags, timing: I2cTiming) -> None:
        super().__init__()
        self._pins, self._errors, self._timing = pins, errors, timing
        self._needs: deque[_Expected] = deque()
        self._released = self.powered_at = 0
        self._has_reference: set[int] = set()  # the SPI parts, since reset

    def reset(self, released: int, build: Design) -> None:
        self._needs.clear()
        self._has_reference.clear()
        self._released = released
        self.powered_at = released + _power_up_clocks(build)

    def commit(self, time: int, design: Design) -> None:
        if time < self.powered_at:
            self.powered_at = max(time, self._released + _power_up_clocks(design))

    def allow(self, since: int, design: Design, duties: Iterable[int]) -> None:
        """From now on the bus may carry the references of these duties, and nothing else."""
        self._needs.append(_Expected(since, design, frozenset(duties)))

    def forget(self, before: int) -> None:
        while len(self._needs) > 2 and self._needs[2].since < before:
            self._needs.popleft()

    def check_i2c(self, transfer: Transfer) -> None:
        start, end, data = transfer.start, transfer.end, transfer.data
        taken = data[: len(data) - transfer.refused]
        for high in taken[2 : len(taken) // 2 * 2 : 2]:
            self.require(not high << 8 & _NON_VOLATILE, "bit 14 of a word", 0, 1, clock=start)
        if not (needs := self._needs_of(transfer)):
            return
        if self._pins.was("gamma_jam", 1, start - self._bit_clocks(needs), end + 1):
            self.performs("gamma_transfer", bus_fault=True)
            return
        if transfer.refused:
            self._errors.must("gamma_nack", start, end + 4)
        design = needs[0].design
        if self._spans_commit(transfer, design):
            return
        self._timing.check(transfer, design.settings.gamma.i2c_khz, design.raster.clock_hz)
        wanted = [
            message
            for need in needs
            for duty in sorted(need.duties)
            if need.design.settings.gamma.bus == "i2c"
            for message in i2c_messages(
                need.design.settings.gamma.address, references(need.design.settings, duty)
            )
        ]
        # Only a fault cuts a store short. An update that runs out of time is given up.
        may_stop = self._pins.was("gamma_fault", 1, start, end) or data[1:2] != b"\0"
        right = any(m.startswith(data) for m in wanted) if may_stop else data in wanted
        self.performs("gamma_transfer", cut_short=data not in wanted)
        nearest = max(wanted, key=lambda m: sum(map(int.__eq__, m, data)), default=b"")
        self._judge(transfer, right and (may_stop or transfer.whole), nearest)

    def check_spi(self, transfer: Transfer) -> None:
        if transfer.data == SPI_REFERENCE_ON and transfer.start >= self._released:
            self._has_reference.add(transfer.chip)
        needs = self._needs_of(transfer)
        if not needs or self._spans_commit(transfer, needs[0].design):
            return
        self.performs("gamma_transfer")
        design = needs[0].design
        wanted = [
            message
            for need in needs
            for duty in sorted(need.duties)
            if need.design.settings.gamma.bus == "spi"
            for message in spi_messages(references(need.design.settings, duty))
        ]
        internal = [_uses_internal_reference(need.design) for need in needs]
        wanted += [(transfer.chip, SPI_REFERENCE_ON)] * any(internal)
        if all(internal) and transfer.data[:1] == _SPI_UPDATE:
            is_on = transfer.chip in self._has_reference
            self.require(is_on, "the internal reference", "on", "off", clock=transfer.start)
        alike = [w for chip, w in wanted if chip == transfer.chip and w[:1] == transfer.data[:1]]
        word = int.from_bytes(transfer.data)
        nearest = min(alike, key=lambda w: int.from_bytes(w) ^ word, default=b"")
        self._judge(transfer, transfer.whole and nearest == transfer.data, nearest)
        half = design.raster.clock_hz / (2000 * design.settings.gamma.spi_khz) - 1e-6
        for name, clocks in transfer.shortest.items():
            wanted_clocks = f"{half:.2f} or more"
            self.require(clocks >= half, f"SPI {name}", wanted_clocks, clocks, clock=transfer.start)

    def _judge(self, transfer: Transfer, right: bool, nearest: bytes) -> None:
        self.comparisons += max(0, len(transfer.data) - 1)
        self.compared.bus_bytes += len(transfer.data)
        seen = transfer.data.hex(" ") + ("" if transfer.whole else ", cut short")
        self.require(right, "bytes", nearest.hex(" ") or "none", seen, clock=transfer.start)
        early = self.powered_at - transfer.start
        self.require(
            early <= 0, "a write", "after power-up", f"{early} clocks early", None, transfer.start
        )

    def _needs_of(self, transfer: Transfer) -> list[_Expected]:
        """What was expected at its start, and when any store then under way began."""
        span = transfer.start, transfer.end + 1
        is_clamped = self._pins.was("panel_power", 0, *span)  # which holds the selects low
        was_reset = transfer.start < self._released or self._pins.was("rst_n", 0, *span)
        if was_reset or is_clamped:
            self.performs("gamma_transfer", reset=was_reset, power_off=is_clamped)
            return []
        needs = []
        for need in reversed(self._needs):
            if need.since <= transfer.start:
                needs.append(need)
                if transfer.start - need.since > need.design.gamma_store_clocks:
                    break
        return needs

    def _spans_commit(self, transfer: Transfer, design: Design) -> bool:
        """The table, the rate or the address may change under a slow store. It is then redone."""
        start = transfer.start - design.gamma_store_clocks * (design.settings.gamma.bus == "spi")
        taken = self._pins.wave("commit_pending", start, transfer.end).falls
        spans = len(taken) > 0 and design.gamma_is_slow
        return spans and not self.performs("gamma_transfer", commit=True)

    @staticmethod
    def _bit_clocks(needs: list[_Expected]) -> int:
        return 2 * sum(needs[0].design.i2c_phases)


def _uses_internal_reference(design: Design) -> bool:
    return (design.settings.gamma.bus, design.settings.gamma.spi_reference) == ("spi", "internal")


def _power_up_clocks(design: Design) -> int:
    return design.clocks(design.settings.gamma.power_up_ms * 1e-3)
