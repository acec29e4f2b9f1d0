"""Serial 7:1 LVDS, as logic levels: bit 5 * link + lane, where lane 4 is the link's clock."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import product
from operator import itemgetter
from typing import Any

import numpy as np

from cocotbext.tcon.base import LEVEL_OF, Callback, ErrorCallback, one_bit
from cocotbext.tcon.buses import LaneBus
from cocotbext.tcon.framing import Framer, Words
from cocotbext.tcon.picture_driver import PictureDriver
from cocotbext.tcon.picture_monitor import PictureMonitor
from cocotbext.tcon.timing import Levels, Raster, Timing
from cocotbext.tcon.transactions import Frame, Pixels
from cocotbext.tcon.wire.lvds import CLOCK_LANE, LANES, MAPPINGS, SLOTS, LvdsFormat, serialise

_OLDER_SLOTS = sum(0x7E << SLOTS * lane for lane in range(LANES))
_LOCK_CHANGES = 512  # of a link's lanes, before it must have locked


class LvdsDriver(PictureDriver):
    """`await send(picture)` drives a frame, one bit after each rising edge of `bit_clk`.

    The clock lanes and HS run from the start, and between pictures.

    lanes: five bits for each link, or (data, clock).
    mapping: "vesa-24", "jeida-24" or "jeida-18".
    mirror_slots: the data lanes send slot 6 first.
    inverted_lanes: the lanes whose pairs are swapped, each as 5 * link + lane.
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
        self._bus = LaneBus(lanes, _data_lanes(mapping))
        links = self._bus.links
        self._format = LvdsFormat(
            links, mapping, mirror_slots, inverted_lanes, link_order, clock_pattern, de_active
        )
        clock = one_bit(bit_clk, "bit_clk")
        super().__init__(clock, self._bus.pins, Raster(timing, links), callback)

    def _prepared(self, given: Any, codes: bool) -> tuple[Pixels, Pixels]:
        """An 18-bit link loses two bits of each colour."""
        if codes:
            raise ValueError("codes is for VideoDriver; give LvdsDriver values from 0 to 255")
        picture = self._checked(given)
        words = np.zeros(picture.shape[:2], np.uint64)
        self._format.encode(picture, words)
        return picture, self._format.decode(words)

    def _encode(self, pixels: Pixels, hs: Levels, vs: Levels) -> list[list[str]]:
        wire = self._format
        blank = wire.level("HS", hs) | wire.level("VS", vs) | np.uint64(wire.clock_word)
        words = blank[:, None].repeat(self.links, axis=1)
        wire.encode(pixels, words[: len(pixels)])
        return self._bus.encode(serialise(wire.by_link(words) ^ wire.inverted))


