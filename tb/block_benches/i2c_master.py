"""`tcon_i2c_master` on a bus with one part, and a stub for the block that uses it."""

from dataclasses import dataclass
from typing import Any

from cocotb.triggers import First, with_timeout

from tb.block_benches.i2c_bus import Bus, Part, Probe, now, wait
from tb.domains import PERIOD_PS, Domain, drive, reset

BIT, LIMIT = 10, 200  # clocks in a bit, and in the longest stretch
_PULSES = ("done", "nack", "jammed", "fault")
WORDS = b"\xe8\x0f\x83\x5a"


@dataclass
class Result:
    failed: bool
    pulses: dict[str, int]  # apart from `done`, and only those that came
    read: bytes
    ended: int


class MasterHarness:
    def __init__(self, dut: Any) -> None:
        self.dut, self.clock, self.bus = dut, Domain(dut.clk, dut.rst_n), Bus(dut)
        self.part = Part(self.bus)
        drive(dut, link_valid=0, link_cancel=0, link_read=0, link_restart=0, link_data=0)
        self.set_phases(BIT // 2, BIT // 2)
        drive(dut, regs_i2c_stretch_clocks=LIMIT)

    async def start(self) -> "MasterHarness":
        await reset([self.clock])
        self._probes = {name: Probe(getattr(self.dut, f"link_{name}")) for name in _PULSES}
        return self

    def set_phases(self, low: int, high: int) -> None:
        self.bit = low + high
        drive(self.dut, regs_i2c_low=low, regs_i2c_high=high)

    async def transfer(self, data: bytes, reads: int = 0, rest: bool = True) -> Result:
        """Write `data`, then with `reads` restart and read. `rest` waits for the STOP."""
        before = {name: probe.pulses for name, probe in self._probes.items()}
        limit = 9 * (len(data) + reads + 4) * (self.bit + LIMIT) * PERIOD_PS
        read = await with_timeout(self.offer(data, reads), limit, "ps")
        failed, ended = bool(self.dut.link_failed.value), now()
        await wait(4 * self.bit if rest else 1)
        pulses = {name: probe.pulses - before[name] for name, probe in self._probes.items()}
        assert pulses.pop("done") == 1
        return Result(failed, {name: n for name, n in pulses.items() if n}, read, ended)

    async def offer(self, data: bytes, reads: int) -> bytes:
        dut, read = self.dut, b""
        steps = [(byte, 0, 0) for byte in data]
        steps += [(data[0] | 1, 0, 1), *[(0xFF, 1, 0)] * reads] if reads else []
        events = [pin.rising_edge for pin in (dut.link_taken, dut.link_received, dut.link_done)]
        while True:
            byte, reading, restart = steps[0] if steps else (0, 0, 0)
            drive(dut, link_valid=bool(steps), link_data=byte)
            drive(dut, link_read=reading, link_restart=restart)
            await First(*events)
            await self.clock.tick()
            read += bytes([int(dut.link_rdata.value)] if dut.link_received.value else [])
            steps = steps[int(dut.link_taken.value) :]
            if dut.link_done.value:
                drive(dut, link_valid=0, link_cancel=0)
                return read

    async def works(self, data: bytes = WORDS[:2]) -> Result:
        result = await self.transfer(data)
        last = self.bus.transfers()[-1]
        assert not result.failed and self.part.taken == data and self.bus.is_free
        assert last.data == data and last.whole
        return result
