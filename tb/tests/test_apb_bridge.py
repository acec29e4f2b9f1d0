"""The APB slave, between a master and a stub for the registers."""

from itertools import permutations
from typing import Any, NamedTuple

import cocotb
from numpy.random import Generator

from tb.catalog import block_test
from tb.domains import Domain, drive, random_bits, reset, unrelated_periods
from tcon_spec.design import Design

_TIMEOUT_CLOCKS = 4096


class _Request(NamedTuple):
    write: int
    address: int
    data: int


class _Reply(NamedTuple):
    error: int
    data: int


class _Bridge:
    def __init__(self, dut: Any, rng: Generator) -> None:
        self.dut, self.rng = dut, rng
        self.pixel, self.apb = Domain(dut.clk, dut.rst_n), Domain(dut.apb_clk, dut.apb_rst_n)
        self.served: list[tuple[_Request, _Reply]] = []
        self.waited = 0
        self.service_clocks, self.refusal_rate = (2, 5), 0.25
        drive(dut, psel=0, penable=0, pwrite=0, paddr=0, pwdata=0)
        drive(dut, bus_done=0, bus_rdata=0, bus_error=0, alarm=0)
        cocotb.start_soon(self._serve())

    async def _serve(self) -> None:
        dut = self.dut
        while True:
            await dut.bus_request.rising_edge
            pins, seen = (dut.bus_write, dut.bus_address, dut.bus_wdata), set()
            for _ in range(self.rng.integers(*self.service_clocks)):
                await self.pixel.tick()
                seen.add(_Request(*(int(pin.value) for pin in pins)))
            assert len(seen) == 1, "the request changed while it was served"
            reply = _Reply(int(self.rng.random() < self.refusal_rate), random_bits(self.rng, 32))
            self.served.append((seen.pop(), reply))
            drive(dut, bus_done=1, bus_error=reply.error, bus_rdata=reply.data)
            await self.pixel.tick()
            drive(dut, bus_done=0, bus_error=not reply.error, bus_rdata=0)

    async def transfer(self, write: int | None = None) -> tuple[_Request, _Reply]:
        """Call it at a falling edge. Transfers may follow each other with no idle clock."""
        dut = self.dut
        request = _Request(*(random_bits(self.rng, width) for width in (1, 16, 32)))
        request = request if write is None else request._replace(write=write)
        drive(dut, psel=1, pwrite=request.write, paddr=request.address, pwdata=request.data)
        await self.apb.tick()
        drive(dut, penable=1)
        self.waited = await self.apb.until(dut.pready, within=2 * _TIMEOUT_CLOCKS)
        reply = _Reply(int(dut.pslverr.value), int(dut.prdata.value))
        await self.apb.tick()
        assert [int(pin.value) for pin in (dut.pready, dut.pslverr, dut.prdata)] == [0, 0, 0]
        drive(dut, psel=0, penable=0)
        return request, reply

    async def good_transfer(self, write: int | None = None) -> None:
        request, reply = await self.transfer(write)
        seen, given = self.served[-1]
        assert seen == request
        assert reply == (given.error, 0 if given.error or request.write else given.data)


@block_test("tcon_apb_bridge")
async def test_each_transfer_reaches_the_registers_once(
    dut: Any, design: Design, rng: Generator
) -> None:
    bridge, count = _Bridge(dut, rng), 0
    for period in unrelated_periods(rng):
        bridge.apb.run(period)
        for order in permutations([bridge.pixel, bridge.apb]):
            await reset(order)
            await bridge.apb.tick()
            for _ in range(8):
                await bridge.good_transfer()
                count += 1
            drive(dut, penable=1)  # as another slave is served
            await bridge.apb.tick(30)
            assert not int(dut.pready.value)
            drive(dut, penable=0)
    assert len(bridge.served) == count


