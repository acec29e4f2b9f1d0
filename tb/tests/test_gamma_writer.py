"""The gamma writer sends a duty's references when they are needed, and knows what the part has."""

from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, First, Timer

from scoreboards.gamma_bus import i2c_messages, spi_messages
from scoreboards.observed import Latch
from tb.catalog import block_test
from tb.devices.gamma_buffer import I2cGammaBuffer
from tb.domains import PERIOD_PS, Domain, drive, reset
from tb.monitors.spi import SpiMonitor
from tb.tests.i2c_rig import Bus, Part, Probe, now, wait
from tcon_spec.design import Design

Rng = np.random.Generator
_test = block_test("tcon_gamma_writer")
_BIT = 10
_STORE, _UPDATE = 310 * _BIT, 40 * _BIT  # enough clocks for each, on I2C


class _Rig:
    def __init__(self, dut: Any, rng: Rng) -> None:
        self.dut, self.clock, self.bus = dut, Domain(dut.clk, dut.rst_n), Bus(dut, "gamma_")
        self.part, self._buffer = Part(self.bus, self._take), I2cGammaBuffer()
        self.table, self.mirror = rng.integers(1024, size=(256, 8)), 1024
        self.latches: list[Latch] = []
        drive(dut, regs_i2c_low=5, regs_i2c_high=5, regs_i2c_stretch_clocks=100)
        drive(dut, regs_gamma_mirror=1024, regs_gamma_spi=0, regs_gamma_address=0)
        drive(dut, regs_spi_half_period=1, regs_gamma_power_up_clocks=0)
        drive(dut, control_want=255, control_store=0, control_window=0, control_table_changed=0)

    async def start(self, spi: bool = False) -> "_Rig":
        dut = self.dut
        drive(dut, regs_gamma_spi=spi)
        await reset([self.clock])
        self._spi = [Probe(pin) for pin in (dut.spi_sclk, dut.spi_mosi, dut.spi_cs_n)]
        self._errors = {n: Probe(getattr(dut, f"faults_errors_gamma_{n}")) for n in ("nack", "bus")}
        self._errors_from = self._spi_from = now()
        cocotb.start_soon(self._serve_table())
        await wait(4)
        return self

    def _take(self, time: int, data: bytes) -> None:
        if latch := self._buffer.take(time, data):
            self.latches.append(latch)

    async def _serve_table(self) -> None:
        async def answer(address: int) -> None:
            await ClockCycles(self.dut.clk, 2)
            self.dut.table_data.value = int(self.table.flat[address])

        while True:
            cocotb.start_soon(answer(int(self.dut.table_address.value)))
            await First(self.dut.table_address.value_change, self.dut.control_store.rising_edge)

    def codes(self, duty: int) -> tuple[int, ...]:
        positive = self.table[duty]
        return (*positive.tolist(), *np.clip(self.mirror - positive[::-1], 0, 1023).tolist())

    def errors(self) -> set[str]:
        """Since the last call."""
        start, self._errors_from = self._errors_from, now()
        return {name for name, pin in self._errors.items() if (pin.wave.rises > start).any()}

    def sent(self) -> list[Any]:
        """Since the last call: each I2C transfer's bytes, then each SPI select with its word."""
        start, self._spi_from = self._spi_from, now()
        words = SpiMonitor().feed(*(probe.wave.between(start, now()) for probe in self._spi))
        return [t.data for t in self.bus.transfers()] + [(t.chip, t.data) for t in words]

    @property
    def state(self) -> tuple[int, bool]:
        """The duty said to be live, and whether that is known."""
        return int(self.dut.control_live.value), not self.dut.control_unknown.value

    async def pulse(self, name: str) -> None:
        drive(self.dut, **{name: 1})
        await wait(1)
        drive(self.dut, **{name: 0})

    async def store(self, duty: int, finish: bool = True) -> None:
        drive(self.dut, control_want=duty)
        await self.clock.tick(2)
        await self.pulse("control_store")
        if finish:
            await self.until_idle()

    async def until_idle(self, clocks: int = 2 * (_STORE + _UPDATE)) -> None:
        await self.clock.tick(3)
        if self.dut.control_busy.value:
            await First(self.dut.control_busy.falling_edge, Timer(clocks * PERIOD_PS, "ps"))
            await self.clock.tick()
        assert not self.dut.control_busy.value
        await wait(3 * _BIT)

    async def window(self, clocks: int | None = None) -> None:
        """Open it for so long, or until the writer is idle."""
        drive(self.dut, control_window=1)
        await (self.until_idle() if clocks is None else wait(clocks))
        drive(self.dut, control_window=0)
        await self.until_idle()

    async def write(self, duty: int) -> None:
        await self.store(duty)
        await self.window()

    async def writes(self, duty: int) -> None:
        """A whole write, with all that it must lead to."""
        self.sent()
        await self.write(duty)
        address = 0x74 + int(self.dut.regs_gamma_address.value)
        if self.dut.regs_gamma_spi.value:
            assert self.sent() == spi_messages(self.codes(duty))
        else:
            assert self.sent() == i2c_messages(address, self.codes(duty))
        assert self.state == (duty, True) and not self.errors()


