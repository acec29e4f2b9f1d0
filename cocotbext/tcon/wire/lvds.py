"""7:1 LVDS: pixels and syncs to the seven-bit words of each lane, and back."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cocotbext.tcon.transactions import Pixels

Words: TypeAlias = NDArray[np.uint64]  # (clocks, links); lane n in bits 7n+6 (first sent) to 7n

SLOTS = 7
LANES = 5  # of one link; the last is its clock
CLOCK_PATTERNS = {"4:3": 0b1100011, "3:4": 0b1100001}
CLOCK_WORD = CLOCK_PATTERNS["4:3"] << SLOTS * (LANES - 1)
CLOCK_LANE = 0x7F << SLOTS * (LANES - 1)
# Each lane's slots in the order sent, as in Linux's `lvds-data-mapping` binding.
_JEIDA = ("G2 R7 R6 R5 R4 R3 R2", "B3 B2 G7 G6 G5 G4 G3", "DE VS HS B7 B6 B5 B4")
MAPPINGS = {
    "vesa-24": (
        "G0 R5 R4 R3 R2 R1 R0",
        "B1 B0 G5 G4 G3 G2 G1",
        "DE VS HS B5 B4 B3 B2",
        "-- B7 B6 G7 G6 R7 R6",
    ),
    "jeida-24": (*_JEIDA, "-- B1 B0 G1 G0 R1 R0"),
    "jeida-18": _JEIDA,
}


class LvdsFormat:
    """A mapping, and how the board is wired. `bit` gives each signal's place in a word.

    `inverted` has each link's bits that are sent inverted: swapped pairs, and an active-low DE.
    """

    def __init__(
        self,
        links: int,
        mapping: str,
        mirror_slots: bool = False,
        inverted_lanes: Sequence[int] = (),
        link_order: Sequence[int] = (),
        clock_pattern: str = "4:3",
        de_active: str = "high",
    ) -> None:
        if clock_pattern not in CLOCK_PATTERNS:
            raise ValueError(f"clock_pattern {clock_pattern!r} is not '4:3' or '3:4'")
        if de_active not in ("high", "low"):
            raise ValueError(f"de_active {de_active!r} is not 'high' or 'low'")
        if mapping not in MAPPINGS:
            raise ValueError(f"mapping {mapping!r} is not one of {', '.join(MAPPINGS)}")
        if not set(inverted_lanes) <= set(range(LANES * links)):
            raise ValueError(f"inverted_lanes must be among 0 to {LANES * links - 1}")
        if len(link_order) and sorted(link_order) != list(range(links)):
            raise ValueError(f"link_order must name each of links 0 to {links - 1} once")
        self.bit = {
            name: 1 << SLOTS * lane + (slot if mirror_slots else SLOTS - 1 - slot)
            for lane, names in enumerate(MAPPINGS[mapping])
            for slot, name in enumerate(names.split())
        }
        self.colors = np.uint64(sum(bit for name, bit in self.bit.items() if name[1].isdigit()))
        self.link_order = list(link_order) or list(range(links))
        self.clock_word = CLOCK_PATTERNS[clock_pattern] << SLOTS * (LANES - 1)
        self.inverted = np.full(links, self.bit["DE"] * (de_active == "low"), np.uint64)
        for lane in set(inverted_lanes):
            self.inverted[lane // LANES] ^= np.uint64(0x7F << SLOTS * (lane % LANES))
        self._places = np.argsort(link_order) if len(link_order) else None
        self._tables = [self._table(color) for color in "RGB"]
        self._tables[0] |= np.uint64(self.bit["DE"])

    def level(self, name: str, high: NDArray[np.bool_]) -> Words:
        """The bit of HS or VS, wherever `high`."""
        return high * np.uint64(self.bit[name])

    def encode(self, pixels: Pixels, into: Words) -> None:
        """Add DE and the colours of (clocks, links, 3) pixels to words that have neither."""
        for channel, table in enumerate(self._tables):
            into |= table.take(pixels[:, :, channel])

    def decode(self, words: Words) -> Pixels:
        """A six-bit colour's two MSBs are replicated into its LSBs, so that white stays white."""
        pixels = np.zeros((*words.shape, 3), np.uint8)
        for channel, color in enumerate("RGB"):
            for bit in range(8):
                place = self.bit.get(f"{color}{bit}") or self.bit[f"{color}{bit + 6}"]
                pixels[..., channel] |= (words & np.uint64(place) != 0).astype(np.uint8) << bit
        return pixels

    def by_link(self, words: Words) -> Words:
        """From a column for each pixel of a clock to a column for each link."""
        return words if self._places is None else words[:, self._places]

    def _table(self, color: str) -> Words:
        values = np.arange(256, dtype=np.uint64)
        table = np.zeros(256, np.uint64)
        for bit in range(8):
            table |= (values >> np.uint64(bit) & 1) * np.uint64(self.bit.get(f"{color}{bit}", 0))
        return table


def serialise(words: Words) -> NDArray[np.integer]:
    """The level of each lane, as (bit clocks, links, lanes)."""
    shifts = (
        SLOTS * np.arange(LANES, dtype=np.uint64) + np.arange(SLOTS, dtype=np.uint64)[::-1, None]
    )
    return (words[:, None, :, None] >> shifts[:, None, :] & 1).reshape(
        len(words) * SLOTS, -1, LANES
    )
