"""The bus decoders' results, in the time unit of their input."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Transfer:
    """One gamma bus transfer: from START to STOP, or one assertion of a chip select."""

    start: int
    end: int
    chip: int  # the I2C address, or the number of the chip select
    data: bytes  # on I2C, from the address byte on
    whole: bool  # every byte was complete and acknowledged, and it ended properly
    refused: bool = False  # a byte that the master sent got no acknowledge
    shortest: Mapping[str, int] = field(default_factory=dict)  # by timing parameter


@dataclass(frozen=True)
class Latch:
    """The gamma buffer updated its outputs to `codes`; None is a channel with no valid level."""

    time: int
    codes: tuple[int | None, ...]
    complete: bool = True  # false when only the first of two SPI DACs has updated
