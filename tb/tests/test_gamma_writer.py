"""The gamma writer sends a duty's references when they are needed, and knows what the part has."""

from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import ClockCycles, First, Timer

from cocotbext.tcon.wire.gamma_parts import I2cGammaBuffer
from scoreboards.chip.gamma_bus import SPI_REFERENCE_ON, i2c_messages, spi_messages
from scoreboards.observed import Latch
from tb.block_benches.i2c_bus import Bus, Part, Probe, now, wait
from tb.block_benches.ports import ports_under_test
from tb.catalog import block_test
from tb.domains import PERIOD_PS, Domain, drive, reset
from tb.monitors.spi import SpiMonitor
from tcon_spec.design import Design

Rng = np.random.Generator
_test = block_test("tcon_gamma_writer")
_on_i2c = block_test("tcon_gamma_writer", needs=["gamma_i2c"])
_on_spi = block_test("tcon_gamma_writer", needs=["gamma_spi"])
_BIT = 10
_STORE, _UPDATE = 310 * _BIT, 40 * _BIT  # enough clocks for each, on I2C


class _Harness:
    def __init__(self, dut: Any, rng: Rng) -> None:
        self.dut, self.clock = dut, Domain(dut.clk, dut.rst_n)
        self.has_i2c, self.has_spi = hasattr(dut, "gamma_scl_low"), hasattr(dut, "spi_sclk")
        drive(dut, **dict.fromkeys(ports_under_test("input").keys() - {"clk"}, 0))
        if self.has_i2c:
            self.bus, self._buffer = Bus(dut, "gamma_"), I2cGammaBuffer()
            self.part = Part(self.bus, self._take)
            drive(dut, regs_i2c_low=5, regs_i2c_high=5, regs_i2c_stretch_clocks=100)
        if self.has_spi:
            drive(dut, regs_spi_half_period=1)
        self.table, self.mirror = rng.integers(1024, size=(256, 8)), 1024
        self.latches: list[Latch] = []
        drive(dut, regs_gamma_mirror=1024, control_want=255)

    async def start(self, spi: bool = False) -> "_Harness":
        """On that bus if the build has it, and else on the other."""
        dut = self.dut
        if self.has_spi:
            drive(dut, regs_gamma_spi=spi or not self.has_i2c)
        await reset([self.clock])
        self._spi = [Probe(dut[f"spi_{pin}"]) for pin in ("sclk", "mosi", "cs_n") * self.has_spi]
        errors = ["bus", *["nack"] * self.has_i2c]
        self._errors = {name: Probe(dut[f"faults_errors_gamma_{name}"]) for name in errors}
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
        waves = [probe.wave.between(start, now()) for probe in self._spi]
        words = SpiMonitor().feed(*waves) if self.has_spi else []
        transfers = self.bus.transfers() if self.has_i2c else []
        return [t.data for t in transfers] + [(t.chip, t.data) for t in words]

    def messages(self, duty: int) -> list[Any]:
        """The store, and then the update: one message on I2C, and two on SPI."""
        if self.has_spi and self.dut.regs_gamma_spi.value:
            return list(spi_messages(self.codes(duty)))
        return list(i2c_messages(0x74 + int(self.dut.regs_gamma_address.value), self.codes(duty)))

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
        assert self.sent() == self.messages(duty)
        assert self.state == (duty, True) and not self.errors()


