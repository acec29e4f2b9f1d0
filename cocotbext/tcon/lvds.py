"""Serial 7:1 LVDS, as logic levels: bit 5 * link + lane, where lane 4 is the link's clock."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from cocotb.triggers import RisingEdge

from cocotbext.tcon.base import Callback, ErrorCallback, PinMonitor, links_of, one_bit, read
from cocotbext.tcon.framing import Framer, Words
from cocotbext.tcon.picture_driver import PictureDriver
from cocotbext.tcon.timing import Levels, Raster, Timing
from cocotbext.tcon.transactions import Frame, Pixels
from cocotbext.tcon.wire.lvds import CLOCK_LANE, LANES, SLOTS, LvdsFormat, serialise, shifted_in

_MAX_LINKS = 8


class LvdsDriver(PictureDriver):
    """`await send(picture)` drives a frame, one bit after each rising edge of `bit_clk`.

    The clock lanes and HS run from the start, and between pictures.

    mapping: "vesa-24", "jeida-24" or "jeida-18".
    mirror_slots: the data lanes send slot 6 first.
    inverted_lanes: the bits of `lanes` whose pairs are swapped.
    link_order: the link that carries each pixel of a clock, from the left.
    clock_pattern: "4:3" sends 1100011 on the clock lanes, and "3:4" sends 1100001.
    de_active: "high" or "low", the level of the DE bit during a line.
    callback: receives each picture as it starts, reduced to the link's colour depth.
    """

    def __init__(
        self,
        lanes: Any,
        bit_clk: Any,
        timing: Timing,
        mapping: str = "vesa-24",
        *,
        mirror_slots: bool = False,
        inverted_lanes: Sequence[int] = (),
        link_order: Sequence[int] = (),
        clock_pattern: str = "4:3",
        de_active: str = "high",
        callback: Callback = None,
    ) -> None:
        links = links_of(lanes, "lanes", LANES, _MAX_LINKS)
        self._format = LvdsFormat(
            links, mapping, mirror_slots, inverted_lanes, link_order, clock_pattern, de_active
        )
        self._lanes = lanes
        super().__init__(one_bit(bit_clk, "bit_clk"), Raster(timing, links), callback)

    def _checked(self, given: Any) -> Pixels:
        """As a receiver will see it: an 18-bit link loses two bits of each colour."""
        picture = super()._checked(given)
        words = np.zeros(picture.shape[:2], np.uint64)
        self._format.encode(picture, words)
        return self._format.decode(words)

    def _encode(self, pixels: Pixels, hs: Levels, vs: Levels) -> list[int]:
        wire = self._format
        blank = wire.level("HS", hs) | wire.level("VS", vs) | np.uint64(wire.clock_word)
        words = blank[:, None].repeat(self.links, axis=1)
        wire.encode(pixels, words[: len(pixels)])
        return serialise(wire.by_link(words) ^ wire.inverted)

    def _drive(self, value: int) -> None:
        self._lanes.value = value


class LvdsMonitor(PinMonitor):
    """Reports each Frame after its last line. Its arguments are those of LvdsDriver.

    Each link is word-aligned by its own clock lane, so links may be skewed. The lanes may be
    X or Z, or have no clock, outside a picture.
    """

    def __init__(
        self,
        lanes: Any,
        bit_clk: Any,
        timing: Timing,
        mapping: str = "vesa-24",
        *,
        mirror_slots: bool = False,
        inverted_lanes: Sequence[int] = (),
        link_order: Sequence[int] = (),
        clock_pattern: str = "4:3",
        de_active: str = "high",
        callback: Callback = None,
        on_error: ErrorCallback = None,
    ) -> None:
        self.timing, self.links = timing, links_of(lanes, "lanes", LANES, _MAX_LINKS)
        self._format = LvdsFormat(
            self.links, mapping, mirror_slots, inverted_lanes, link_order, clock_pattern, de_active
        )
        raster = Raster(timing, self.links)
        self._links = [
            _Link(Framer(raster, self._violation), self._format, link) for link in range(self.links)
        ]
        self._lanes, self._clk = lanes, one_bit(bit_clk, "bit_clk")
        super().__init__(lanes, callback, on_error)

    async def _monitor_recv(self) -> None:
        edge = RisingEdge(self._clk)
        ended: dict[int, Words] = {}
        while True:
            await edge
            lanes = read(self._lanes)
            for number, link in enumerate(self._links):
                if found := link.take(None if lanes is None else lanes >> LANES * number):
                    # Discard the other links' leftovers from an earlier frame.
                    ended = {n: old for n, old in ended.items() if old.end_ns > found.start_ns}
                    ended[number] = found
            if len(ended) == self.links:
                self._recv(self._frame([ended.pop(link) for link in self._format.link_order]))

    def _frame(self, parts: list[Words]) -> Frame:
        words = np.array([part.values for part in parts], np.uint64).T
        picture = self._format.decode(words).reshape(self.timing.height, -1, 3)
        start_ns, end_ns = min(p.start_ns for p in parts), max(p.end_ns for p in parts)
        return Frame(picture[:, : self.timing.width].copy(), start_ns, end_ns)


class _Link:
    def __init__(self, framer: Framer, wire: LvdsFormat, number: int) -> None:
        self._framer, self._number = framer, number
        self._de, self._inverted = wire.bit["DE"], int(wire.inverted[number])
        self._clock_word = wire.clock_word
        self._word = self._bits = 0  # the bits since the last word or unknown level
        self._is_locked = False

    def take(self, lanes: int | None) -> Words | None:
        if lanes is None:
            self._bits = 0
            self._lose("has an X or Z")
            return None
        self._word, self._bits = shifted_in(self._word, lanes), self._bits + 1
        if self._bits < SLOTS:
            return None
        word = self._word ^ self._inverted
        if word & CLOCK_LANE != self._clock_word:
            self._lose(
                f"does not have {self._clock_word >> SLOTS * (LANES - 1):b} on its clock lane"
            )
            return None
        self._bits = 0
        if not word & self._de:
            self._is_locked = True
            return self._framer.blank()
        if self._is_locked:  # before lock, DE may be the transmitter's start-up noise
            self._framer.active(word)
        return None

    def _lose(self, fault: str) -> None:
        self._is_locked = False
        if self._framer.is_in_picture:
            self._framer.drop(f"link {self._number} {fault} during a picture")