@block_test("tcon_apb_bridge")
async def test_a_transfer_that_begins_before_the_reset_has_ended_is_served(
    dut: Any, design: Design, rng: Generator
) -> None:
    """The master leaves reset first, since the bridge's reset passes through a synchroniser."""
    bridge = _Bridge(dut, rng)
    await reset([bridge.pixel], among=[bridge.apb])
    await bridge.apb.tick()
    transfer = cocotb.start_soon(bridge.good_transfer())
    await bridge.apb.tick(2)
    await bridge.apb.set_reset(False)
    await transfer
    assert len(bridge.served) == 1


@block_test("tcon_apb_bridge")
async def test_a_dead_pixel_side_gives_an_error_and_never_hangs_the_bus(
    dut: Any, design: Design, rng: Generator
) -> None:
    bridge = _Bridge(dut, rng)
    await bridge.apb.tick(4)
    early = cocotb.start_soon(bridge.transfer())
    await bridge.apb.set_reset(False)  # as its access phase begins
    assert (await early)[1] == (1, 0) and bridge.waited == _TIMEOUT_CLOCKS + 1
    assert (await bridge.transfer())[1] == (1, 0) and bridge.waited == _TIMEOUT_CLOCKS + 1
    await bridge.pixel.set_reset(False)
    await bridge.apb.tick()
    await bridge.good_transfer()

    await bridge.apb.tick(10)
    bridge.pixel.stop()
    assert (await bridge.transfer(write=1))[1] == (1, 0)
    bridge.pixel.run(3 * bridge.apb.period_ps)
    await bridge.good_transfer(write=1)  # and not the late answer to the one before
    assert not bridge.served[-2][0].write, "a write that had failed reached the registers"
    assert dut.readings_bus_check_failures.value == 3 + bridge.served[0][1].error


@block_test("tcon_apb_bridge")
async def test_a_write_that_the_registers_have_received_outlasts_its_timeout(
    dut: Any, design: Design, rng: Generator
) -> None:
    bridge = _Bridge(dut, rng)
    bridge.service_clocks = 8, 9
    await reset([bridge.pixel, bridge.apb])
    for clocks_served in (1, 2, 3):
        await bridge.apb.tick(10)
        write = cocotb.start_soon(bridge.transfer(write=1))
        await dut.bus_request.rising_edge
        await bridge.pixel.tick(clocks_served)
        bridge.pixel.stop()
        request, reply = await write
        bridge.pixel.run(bridge.apb.period_ps)
        await bridge.good_transfer(write=1)
        assert reply == (1, 0) and bridge.served[-2][0] == request


@block_test("tcon_apb_bridge")
async def test_each_refusal_is_reported_at_once_and_counted_modulo_256(
    dut: Any, design: Design, rng: Generator
) -> None:
    bridge = _Bridge(dut, rng)
    bridge.refusal_rate = 1
    await reset([bridge.pixel, bridge.apb])
    await bridge.apb.tick(8)
    for earlier in range(258):
        await bridge.good_transfer()
        assert bridge.waited < 24 and dut.readings_bus_check_failures.value == earlier % 256


@block_test("tcon_apb_bridge")
async def test_the_interrupt_follows_the_alarm(dut: Any, design: Design, rng: Generator) -> None:
    bridge = _Bridge(dut, rng)
    for period in unrelated_periods(rng):
        bridge.apb.run(period)
        await reset([bridge.pixel, bridge.apb])
        for level in (1, 0):
            assert int(dut.irq.value) != level
            await bridge.pixel.tick()
            drive(dut, alarm=level)
            await bridge.pixel.tick()
            await bridge.apb.until(dut.irq, level, within=3)


@block_test("tcon_apb_bridge")
async def test_a_request_takes_one_clock_of_the_bus_and_three_of_the_pixels(
    dut: Any, design: Design, rng: Generator
) -> None:
    bridge = _Bridge(dut, rng)
    await reset([bridge.pixel, bridge.apb])
    await bridge.apb.tick(8)
    drive(dut, psel=1, penable=1)
    assert await bridge.apb.until(dut.bus_request) == 1 + 3
