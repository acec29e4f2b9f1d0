"""Clock domains for block tests, which read and drive pins at the falling edge."""

from collections.abc import Iterator, Sequence
from typing import Any

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.task import Task
from cocotb.triggers import ClockCycles, Timer

from tb.block_benches.ports import module_under_test

PERIOD_PS = 14_000  # seven bits of an even length


class Domain:
    """A clock pin and its active-low reset. It starts running, and in reset."""

    def __init__(self, clk: Any, rst_n: Any, period_ps: int = PERIOD_PS) -> None:
        self.clk, self.rst_n = clk, rst_n
        self._task: Task[None] | None = None
        rst_n.value = 0
        self.run(period_ps)

    def run(self, period_ps: int) -> None:
        self.stop()
        self.period_ps = period_ps
        self._task = cocotb.start_soon(self._toggle(period_ps))

    def stop(self) -> None:
        if self._task:
            self._task.cancel()

    async def _toggle(self, period_ps: int) -> None:
        # cocotb's GPI clock keeps toggling if it is stopped before its task has first run. Started
        # from a task of our own, it is either never started or stopped properly.
        clock = Clock(self.clk, period_ps, "ps", impl="gpi")
        try:
            await clock.start(start_high=False)
        finally:
            clock.stop()

    async def tick(self, clocks: int = 1) -> None:
        await (
            self.clk.falling_edge if clocks == 1 else ClockCycles(self.clk, clocks, rising=False)
        )

    async def until(self, pin: Any, level: int = 1, within: int = 1000) -> int:
        """The clocks that it took `pin` to reach `level`."""
        for clocks in range(within + 1):
            if int(pin.value) == level:
                return clocks
            await self.tick()
        raise AssertionError(f"{pin._name} did not become {level} in {within} clocks")

    async def pulse(self, *pins: Any) -> None:
        """High for one clock."""
        for pin in pins:
            pin.value = 1
        await self.tick()
        for pin in pins:
            pin.value = 0

    async def set_reset(self, asserted: bool) -> None:
        await self.tick()
        self.rst_n.value = int(not asserted)


async def reset(domains: Sequence[Domain], among: Sequence[Domain] = ()) -> None:
    """Reset `domains` together, for four clocks of the slowest of all, then release each."""
    slowest = max(domain.period_ps for domain in (*domains, *among))
    for task in [cocotb.start_soon(domain.set_reset(True)) for domain in domains]:
        await task
    for domain in domains:
        await Timer(4 * slowest, "ps")
        await domain.set_reset(False)


def quiet(dut: Any, **levels: int) -> None:
    """These inputs, and all others low."""
    drive(dut, **dict.fromkeys(module_under_test().inputs, 0) | levels)


async def started(dut: Any, **levels: int) -> Domain:
    """A block of one clock, just out of reset, with these inputs and all others low."""
    quiet(dut, **levels)
    domain = Domain(dut.clk, dut.rst_n)
    await reset([domain])
    return domain


def unrelated_periods(rng: np.random.Generator) -> Iterator[int]:
    """Against PERIOD_PS: much shorter, nearly the same on either side, and much longer."""
    for lowest, highest in ((0.2, 0.4), (0.93, 0.99), (1.01, 1.07), (2.5, 4.5)):
        yield 2 * int(rng.uniform(lowest, highest) * PERIOD_PS / 2)


def random_bits(rng: np.random.Generator, width: int) -> int:
    return int.from_bytes(rng.bytes((width + 7) // 8)) % (1 << width)


def drive(dut: Any, **levels: int) -> None:
    for name, level in levels.items():
        getattr(dut, name).value = int(level)
