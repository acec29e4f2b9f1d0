"""The LVDS receiver, from serial bits."""

from dataclasses import replace
from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import Timer
from numpy.random import Generator

from models.framer import framed
from models.pixels import Pixels
from scoreboards.observed import Line
from tb.catalog import FULL, block_test, small
from tb.domains import PERIOD_PS, Domain, quiet, reset
from tb.drivers.lvds import LvdsSource
from tb.needs import (
    SEVERAL_LINKS,
)
from tb.pictures import noise, tiled
from tb.sequences.wirings import OTHER_LEVELS
from tcon_spec.design import Design

_TOP = "tcon_lvds_receiver"
_SLOTS, _LANES = 7, 5
_BIT_PS = PERIOD_PS // _SLOTS
_LOCK_CLOCKS = 25 + 10  # the search, and the way through the deserialiser
_TAIL_CLOCKS = 14
_CLOCK_WORDS = {"4:3": "1100011", "3:4": "1100001"}


def _wired(**video: Any) -> Design:
    return small("bypass", video=video)


_MAPPINGS = {
    "vesa-24": FULL,  # or the mapping of a user's build
    "jeida-24": _wired(mapping="jeida-24", links=1),
    "jeida-18": _wired(mapping="jeida-18", links=1),
}


def _any_wiring(rng: Generator) -> Design:
    links = int(rng.choice([1, 2, 4]))
    return _wired(
        links=links,
        mapping=str(rng.choice(list(_MAPPINGS))),
        mirror_slots=bool(rng.integers(2)),
        inverted_lanes=tuple(np.flatnonzero(rng.integers(2, size=_LANES * links)).tolist()),
        link_order=tuple(rng.permutation(links).tolist()),
        clock_pattern=str(rng.choice(list(_CLOCK_WORDS))),
        de_active=str(rng.choice(["high", "low"])),
    )