@block_test("tcon_gamma_writer", suite="smoke")
async def test_a_store_moves_nothing_and_the_window_makes_it_live(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start()
    assert rig.state == (255, False)
    await rig.store(90)
    store, update = i2c_messages(0x74, rig.codes(90))
    assert rig.sent() == [store] and not rig.latches and rig.state == (255, False)
    await rig.store(90)
    await rig.window()
    assert rig.sent() == [update] and rig.state == (90, True) and not rig.errors()
    assert [latch.codes for latch in rig.latches] == [rig.codes(90)]
    await rig.write(90)
    assert not rig.sent()  # the duty stands still
    await rig.writes(165)


@_test
async def test_mirrored_codes_stay_within_ten_bits(dut: Any, design: Design, rng: Rng) -> None:
    rig = await _Rig(dut, rng).start(spi=True)
    rig.table[1:] = [0, 1, 511, 512, 513, 1022, 1023, 683]
    for duty, mirror in enumerate((0, 512, 1023, 1024, 1535, 2047, 1365), 1):
        rig.mirror = mirror
        drive(dut, regs_gamma_mirror=mirror)
        await rig.writes(duty)


@_test
async def test_every_bit_of_the_duty_is_compared(dut: Any, design: Design, rng: Rng) -> None:
    rig = await _Rig(dut, rng).start(spi=True)
    for bits in range(9):
        await rig.writes(255 >> bits)


@_test
async def test_nothing_is_sent_until_the_part_has_powered_up(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = _Rig(dut, rng)
    drive(dut, regs_gamma_power_up_clocks=700)
    await rig.start(spi=True)
    released = now() - 4
    await rig.write(40)
    assert not rig.sent() and not rig.errors() and not dut.control_unknown.value
    await rig.clock.until(dut.control_unknown)  # it asks for the write itself
    assert now() - released == 700 + 2
    await rig.writes(255)


@_test
async def test_a_change_of_table_mirror_address_or_bus_is_written_again(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start()
    await rig.writes(77)
    for register, value in (("address", 1), ("spi", 1), ("mirror", 900), ("table", 0)):
        if register == "table":
            rig.table ^= 0x155
            await rig.pulse("control_table_changed")
        else:
            drive(dut, **{f"regs_gamma_{register}": value})
        await wait(4)
        rig.mirror = int(dut.regs_gamma_mirror.value)
        assert rig.state == (77, False)
        await rig.writes(77)


@_test
async def test_a_store_that_is_out_of_date_is_never_made_live(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start(spi=True)
    await rig.writes(200)
    for duty, change in enumerate(("duty", "table in the store", "table after it"), 98):
        await rig.store(duty, finish=change == "table after it")
        await wait(300)
        if change == "duty":
            await rig.store(101, finish=False)  # ignored, as a store is under way
        else:
            await rig.pulse("control_table_changed")
        await rig.until_idle()
        await rig.window()
        assert rig.sent() == spi_messages(rig.codes(duty))[:16] and rig.state[0] == 200
    await rig.writes(100)


@_test
async def test_a_table_that_changes_during_an_update_is_written_again(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start(spi=True)
    await rig.store(100)
    window = cocotb.start_soon(rig.window())
    await wait(50)
    await rig.pulse("control_table_changed")
    await window
    assert rig.state == (100, False)
    await rig.writes(100)


@_test
async def test_a_nack_at_any_byte_is_flagged_and_keeps_the_old_duty(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start()
    await rig.writes(200)
    store, update = i2c_messages(0x74, rig.codes(100))
    for message, byte in [*((store, n) for n in range(34)), *((update, n) for n in range(4))]:
        rig.part.refuses = byte if message is store else None
        await rig.store(100)
        rig.part.refuses = byte
        await rig.window()
        assert rig.sent() == [store] * (message is update) + [message[: byte + 1]]
        assert rig.errors() == {"nack"} and rig.state == (200, True) and len(rig.latches) == 1
    rig.part.refuses = None
    await rig.writes(100)


@_test
async def test_live_follows_the_part_when_the_window_shuts_on_an_update(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start()
    await rig.store(1)
    opened = now()
    await rig.window()
    latching = rig.latches[0].time - opened
    outcomes = set()
    for duty, clocks in enumerate((1, 2, 3, 8, 100, *range(latching - 3, latching + 2)), 2):
        await rig.store(duty)
        await rig.window(clocks)
        live, known = rig.state
        assert known and rig.latches[-1].codes == rig.codes(live) and not dut.control_updating.value
        assert rig.errors() == (set() if live == duty else {"bus"}), f"a window of {clocks}"
        outcomes.add(live == duty)
    assert outcomes == {True, False}


@_test
async def test_a_store_or_an_spi_update_that_outlasts_the_window_runs_on_and_is_flagged(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start()
    await rig.store(60, finish=False)
    await rig.window(500)
    assert rig.sent() == i2c_messages(0x74, rig.codes(60))[:1] and rig.errors() == {"bus"}
    await rig.window()
    assert rig.state == (60, True) and not rig.errors()

    drive(dut, regs_gamma_spi=1)
    await rig.store(61)
    rig.sent()
    drive(dut, control_window=1)
    await wait(20)
    drive(dut, control_window=0)
    await wait(20)
    assert dut.control_updating.value and rig.state[0] == 60
    await rig.until_idle()
    assert rig.sent() == spi_messages(rig.codes(61))[16:]
    assert rig.state == (61, True) and rig.errors() == {"bus"}


@_test
async def test_a_jam_in_an_update_leaves_the_references_unknown(
    dut: Any, design: Design, rng: Rng
) -> None:
    rig = await _Rig(dut, rng).start()
    await rig.writes(200)
    rig.part.jam(1000)
    await rig.write(100)
    assert rig.errors() == {"bus"} and rig.state == (200, True)  # a store moves nothing
    rig.part.jam(0)
    await rig.store(100)
    rig.part.jam(1000)
    await rig.window()
    assert rig.errors() == {"bus"} and rig.state == (200, False)
    rig.part.jam(0)
    await rig.writes(200)


@_test
async def test_each_store_reaches_the_bus_in_the_same_time(
    dut: Any, design: Design, rng: Rng
) -> None:
    """Two clocks to start, and six more in which the first code is fetched."""
    rig = await _Rig(dut, rng).start(spi=True)
    for duty in (90, 91):
        await rig.store(duty, finish=False)
        asked = now() - 1
        await rig.clock.until(dut.spi_cs_n, 0b10)
        assert now() - asked == 2 + 6
        await rig.until_idle()