@block_test("tcon_gamma_writer", suite="smoke", needs=["gamma_i2c"])
async def test_a_store_moves_nothing_and_the_window_makes_it_live(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start()
    assert harness.state == (255, False)
    await harness.store(90)
    store, update = i2c_messages(0x74, harness.codes(90))
    assert harness.sent() == [store] and not harness.latches and harness.state == (255, False)
    await harness.store(90)
    await harness.window()
    assert harness.sent() == [update] and harness.state == (90, True) and not harness.errors()
    assert [latch.codes for latch in harness.latches] == [harness.codes(90)]
    await harness.write(90)
    assert not harness.sent()  # the duty stands still
    await harness.writes(165)


@_test
async def test_mirrored_codes_stay_within_ten_bits(dut: Any, design: Design, rng: Rng) -> None:
    harness = await _Harness(dut, rng).start(spi=True)
    harness.table[1:] = [0, 1, 511, 512, 513, 1022, 1023, 683]
    for duty, mirror in enumerate((0, 512, 1023, 1024, 1535, 2047, 1365), 1):
        harness.mirror = mirror
        drive(dut, regs_gamma_mirror=mirror)
        await harness.writes(duty)


@_test
async def test_every_bit_of_the_duty_is_compared(dut: Any, design: Design, rng: Rng) -> None:
    harness = await _Harness(dut, rng).start(spi=True)
    for bits in range(9):
        await harness.writes(255 >> bits)


@_test
async def test_nothing_is_sent_until_the_part_has_powered_up(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = _Harness(dut, rng)
    drive(dut, regs_gamma_power_up_clocks=700)
    await harness.start(spi=True)
    released = now() - 4
    await harness.write(40)
    assert not harness.sent() and not harness.errors() and not dut.control_unknown.value
    await harness.clock.until(dut.control_unknown)  # it asks for the write itself
    assert now() - released == 700 + 2
    await harness.writes(255)


@_test
async def test_a_change_of_table_mirror_address_or_bus_is_written_again(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start()
    await harness.writes(77)
    for register, value in (("address", 1), ("spi", 1), ("mirror", 900), ("table", 0)):
        if register == "table":
            harness.table ^= 0x155
            await harness.pulse("control_table_changed")
        elif (register == "spi" and not harness.has_i2c) or not hasattr(
            dut, f"regs_gamma_{register}"
        ):
            continue
        else:
            drive(dut, **{f"regs_gamma_{register}": value})
        await wait(4)
        harness.mirror = int(dut.regs_gamma_mirror.value)
        assert harness.state == (77, False)
        await harness.writes(77)


@_test
async def test_a_store_that_is_out_of_date_is_never_made_live(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start(spi=True)
    await harness.writes(200)
    for duty, change in enumerate(("duty", "table in the store", "table after it"), 98):
        await harness.store(duty, finish=change == "table after it")
        await wait(300)
        if change == "duty":
            await harness.store(101, finish=False)  # ignored, as a store is under way
        else:
            await harness.pulse("control_table_changed")
        await harness.until_idle()
        await harness.window()
        store = harness.messages(duty)[: 16 if harness.has_spi else 1]
        assert harness.sent() == store and harness.state[0] == 200
    await harness.writes(100)


@_test
async def test_a_table_that_changes_during_an_update_is_written_again(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start(spi=True)
    await harness.store(100)
    window = cocotb.start_soon(harness.window())
    await wait(50)
    await harness.pulse("control_table_changed")
    await window
    assert harness.state == (100, False)
    await harness.writes(100)


@_on_i2c
async def test_a_nack_at_any_byte_is_flagged_and_keeps_the_old_duty(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start()
    await harness.writes(200)
    store, update = i2c_messages(0x74, harness.codes(100))
    for message, byte in [*((store, n) for n in range(34)), *((update, n) for n in range(4))]:
        harness.part.refuses = byte if message is store else None
        await harness.store(100)
        harness.part.refuses = byte
        await harness.window()
        assert harness.sent() == [store] * (message is update) + [message[: byte + 1]]
        assert (
            harness.errors() == {"nack"}
            and harness.state == (200, True)
            and len(harness.latches) == 1
        )
    harness.part.refuses = None
    await harness.writes(100)


@_on_i2c
async def test_live_follows_the_part_when_the_window_shuts_on_an_update(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start()
    await harness.store(1)
    opened = now()
    await harness.window()
    latching = harness.latches[0].time - opened
    outcomes = set()
    for duty, clocks in enumerate((1, 2, 3, 8, 100, *range(latching - 3, latching + 2)), 2):
        await harness.store(duty)
        await harness.window(clocks)
        live, known = harness.state
        assert (
            known
            and harness.latches[-1].codes == harness.codes(live)
            and not dut.control_updating.value
        )
        assert harness.errors() == (set() if live == duty else {"bus"}), f"a window of {clocks}"
        outcomes.add(live == duty)
    assert outcomes == {True, False}


@_on_i2c
async def test_a_store_that_outlasts_the_window_runs_on_and_is_flagged(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start()
    await harness.store(60, finish=False)
    await harness.window(500)
    assert harness.sent() == i2c_messages(0x74, harness.codes(60))[:1] and harness.errors() == {
        "bus"
    }
    await harness.window()
    assert harness.state == (60, True) and not harness.errors()


@_on_spi
async def test_an_spi_update_that_outlasts_the_window_runs_on_and_is_flagged(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start(spi=True)
    await harness.writes(60)
    await harness.store(61)
    harness.sent()
    drive(dut, control_window=1)
    await wait(20)
    drive(dut, control_window=0)
    await wait(20)
    assert dut.control_updating.value and harness.state[0] == 60
    await harness.until_idle()
    assert harness.sent() == spi_messages(harness.codes(61))[16:]
    assert harness.state == (61, True) and harness.errors() == {"bus"}


@_on_i2c
async def test_a_jam_in_an_update_leaves_the_references_unknown(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start()
    await harness.writes(200)
    harness.part.jam(1000)
    await harness.write(100)
    assert harness.errors() == {"bus"} and harness.state == (200, True)  # a store moves nothing
    harness.part.jam(0)
    await harness.store(100)
    harness.part.jam(1000)
    await harness.window()
    assert harness.errors() == {"bus"} and harness.state == (200, False)
    harness.part.jam(0)
    await harness.writes(200)


@_on_spi
async def test_each_store_reaches_the_bus_in_the_same_time(
    dut: Any, design: Design, rng: Rng
) -> None:
    """Two clocks to start, and six more in which the first code is fetched."""
    harness = await _Harness(dut, rng).start(spi=True)
    for duty in (90, 91):
        await harness.store(duty, finish=False)
        asked = now() - 1
        await harness.clock.until(dut.spi_cs_n, 0b10)
        assert now() - asked == 2 + 6
        await harness.until_idle()


@block_test("tcon_gamma_writer", needs=["gamma_spi"])
async def test_the_internal_reference_is_switched_on_whenever_the_parts_are_unknown(
    dut: Any, design: Design, rng: Rng
) -> None:
    harness = await _Harness(dut, rng).start(spi=True)
    await harness.writes(50)
    for duty, cause in enumerate(("the register", "a table", "a reset"), 60):
        if cause == "the register":
            drive(dut, regs_gamma_internal_reference=1)
        elif cause == "a table":
            await harness.pulse("control_table_changed")
        else:
            await reset([harness.clock])
        await wait(4)
        assert not harness.state[1]
        await harness.write(duty)
        commands = [(0, SPI_REFERENCE_ON), (1, SPI_REFERENCE_ON)]
        assert harness.sent() == commands + harness.messages(duty), cause
        await harness.writes(duty + 100)  # which has no such command
