"""The bits of the harness's stimulus and trace vectors. See tcon_system.v."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from tcon_spec.design import Design

Stimulus = NDArray[np.uint64]  # a row a clock: the command, then each link's 35 bits
Trace = NDArray[np.uint32]  # a row a clock: two words of pins, the APB reply, then each pixel
# A build with zones has one word more, after the pixels.
LED_PINS = {"led_sclk": (0, 1), "led_lat": (1, 1), "led_gsclk": (2, 1), "led_enable": (3, 1)}
LED_PINS["led_sin"] = (16, 16)

REPLY_COLUMN = 2
PIXEL_COLUMN = 3
PERIOD_UNITS = 256  # of the other clocks' periods, in one of clk's

_PIN_ORDER = """
    out_de out_hs out_vs out_first ssp soe ssc ssc_late pol pol_columns gsp gsc goe pwm frame_sync
    irq commit_pending gamma_scl_low gamma_sda_low gamma_scl gamma_sda spi_sclk spi_mosi spi_cs_n:2
    eeprom_scl_low eeprom_sda_low eeprom_scl eeprom_sda gamma_fault eeprom_fault rst_n
    backlight_code:8 replied refused aborted memory_fault axi_violation:4 presetn aresetn
    prdata/pready/pslverr gamma_jam eeprom_jam out_black panel_power backlight_enable power_on
    clk_stopped
"""


def _pins() -> dict[str, tuple[int, int]]:
    pins, low = {}, 0
    for entry in _PIN_ORDER.split():
        name, _, width = entry.partition(":")
        pins[name] = low, int(width or 1)
        low += pins[name][1]
    return pins


PINS = _pins()  # each one's lowest bit and width
# Set in a row that held an X or Z. The reply column then has the number of the first such bit.
UNKNOWN_BIT = 63


class Operation(IntEnum):
    WRITE = 1
    READ = 2
    SET = 3
    LOAD = 4


class Control(IntEnum):
    """Addresses for SET. A part's controls follow its own address, in its Verilog's order."""

    RESETS = 0
    PCLK_PERIOD = 1
    ACLK_PERIOD = 2
    CLK_BETWEEN_BITS = 3
    POWER_ON = 4
    CLK_STOPPED = 5
    POWER_SHORTCUT = 6
    GAMMA = 0x10
    EEPROM = 0x20
    MEMORY = 0x30


class Shortcut(IntEnum):
    """What the harness does to the power sequencer, until the next pixel reset."""

    NONE = 0
    HURRY = 1  # each cycle of a delay counts for `hurried_step`
    FORCED = 2  # everything is on


AXI_RULES = (
    "none",
    "an X on a channel",
    "a request changed or withdrawn before it was taken",
    "a burst that is not aligned, full-width and incrementing",
    "a burst across a 4 KiB boundary",
    "a burst outside the frame stores",
    "WLAST on the wrong beat",
    "a partial write strobe",
    "an AxCACHE other than 0011, or an AxPROT other than 010",
)


def command(operation: Operation, address: int, value: int = 0) -> int:
    if not (0 <= address < 1 << 16 and 0 <= value < 1 << 32):
        raise ValueError(f"address {address:#x} or value {value:#x} does not fit the bus")
    return int(operation) << 56 | int(address) << 32 | int(value)


def trace_words(build: Design) -> int:
    return PIXEL_COLUMN + build.links + ("zones" in build.blocks)


def trace_columns(words: int) -> int:
    """A row is padded to an even number of words."""
    return (words + 1) // 2 * 2


def pin_at(bit: int, links: int | None = None) -> str:
    """The LED chips' pins follow the pixels, so they are found only if `links` is given."""
    if links and bit >= 32 * (PIXEL_COLUMN + links):
        return next(name for name, (low, width) in LED_PINS.items() if bit % 32 < low + width)
    if bit >= 32 * REPLY_COLUMN:
        return "out_pixels" if bit >= 32 * PIXEL_COLUMN else "prdata"
    return next(name for name, (low, width) in PINS.items() if low <= bit < low + width)