class _Cable:
    """Serialises the source's words, and notes what the receiver makes of them on every clock."""

    def __init__(self, dut: Any, design: Design, rng: Generator) -> None:
        self.dut, self.design, self.rng = dut, design, rng
        quiet(dut)
        self.pixel = Domain(dut.clk, dut.rst_n)
        self.source = LvdsSource(design.settings.video, design.raster, rng)
        self.source.junk = True
        self.now = 0
        self.seen: list[dict[str, int]] = []

    async def start(self) -> "_Cable":
        """With the bit clock at a new phase."""
        self.seen, resetting = [], cocotb.start_soon(reset([self.pixel]))
        await Timer(int(self.rng.integers(1, PERIOD_PS)), "ps")
        await self.run(6)
        await resetting
        await self.run(_LOCK_CLOCKS)
        assert int(self.dut.received_locked.value)
        return self

    async def play(self, words: np.ndarray) -> None:
        self.seen, half_bit = [], Timer(_BIT_PS // 2, "ps")
        for row in words.tolist():
            lanes = [word >> _SLOTS * lane for word in row for lane in range(_LANES)]
            for age in reversed(range(_SLOTS)):
                self.dut.lanes.value = sum((lane >> age & 1) << n for n, lane in enumerate(lanes))
                for level in (0, 1):
                    self.dut.bit_clk.value = level
                    await half_bit
            self._sample()
        self.now += len(words)

    def _sample(self) -> None:
        pins = ("locked", "de") * (str(self.dut.rst_n.value) == "1")
        levels = {pin: int(self.dut[f"received_{pin}"].value) for pin in pins}
        pins = ("hs", "vs") * levels.get("locked", 0) + ("pixels",) * levels.get("de", 0)
        self.seen.append(levels | {pin: int(self.dut[f"received_{pin}"].value) for pin in pins})

    async def run(self, clocks: int, silent: Any = ()) -> None:
        await self.play(self.source.render(self.now, clocks, list(silent)))

    def pixels(self) -> Pixels:
        size = 3 * self.design.links
        beats = (each["pixels"].to_bytes(size, "little") for each in self.seen if each["de"])
        return np.frombuffer(b"".join(beats), np.uint8).reshape(-1, 3)[:, ::-1]

    async def send(self, line: Pixels, silent: Any = ()) -> Pixels:
        clocks = len(line) // self.design.links
        self.source.lines.append(Line(self.now, self.now + clocks, line))
        await self.run(clocks + _TAIL_CLOCKS, silent)
        return self.pixels()

    async def carries(self, line: Pixels) -> None:
        expected = framed([line], self.design)[0, : len(line)]
        np.testing.assert_array_equal(await self.send(line), expected)
        assert all(each["locked"] for each in self.seen)

    def noise(self, clocks: int = 8) -> Pixels:
        return noise((clocks * self.design.links, 1), self.rng)[0]


@block_test(_TOP, suite="smoke", seeded=True)
@block_test(_TOP, designs=OTHER_LEVELS)
async def test_it_locks_at_each_of_the_seven_phases(
    dut: Any, design: Design, rng: Generator
) -> None:
    cable = _Cable(dut, design, rng)
    await cable.start()
    for phase in (*range(1, _SLOTS), 0):
        cable.source.delays = [phase] * design.links
        await cable.run(_LOCK_CLOCKS)
        assert not all(each["locked"] for each in cable.seen), "a slipped bit went unnoticed"
        await cable.carries(cable.noise())
    for _ in range(4):
        await cable.start()
        await cable.carries(cable.noise())


@block_test(_TOP, designs=_MAPPINGS)
@block_test(
    _TOP,
    designs={
        "rewired": _wired(
            links=4, mirror_slots=True, inverted_lanes=(0, 7, 14, 18), link_order=(2, 0, 3, 1)
        ),
        "sync-reset": small("bypass", build={"reset": "sync"}),
    },
)
@block_test(_TOP, designs={"any-wiring": _any_wiring}, suite="nightly", seeded=True)
async def test_a_walking_one_keeps_its_place(dut: Any, design: Design, rng: Generator) -> None:
    """An odd number of pixels repeats, so each bit walks over every link."""
    cable = await _Cable(dut, design, rng).start()
    walk = [[1 << bit >> shift & 255 for shift in (16, 8, 0)] for bit in range(25)]
    for line in tiled((32, design.links), walk):
        await cable.carries(line)
        await cable.carries(255 - line)


@block_test(_TOP, designs=_MAPPINGS | OTHER_LEVELS)
async def test_known_bits_give_their_colour(dut: Any, design: Design, rng: Generator) -> None:
    """These are written out, so they do not rest on the source's table."""
    video = design.settings.video
    bits, colour = {
        "vesa-24": ("0100101 0111110 1000010 0110010", [0xA5, 0x3C, 0xC9]),
        "jeida-24": ("1101001 1000111 1001100 0010001", [0xA5, 0x3C, 0xC9]),
        "jeida-18": ("1101001 1000111 1001100 1111111", [0xA6, 0x3C, 0xCB]),
    }[video.mapping]
    word = int("".join(reversed([*bits.split(), _CLOCK_WORDS[video.clock_pattern]])), 2)
    word ^= (video.de_active == "low") << 3 * _SLOTS - 1
    cable = await _Cable(dut, design, rng).start()
    for slot, syncs in ((None, (0, 0)), (2, (1, 0)), (1, (0, 1))):
        sync_bit = 0 if slot is None else 1 << 3 * _SLOTS - 1 - slot
        await cable.play(np.full((_TAIL_CLOCKS, design.links), word | sync_bit))
        assert cable.pixels()[-design.links :].tolist() == [colour] * design.links
        assert (cable.seen[-1]["hs"], cable.seen[-1]["vs"]) == syncs


@block_test(_TOP)
@block_test(_TOP, designs=OTHER_LEVELS)
async def test_it_never_locks_on_the_other_clock_pattern(
    dut: Any, design: Design, rng: Generator
) -> None:
    """Each is a rotation of the other's inverse, so taking both would hide a swapped pair."""
    cable, video = await _Cable(dut, design, rng).start(), design.settings.video
    (other,) = _CLOCK_WORDS.keys() - {video.clock_pattern}
    cable.source = LvdsSource(replace(video, clock_pattern=other), design.raster, rng)
    await cable.run(_TAIL_CLOCKS)
    await cable.run(2 * _LOCK_CLOCKS)
    assert not any(each["locked"] for each in cable.seen)


@block_test(_TOP, designs={"two-links": FULL, "four-links": _wired(links=4)}, needs=[SEVERAL_LINKS])
async def test_links_may_be_a_word_apart(dut: Any, design: Design, rng: Generator) -> None:
    cable = await _Cable(dut, design, rng).start()
    links = design.links
    skews = [_SLOTS * np.eye(links, dtype=int)[link] for link in range(links)]
    for skew in (*skews, *rng.integers(_SLOTS + 1, size=(4, links))):
        cable.source.delays = (skew + rng.integers(_SLOTS)).tolist()
        await cable.run(_LOCK_CLOCKS)
        await cable.carries(cable.noise())
        await cable.carries(cable.noise(1))


@block_test(_TOP)
async def test_one_bad_clock_word_drops_lock_and_it_returns(
    dut: Any, design: Design, rng: Generator
) -> None:
    cable = await _Cable(dut, design, rng).start()
    for link, clocks in ((0, 1), (design.links - 1, 1), (None, 20)):
        line, good = cable.noise(12), int(rng.integers(2, 8))
        seen = await cable.send(line, [(cable.now + good, cable.now + good + clocks, link)])
        # Lock falls a word ahead of the data, so the last valid one goes too.
        np.testing.assert_array_equal(seen, framed([line], design)[0, : (good - 1) * design.links])
        unlocked = sum(not each["locked"] for each in cable.seen)
        await cable.run(_LOCK_CLOCKS)
        assert unlocked + sum(not each["locked"] for each in cable.seen) >= clocks + 8
        await cable.carries(cable.noise())


@block_test(_TOP)
async def test_it_relocks_after_either_clock_has_stopped(
    dut: Any, design: Design, rng: Generator
) -> None:
    cable = await _Cable(dut, design, rng).start()
    await cable.pixel.tick(_TAIL_CLOCKS)  # with no bit clock
    assert not int(dut.received_locked.value)
    await cable.run(_LOCK_CLOCKS)
    await cable.carries(cable.noise())

    cable.pixel.stop()
    await cable.run(20)
    cable.pixel.run(PERIOD_PS)
    await cable.run(2 * _LOCK_CLOCKS)
    await cable.carries(cable.noise())
