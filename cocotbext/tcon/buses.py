"""Where each bit of a pixel, or each LVDS lane, lies on a design's pins."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cocotbext.tcon.base import links_of, width_of
from cocotbext.tcon.fast_path import reader
from cocotbext.tcon.transactions import Codes, Pixels
from cocotbext.tcon.wire.lvds import LANES

Bits = int | Sequence[int] | None

_MAX_PIXELS, _MAX_LINKS, _MAX_BITS = 16, 8, 12
_BITS_OF_WIDTH = {16: (5, 6, 5), 18: (6, 6, 6), 30: (10, 10, 10)}


class Bus:
    """Pins read as one string of levels, with the first pin's highest bit at index 0."""

    def __init__(self, pins: Iterable[Any], role: str) -> None:
        self.pins = list(pins)
        self._ends = [0, *accumulate(width_of(pin, role) for pin in self.pins)]
        readers = [reader(pin) for pin in self.pins]
        self.read: Callable[[], str] = (
            readers[0] if len(readers) == 1 else lambda: "".join([read() for read in readers])
        )

    def places(self, pins: slice) -> list[int]:
        """The index of each bit of these pins, from the first pin's lowest."""
        spans = list(pairwise(self._ends))[pins]
        return [place for start, end in spans for place in range(end - 1, start - 1, -1)]

    def values(self, levels: NDArray[Any], places: Sequence[int]) -> list[list[str]]:
        """Each pin's levels on each clock, from a column of 0 and 1 for each of `places`."""
        digits = np.full((len(levels), self._ends[-1]), ord("0"), np.uint32)
        digits[:, places] = levels + ord("0")
        return [
            digits[:, start:end].copy().view(f"U{end - start}").ravel().tolist()
            for start, end in pairwise(self._ends)
        ]


class PixelBus(Bus):
    """One packed {R, G, B} pin, or a pin for each colour. A clock's leftmost pixel is lowest."""

    def __init__(self, pixels: Any, bits: Bits) -> None:
        super().__init__(_listed(pixels), "pixels")
        if len(self.pins) not in (1, 3):
            raise ValueError("pixels must be one pin, or three: (red, green, blue)")
        self.bits = self._usual_bits() if bits is None else _checked(bits)
        if len(self.pins) == 1:
            self.links = links_of(self.pins[0], "pixels", sum(self.bits), _MAX_PIXELS)
            packed = np.reshape(self.places(slice(1)), (self.links, -1))
            colors = np.split(packed, np.cumsum(self.bits[:0:-1]), axis=1)[::-1]
        else:
            roles = zip(self.pins, ("red", "green", "blue"), self.bits, strict=True)
            self.links, *others = (links_of(*role, _MAX_PIXELS) for role in roles)
            if others != [self.links] * 2:
                raise ValueError(f"at {self.bits} bits, the colours differ in pixels a clock")
            colors = [np.reshape(self.places(slice(n, n + 1)), (self.links, -1)) for n in range(3)]
        self._colors = colors  # each is (links, bits), from the lowest bit

    def encode(self, codes: Codes) -> list[list[str]]:
        """Each pin's values, from (clocks, links, 3)."""
        levels = [codes[..., n, None] >> np.arange(bits) & 1 for n, bits in enumerate(self.bits)]
        places = np.concatenate(self._colors, axis=1).ravel().tolist()
        return self.values(np.concatenate(levels, axis=2).reshape(-1, len(places)), places)

    def decode(self, texts: list[str]) -> Codes:
        """(clocks, links, 3), from what `read` gave on each clock."""
        levels = np.frombuffer("".join(texts).encode(), np.uint8).reshape(len(texts), -1) & 1
        colors = [levels[:, at] @ (1 << np.arange(at.shape[1])) for at in self._colors]
        return np.stack(colors, axis=2).astype(np.uint16)

    def codes_of(self, picture: Pixels) -> Codes:
        return _resized(picture, (8, 8, 8), self.bits)

    def picture_of(self, codes: Codes) -> Pixels:
        return _resized(codes, self.bits, (8, 8, 8)).astype(np.uint8)

    def _usual_bits(self) -> tuple[int, ...]:
        widths = tuple(end - start for start, end in pairwise(self._ends))
        if len(widths) == 1:
            return _BITS_OF_WIDTH.get(widths[0], (8, 8, 8))
        return widths if max(widths) <= _MAX_BITS else (8, 8, 8)


class LaneBus(Bus):
    """One pin with five lanes for each link, or (data, clock). Either may be a tuple of pins."""

    def __init__(self, lanes: Any, data_lanes: int) -> None:
        if not isinstance(lanes, tuple | list):
            super().__init__([lanes], "lanes")
            self.links = links_of(lanes, "lanes", LANES, _MAX_LINKS)
            by_link = np.reshape(self.places(slice(1)), (self.links, LANES))
            data, clocks = by_link[:, :-1], by_link[:, -1].tolist()
        else:
            if len(lanes) != 2:
                raise ValueError("lanes must be one pin, or a pair: (data, clock)")
            count = len(_listed(lanes[0]))
            super().__init__([*_listed(lanes[0]), *_listed(lanes[1])], "lanes")
            places, clocks = self.places(slice(count)), self.places(slice(count, None))
            fitting = [
                len(places) // each
                for each in (LANES - 1, data_lanes)
                if len(places) % each == 0 and len(clocks) in (1, len(places) // each)
            ]
            if not fitting or not 1 <= fitting[0] <= _MAX_LINKS:
                raise ValueError(
                    f"lanes has {len(places)} data bits and {len(clocks)} clock bits; each "
                    f"link needs {data_lanes} data bits, and its own or a shared clock"
                )
            self.links = fitting[0]
            data = np.reshape(places, (self.links, -1))
            clocks *= self.links // len(clocks)
        # For each link, the place of each lane that it has.
        self.lanes: list[dict[int, int]] = [
            {**dict(enumerate(each)), LANES - 1: clock}
            for each, clock in zip(data.tolist(), clocks, strict=True)
        ]

    def encode(self, levels: NDArray[Any]) -> list[list[str]]:
        """Each pin's values, from (bit clocks, links, lanes)."""
        places = [place for link in self.lanes for place in link.values()]
        return self.values(levels[:, :, list(self.lanes[0])].reshape(-1, len(places)), places)


def _listed(pins: Any) -> list[Any]:
    return list(pins) if isinstance(pins, tuple | list) else [pins]


def _checked(bits: Bits) -> tuple[int, ...]:
    each = tuple(bits) if isinstance(bits, tuple | list) else (bits,) * 3
    if len(each) != 3 or not all(isinstance(n, int) and 1 <= n <= _MAX_BITS for n in each):
        raise ValueError(
            f"bits is {bits!r}; give the bits of one colour, from 1 to {_MAX_BITS}, "
            "or of each, such as (5, 6, 5)"
        )
    return each


def _resized(values: NDArray[Any], old: Sequence[int], new: Sequence[int]) -> Codes:
    """Drops low bits, or repeats the high bits below, so that white stays white."""
    colors = []
    for color, (has, wants) in enumerate(zip(old, new, strict=True)):
        copies = -(-wants // has)
        repeated = values[..., color].astype(np.uint32) * sum(1 << has * n for n in range(copies))
        colors.append(repeated >> has * copies - wants)
    return np.stack(colors, axis=-1).astype(np.uint16)
