"""Model of the I2C or SPI DAC that supplies a source driver's sixteen gamma references."""

from typing import Any

from cocotbext.tcon.base import Callback, ErrorCallback, PinMonitor, now_ns
from cocotbext.tcon.gamma_ports import I2cPort, SpiPort
from cocotbext.tcon.transactions import GammaLatch
from cocotbext.tcon.wire.events import Latch, Transfer
from cocotbext.tcon.wire.gamma_parts import CHANNELS


class GammaBuffer(PinMonitor):
    """Reports a GammaLatch on each output update, and checks the timing of every transfer.

    On I2C it models a BUF16821: pass `scl` and `sda`, each an inout or the DUT's (input, enable).
    On SPI it models two AD5628s: pass `sclk`, `mosi`, and `cs_n` with one bit per DAC.

    address: the I2C address. Other addresses get no acknowledge.
    khz: the maximum rate. On I2C it is 100, 400 (the default) or 1000; on SPI, 50,000 by default.
    enable_level: the level of an enable that pulls its line low.
    external_reference: on SPI, the board supplies the reference voltage. Otherwise a DAC's codes
        are None until it receives the command that enables its internal reference.
    """

    def __init__(
        self,
        scl: Any = None,
        sda: Any = None,
        *,
        sclk: Any = None,
        mosi: Any = None,
        cs_n: Any = None,
        address: int = 0x74,
        khz: int | None = None,
        enable_level: int = 1,
        external_reference: bool = False,
        callback: Callback = None,
        on_error: ErrorCallback = None,
    ) -> None:
        self.codes: tuple[int | None, ...] = (None,) * CHANNELS  # at the outputs
        self.transfers: list[Transfer] = []  # with their times in picoseconds
        given = [pin is not None for pin in (scl, sda, sclk, mosi, cs_n)]
        self._port: I2cPort | SpiPort
        if given == [True, True, False, False, False]:
            rate = 400 if khz is None else khz
            self._port = I2cPort(
                scl, sda, address, rate, enable_level, self._latch, self._violation
            )
        elif given == [False, False, True, True, True]:
            rate = 50_000 if khz is None else khz
            self._port = SpiPort(
                sclk, mosi, cs_n, rate, self._latch, self._violation, external_reference
            )
        else:
            raise ValueError("give scl and sda for I2C, or else sclk, mosi and cs_n for SPI")
        super().__init__(self._port.watched[0], callback, on_error)

    def nack(self, byte: int = 0, times: int = 1) -> None:
        """NACK this byte of a transfer, `times` times. Byte 0 is the address."""
        self._i2c("nack").nack(byte, times)

    def stretch(self, ns: float) -> None:
        """From now on, hold SCL low for `ns` before each acknowledge."""
        self._i2c("stretch").stretch(ns)

    def hold_scl(self, ns: float | None = None) -> None:
        """Pull SCL low now, for `ns` or until `heal`."""
        self._i2c("hold_scl").hold("scl", ns)

    def hold_sda(self, ns: float | None = None) -> None:
        """Pull SDA low now, for `ns` or until `heal`."""
        self._i2c("hold_sda").hold("sda", ns)

    def ignore(self, words: int = 1) -> None:
        """Drop the next SPI words, as a DAC with a faulty chip select would."""
        if not isinstance(self._port, SpiPort):
            raise ValueError("ignore is a fault of SPI; on I2C, use nack")
        self._port.ignored = words

    def heal(self) -> None:
        """Clear all injected faults."""
        self._port.heal()

    async def _monitor_recv(self) -> None:
        while True:
            for transfer in await self._port.step():
                self.transfers.append(transfer)
                for name, minimum in self._port.minimum_ns.items():
                    if (took := transfer.shortest.get(name, 1e3 * minimum) / 1e3) < minimum:
                        self._violation(
                            f"{name} was {took:g} ns, and must be {minimum:g} ns or more"
                        )

    def _latch(self, latch: Latch, bus_bytes: int) -> None:
        self.codes = latch.codes
        self._recv(GammaLatch(now_ns(), latch.codes, bus_bytes))

    def _i2c(self, fault: str) -> I2cPort:
        if not isinstance(self._port, I2cPort):
            raise ValueError(f"{fault} is a fault of I2C; on SPI, use ignore")
        return self._port