class LvdsMonitor(PictureMonitor):
    """Reports each Frame after its last line. Its arguments are those of LvdsDriver.

    Each link is word-aligned by its own clock lane, so links may be skewed. The lanes may be
    X or Z, or have no clock, outside a picture. A lane that the mapping does not use is ignored.

    timing: None to measure it. `monitor.timing` then has the result.
    syncs: check every porch, and the HS and VS bits of the link with the leftmost pixel.
    allow_idle: the vertical back porch may have extra lines, as after a driver has been idle.
    """

    def __init__(
        self,
        lanes: Any,
        bit_clk: Any,
        timing: Timing | None = None,
        mapping: str = "vesa-24",
        *,
        mirror_slots: bool = False,
        inverted_lanes: Sequence[int] = (),
        link_order: Sequence[int] = (),
        clock_pattern: str = "4:3",
        de_active: str = "high",
        syncs: bool = False,
        allow_idle: bool = False,
        callback: Callback = None,
        on_error: ErrorCallback = None,
    ) -> None:
        self._bus, violation = LaneBus(lanes, _data_lanes(mapping)), self._later(self._violation)
        self.links = self._bus.links
        self._format = LvdsFormat(
            self.links, mapping, mirror_slots, inverted_lanes, link_order, clock_pattern, de_active
        )
        self._ended: dict[int, Words] = {}
        self._links: list[_Link] = []
        for number, places in enumerate(self._bus.lanes):
            pins = "de hs vs" if syncs and number == self._format.link_order[0] else "de"
            on_frame = self._later(partial(self._link_ended, number))
            framer = Framer(timing, self.links, pins, allow_idle, on_frame, violation)
            used = {lane: places[lane] for lane in (*range(_data_lanes(mapping)), LANES - 1)}
            self._links.append(_Link(framer, self._format, number, used, violation))
        super().__init__(one_bit(bit_clk, "bit_clk"), self._bus.pins[0], timing, callback, on_error)

    def _sampler(self) -> Callable[[], object]:
        read, takers, due = self._bus.read, [link.take for link in self._links], self._due

        def sample() -> object:
            levels = read()
            for take in takers:
                take(levels)
            return due

        return sample

    def _link_ended(self, number: int, found: Words) -> None:
        for link in self._links:
            if not link.has_locked:
                self._violation(
                    f"link {link.number} has never locked, and link {number} has a frame"
                )
        # Discard the other links' leftovers from an earlier frame.
        ended = {n: old for n, old in self._ended.items() if old.end_ns > found.start_ns}
        self._ended = ended | {number: found}
        if len(self._ended) == self.links:
            self._report([self._ended.pop(link) for link in self._format.link_order])

    def _report(self, parts: list[Words]) -> None:
        timing = self._known_timing(self._links[self._format.link_order[0]].framer)
        if len({len(part.values) for part in parts}) > 1:
            self._violation("the links carry frames of different sizes")
            return
        words = np.array([part.values for part in parts], np.uint64).T
        picture = self._format.decode(words).reshape(timing.height, -1, 3)
        start_ns, end_ns = min(p.start_ns for p in parts), max(p.end_ns for p in parts)
        self._recv(Frame(picture[:, : timing.width].copy(), start_ns, end_ns))


class _Link:
    """Finds the words of one link, from its clock lane."""

    def __init__(
        self,
        framer: Framer,
        wire: LvdsFormat,
        number: int,
        places: dict[int, int],
        violation: Callable[[str], None],
    ) -> None:
        self.framer, self.number, self._violation = framer, number, violation
        self._de, self._hs, self._vs = (wire.bit[name] for name in ("DE", "HS", "VS"))
        self._inverted, self._clock_word = int(wire.inverted[number]), wire.clock_word
        self._pick = itemgetter(*places.values())
        self._slot_of = {
            levels: sum(LEVEL_OF[each] << SLOTS * n for n, each in zip(places, levels, strict=True))
            for levels in product(LEVEL_OF, repeat=len(places))
        }.get
        self._word = self._bits = 0  # the bits since the last word or unknown level
        self._searched, self._last = 0, ()
        self._is_locked = self.has_locked = False

    def take(self, levels: str) -> None:
        slot = self._slot_of(self._pick(levels))
        if slot is None:
            self._bits = 0
            self._lose("has an X or Z", levels)
            return
        self._word = self._word << 1 & _OLDER_SLOTS | slot
        self._bits += 1
        if self._bits < SLOTS:
            return
        word = self._word ^ self._inverted
        if word & CLOCK_LANE != self._clock_word:
            pattern = self._clock_word >> SLOTS * (LANES - 1)
            self._lose(f"does not have {pattern:b} on its clock lane", levels)
            return
        self._bits, self.has_locked = 0, True
        self._searched -= self._searched > 0
        de = word & self._de
        self._is_locked |= not de  # before a blank word, DE may be the transmitter's start-up noise
        if self._is_locked:
            self.framer.sample(de, word, word & self._hs > 0, word & self._vs > 0)

    def _lose(self, fault: str, levels: str) -> None:
        self._is_locked = False
        self.framer.interrupt()
        if self.framer.is_in_picture:
            self.framer.drop(f"link {self.number} {fault} during a picture")
        # Static lanes are a transmitter that is off, which is allowed.
        last, self._last = self._last, self._pick(levels)
        if last != self._last and self._searched < _LOCK_CHANGES:
            self._searched += 1
            if self._searched == _LOCK_CHANGES:
                self._violation(f"link {self.number} is active and does not lock: it {fault}")


def _data_lanes(mapping: str) -> int:
    return len(MAPPINGS.get(mapping, MAPPINGS["vesa-24"]))
