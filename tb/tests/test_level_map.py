"""The level map alone, with a stub for its light table."""

from typing import Any

from numpy.random import Generator

from models.level_map import level_map
from models.light_table import light_table
from tb.catalog import block_test
from tb.domains import drive, started
from tcon_spec.design import Design

_MOST_CLOCKS = 1032


@block_test("tcon_level_map", simulators=["icarus"])
async def test_every_walk_from_the_first_writes_each_grey_once(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, panel = await started(dut), design.settings.panel
    light = light_table(panel)
    for duty in (int(rng.integers(1, 255)), 255):
        drive(dut, duty=duty)
        await clock.pulse(dut.start)
        written, fetched = [], dict[str, int]()
        for _ in range(_MOST_CLOCKS):
            drive(dut, **fetched)
            for side in ("input_light", "output_light"):
                if dut[f"{side}_enable"].value:
                    fetched[f"{side}_data"] = light[int(dut[f"{side}_address"].value)]
            await clock.tick()
            if dut.levels_enable.value:
                written.append((int(dut.levels_address.value), int(dut.levels_data.value)))
        assert written == list(enumerate(level_map(panel, duty))) and not dut.busy.value
