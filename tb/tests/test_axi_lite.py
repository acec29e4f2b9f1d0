"""The AXI4-Lite slave, between cocotbext-axi's master and a stub for the APB bridge."""

from collections.abc import Iterator
from typing import Any

import cocotb
from cocotb.triggers import with_timeout
from cocotbext.axi import AxiResp
from numpy.random import Generator

from tb.bench import Bench
from tb.catalog import block_test, design_test, small
from tb.domains import PERIOD_PS, Domain, drive, random_bits, started
from tb.drivers.register_port import axi_lite_master
from tb.pictures import scene
from tb.sequences.algorithms import size_of
from tcon_spec.design import Design

_ON_AXI_LITE = small("bypass", (32, 4), build={"bus": "axi4-lite"})
_REFUSED_FROM = 0xC000
_test = block_test("tcon_axi_lite", designs=_ON_AXI_LITE)


class _Registers:
    """An APB slave that takes its time, and holds the master to the protocol."""

    def __init__(self, dut: Any, domain: Domain, rng: Generator) -> None:
        self.served: list[tuple[int, int, int]] = []  # write, address, data
        self._dut, self._domain, self._rng = dut, domain, rng
        cocotb.start_soon(self._serve())

    def _request(self) -> tuple[int, ...]:
        dut = self._dut
        data = [dut.apb_pwdata] * int(dut.apb_pwrite.value)
        return tuple(int(pin.value) for pin in (dut.apb_psel, dut.apb_pwrite, dut.apb_paddr, *data))

    async def _serve(self) -> None:
        dut = self._dut
        while True:
            await self._domain.tick()
            assert not int(dut.apb_penable.value), "a transfer had no setup phase"
            if not int(dut.apb_psel.value):
                continue
            request = self._request()
            for _ in range(self._rng.integers(1, 6)):
                await self._domain.tick()
                assert self._request() == request and int(dut.apb_penable.value)
            _, write, address, *written = request
            word = random_bits(self._rng, 32)
            self.served.append((write, address, written[0] if write else word))
            drive(dut, apb_pready=1, apb_pslverr=address >= _REFUSED_FROM, apb_prdata=word)
            await self._domain.tick()
            drive(dut, apb_pready=0, apb_pslverr=0, apb_prdata=0)


def _pauses(rng: Generator) -> Iterator[bool]:
    while True:
        yield from [True] * int(rng.choice([0, 0, 1, 3, 12]))
        yield False


def _response(address: int) -> AxiResp:
    return AxiResp.SLVERR if address >= _REFUSED_FROM else AxiResp.OKAY


async def _soon(awaited: Any) -> Any:
    return await with_timeout(awaited, 5000 * PERIOD_PS, "ps")


@_test
async def test_each_access_is_one_transfer_however_the_channels_pause(
    dut: Any, design: Design, rng: Generator
) -> None:
    registers = _Registers(dut, await started(dut), rng)
    master = axi_lite_master(dut, dut.clk)
    writer, reader = master.write_if, master.read_if
    for channel in (writer.aw_channel, writer.w_channel, writer.b_channel):
        channel.set_pause_generator(_pauses(rng))
    for channel in (reader.ar_channel, reader.r_channel):
        channel.set_pause_generator(_pauses(rng))
    writes = [(4 * random_bits(rng, 14), random_bits(rng, 32)) for _ in range(40)]
    reads = [4 * random_bits(rng, 14) for _ in range(40)]
    writing = [
        cocotb.start_soon(master.write(at, word.to_bytes(4, "little"))) for at, word in writes
    ]
    reading = [cocotb.start_soon(master.read(address, 4)) for address in reads]
    written, read = [await _soon(one) for one in writing], [await _soon(one) for one in reading]
    assert [(at, word) for write, at, word in registers.served if write] == writes
    assert [(at, word) for write, at, word in registers.served if not write] == [
        (at, int.from_bytes(reply.data, "little")) for at, reply in zip(reads, read, strict=True)
    ]
    assert [reply.resp for reply in written] == [_response(address) for address, _ in writes]
    assert [reply.resp for reply in read] == list(map(_response, reads))


@_test
async def test_reads_and_writes_take_turns_and_do_not_hold_each_other_up(
    dut: Any, design: Design, rng: Generator
) -> None:
    domain = await started(dut)
    registers = _Registers(dut, domain, rng)
    drive(dut, s_axi_awvalid=1, s_axi_wvalid=1, s_axi_wstrb=0xF, s_axi_arvalid=1)
    for bready, rready, kinds in ((1, 1, {0, 1}), (0, 1, {0}), (1, 0, {1})):
        drive(dut, s_axi_bready=bready, s_axi_rready=rready)
        await domain.tick(24)
        registers.served.clear()
        await domain.tick(64)
        served = [write for write, _, _ in registers.served]
        assert len(served) >= 6 and set(served) == set(served[:2]) == kinds
        assert served[2:] == served[:-2]


@_test
async def test_only_a_whole_word_is_written(dut: Any, design: Design, rng: Generator) -> None:
    domain = await started(dut, s_axi_bready=1)
    registers = _Registers(dut, domain, rng)
    for strobes in range(16):
        drive(dut, s_axi_awvalid=1, s_axi_wvalid=1, s_axi_wstrb=strobes, s_axi_wdata=strobes)
        await domain.until(dut.s_axi_bvalid, within=16)
        drive(dut, s_axi_awvalid=0, s_axi_wvalid=0)
        expected = AxiResp.OKAY if strobes in (0, 0xF) else AxiResp.SLVERR
        assert int(dut.s_axi_bresp.value) == expected
        await domain.tick()
    assert registers.served == [(1, 0, 0xF)]


@design_test(designs=_ON_AXI_LITE, simulators=["icarus"], modules=["tcon_axi_lite"])
async def test_a_whole_build_is_set_up_over_it(bench: Bench, rng: Generator) -> None:
    assert (await bench.access("version", 0)).refused and (await bench.access(0xFFFC)).refused
    bench.post("backlight", 0xFFFF_FFFF)
    bench.reset("apb", after=6)
    await bench.idle(64)
    await bench.apply(backlight={"brightness": 77})
    await bench.send(scene(size_of(bench), rng))
    await bench.flush()
    assert bench.frames[-1].duty == 77 and await bench.errors() == set()
