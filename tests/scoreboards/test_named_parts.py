"""The checks of the EEPROM's power-up and the SPI parts' reference fail when they should."""

from types import SimpleNamespace

import pytest

from models.gamma_references import references
from scoreboards.chip.gamma_bus import GammaBus, spi_messages
from scoreboards.chip.i2c_timing import I2cTiming
from scoreboards.observed import Transfer
from tb.catalog import FULL, small

ON = bytes([8, 0, 0, 1])
QUIET_PINS = SimpleNamespace(was=lambda *_: False, wave=lambda *_: SimpleNamespace(falls=[]))


@pytest.mark.parametrize(("clocks", "is_early"), [(479, True), (480, False)])
def test_an_eeprom_read_before_100_us_fails(clocks, is_early):
    timing = I2cTiming()
    timing.check_power_up(Transfer(50 + clocks, 1000, 0x50, b"\xa0", True), 50, FULL)
    assert timing.comparisons == 1 and bool(timing.mismatches) == is_early


@pytest.mark.parametrize(
    ("reference", "commanded", "faults"),
    [
        ("internal", [0, 1], []),
        ("internal", [0], ["the internal reference"]),
        ("external", [], []),
        ("external", [1], ["bytes"]),
    ],
)
def test_a_missing_or_unwanted_reference_command_fails(reference, commanded, faults):
    design = small("gamma-dimming", gamma={"bus": "spi", "spi_reference": reference})
    bus = GammaBus(QUIET_PINS, None, I2cTiming())
    bus.reset(0, design)
    bus.allow(0, design, [255])
    words = [(chip, ON) for chip in commanded] + spi_messages(references(design.settings, 255))
    for number, (chip, word) in enumerate(words, 10):
        bus.check_spi(Transfer(100 * number, 100 * number + 70, chip, word, True))
    assert len(bus.mismatches) == len(faults)
    assert all(fault in str(found) for fault, found in zip(faults, bus.mismatches, strict=True))
