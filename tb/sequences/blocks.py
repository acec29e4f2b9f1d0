"""Sequences for block tests."""

from collections.abc import Iterable
from typing import Any

from models.pixels import Integers, Pixels
from tb.catalog import FULL, TestFunction, block_test
from tb.domains import Domain, drive

_COUNTING_CLOCKS = 12


def run_on_each(blocks: Iterable[str], test: TestFunction, slow: bool = False) -> None:
    """Mark it as an Icarus test of each of these modules, or families, named without `tcon_`."""
    for name in blocks:
        designs = FULL if "*" in name else {name: FULL}
        block_test(f"tcon_{name}", designs=designs, simulators=["icarus"], slow=slow)(test)


async def send_pixels(dut: Any, clock: Domain, picture: Pixels) -> None:
    """Send one row of `picture` on each clock, then wait until the last has been counted."""
    for word in picture:
        drive(dut, source_de=1, source_pixels=int.from_bytes(word[::-1].tobytes()))
        await clock.tick()
    drive(dut, source_de=0)
    await clock.tick(_COUNTING_CLOCKS)


async def send_bins(dut: Any, clock: Domain, histogram: Integers) -> None:
    for grey in reversed(range(256)):
        drive(dut, bins_valid=1, bins_last=grey == 0, bins_count=histogram[grey])
        if hasattr(dut, "bins_grey"):
            drive(dut, bins_grey=grey)
        await clock.tick()
    drive(dut, bins_valid=0, bins_last=0)
