"""The stream adapter alone, around a stub of the slowest core that it has to allow for."""

from typing import Any

import cocotb
import numpy as np
from numpy.random import Generator

from models.framer import Lines
from models.pixels import Pixels
from tb.block_benches.axis import Streams
from tb.builds import baseline_for
from tb.catalog import block_test
from tb.domains import drive, reset
from tb.needs import Need
from tb.pictures import noise
from tcon_spec.design import DRAIN_CLOCKS, FRAME_GAP_LINES, Design

_test = block_test("tcon_axis_adapter")
_WORK_CLOCKS = 20
_BLANK_LINES = 9


class _Core(Streams):
    """Finds frames as the core does, and passes each line on as the next comes in."""

    def __init__(
        self, dut: Any, build: Design, rng: Generator, height: int, fills_fifos: bool = False
    ) -> None:
        """Lines are short, unless they are to fill FIFOs that were made for the build's."""
        super().__init__(dut, build, rng)
        raster = (build if fills_fifos else baseline_for(build) or build).raster
        self.size, self.h_total = (raster.width, height), raster.h_total
        self.frames: list[list[list[int]]] = []
        self.line_starts: list[int] = []
        self.lock_losses = 0
        self.now = 0
        self.passes_lines = True
        self.never_idle = False  # the core starts other work whenever it is not held
        self._due: dict[int, tuple[int, bool]] = {}
        drive(dut, video_lines=height, video_last_line=height + _BLANK_LINES - 1, video_ready=0)
        drive(dut, video_last_clock=self.h_total - 1, shown_de=0, shown_first=0, shown_pixels=0)

    async def start(self) -> "_Core":
        await reset([self.pixel])
        cocotb.start_soon(self._run())
        return self

    async def _run(self) -> None:
        dut, gap, in_frame, was_de, was_locked, work = self.dut, 0, False, 0, 0, _WORK_CLOCKS
        while True:
            await self.pixel.tick()
            self.now += 1
            de, hold, locked = (int(dut[f"video_{pin}"].value) for pin in ("de", "hold", "locked"))
            self.lock_losses += was_locked > locked
            if de and not was_de:
                if not in_frame:
                    assert work == 0 and locked, "a frame came that the core would drop"
                    self.frames.append([])
                self._start_line()
            if de:
                self.frames[-1][-1].append(int(dut.video_pixels.value))
            gap = 0 if de or hold else gap + 1
            in_frame = bool(de) or (in_frame and gap < FRAME_GAP_LINES * self.h_total)
            is_busy = in_frame or (self.never_idle and work == 0 and gap > 0 and self.now % 3 == 0)
            work = _WORK_CLOCKS if is_busy else max(0, work - 1)
            word, first = self._due.pop(self.now, (None, False))
            drive(dut, shown_de=word is not None, shown_first=first, shown_pixels=word or 0)
            drive(dut, video_ready=work == 0)
            was_de, was_locked = de, locked

    def _start_line(self) -> None:
        lines = self.frames[-1]
        if lines and self.passes_lines:
            self.show(lines[-1], len(lines) == 1, DRAIN_CLOCKS)
        lines.append([])
        self.line_starts.append(self.now)
        if len(lines) == self.size[1] and self.passes_lines:
            cocotb.start_soon(self._flush(lines[-1]))

    async def _flush(self, line: list[int]) -> None:
        await self.pixel.tick(self.h_total)
        self.show(line, False, DRAIN_CLOCKS)

    def show(self, line: list[int], is_first: bool, after: int) -> None:
        for x, word in enumerate(line):
            self._due[self.now + after + x] = word, is_first and x == 0

    def words(self, lines: Lines) -> list[list[int]]:
        """As the core has them: R, G, B from the top, and the leftmost pixel lowest."""
        beats = (line[:, ::-1].reshape(-1, 3 * self.build.links) for line in lines)
        return [[int.from_bytes(beat.tobytes(), "little") for beat in line] for line in beats]

    def picture(self) -> Pixels:
        return noise(self.size, self.rng)

    async def drain(self) -> None:
        await self.in_time(self.source.wait())
        lines = None
        while lines != (lines := len(self.line_starts)):  # a deep FIFO may hold several frames
            await self.pixel.tick((self.size[1] + 2 * _BLANK_LINES) * self.h_total)


@block_test("tcon_axis_adapter", seeded=True)
async def test_no_beat_is_lost_however_the_streams_pause(
    dut: Any, design: Design, rng: Generator
) -> None:
    core = await _Core(dut, design, rng, 14).start()
    for at_source, at_sink in ((0.5, 3), (0.7, 2)), ((0.4, 120), (0.1, 1)), ((0, 1), (0.7, 500)):
        core.pause_randomly(core.source, *at_source)
        core.pause_randomly(core.sink, *at_sink)
        core.queue(picture := core.picture())
        await core.receive(picture)
        assert core.frames[-1] == core.words(picture)
    assert len(core.frames) == 3 and core.lock_losses == 0


@_test
async def test_a_stopped_sink_stops_the_source(dut: Any, design: Design, rng: Generator) -> None:
    height = 9 if design.raster.active < 256 else 3  # two pictures are more than the FIFOs hold
    core = await _Core(dut, design, rng, height, fills_fifos=True).start()
    pictures = core.picture(), core.picture()
    core.sink.pause = True
    for picture in pictures:
        core.queue(picture)
    await core.pixel.tick(max(1200, 5 * core.h_total))
    assert not int(dut.s_axis_tready.value) and int(dut.m_axis_tvalid.value)
    core.sink.pause = False
    for picture in pictures:
        await core.receive(picture)


@_test
async def test_lines_and_frames_keep_the_set_timing(
    dut: Any, design: Design, rng: Generator
) -> None:
    height = 3
    core = await _Core(dut, design, rng, height).start()
    for _ in range(3):
        core.queue(core.picture())
    await core.drain()
    rows = [n * (height + _BLANK_LINES) + y for n in range(3) for y in range(height)]
    assert np.diff(core.line_starts).tolist() == (np.diff(rows) * core.h_total).tolist()


@_test
async def test_a_core_with_other_work_is_held_for_a_frame(
    dut: Any, design: Design, rng: Generator
) -> None:
    core = await _Core(dut, design, rng, 2).start()
    core.never_idle = True
    for _ in range(3):
        await core.pixel.tick(int(rng.integers(300, 400)))
        assert not int(dut.video_hold.value)
        core.queue(picture := core.picture())
        await core.receive(picture)


@_test
async def test_a_line_of_the_wrong_length_reaches_the_core_as_one_line(
    dut: Any, design: Design, rng: Generator
) -> None:
    core = await _Core(dut, design, rng, 6).start()
    core.passes_lines, links = False, design.links
    for share in (0, 0.6):  # a slow source lets the FIFO run dry in the longest line
        picture = core.picture()
        lines = [picture[0, :links], picture[1, : 2 * links], np.tile(picture[2], (4, 1))]
        lines += [picture[3], np.concatenate([picture[4], picture[0, :links]]), picture[5]]
        core.pause_randomly(core.source, share, 3)
        core.queue(lines)
        await core.drain()
        seen, expected = core.frames[-1], core.words(lines)
        assert len(seen[2]) > core.size[0] // links
        expected[2] = expected[2][: len(seen[2]) if share else None]
        assert seen == expected


@_test
async def test_tuser_ends_a_frame_and_beats_outside_one_are_dropped(
    dut: Any, design: Design, rng: Generator
) -> None:
    core = await _Core(dut, design, rng, 4).start()
    core.passes_lines = False
    short, cut, tall, whole = (core.picture() for _ in range(4))
    stub = cut[1, : 5 * design.links]
    core.queue(whole[2:], firsts=())
    core.queue(short[:2])
    joined = [cut[0], np.concatenate([stub, tall[0]]), *tall[1:], *tall[:2]]
    core.queue(joined, firsts=(0, len(cut[0]) + len(stub)))
    core.queue(whole)
    await core.drain()
    assert core.frames == [core.words(lines) for lines in (short[:2], [cut[0], stub], tall, whole)]
    assert core.lock_losses == 1


@block_test(
    "tcon_axis_adapter", needs=[Need("lines of 32 clocks", lambda b: b.raster.active >= 32)]
)
async def test_a_picture_that_cannot_wait_loses_whole_lines_to_its_end(
    dut: Any, design: Design, rng: Generator
) -> None:
    """As a test pattern does."""
    core = await _Core(dut, design, rng, 16, fills_fifos=True).start()
    pictures = core.picture(), core.picture()
    core.sink.pause = True
    for row, line in enumerate(core.words([*pictures[0], *pictures[1]])):
        core.show(line, row % 16 == 0, 10 + core.h_total * (row + 9 * (row // 16)))
    await core.pixel.tick(12 * core.h_total)
    core.sink.pause = False
    await core.pixel.tick(12 * core.h_total)
    # A line, one more for sharpening, and twice what can be in flight.
    kept = 1 + design.lines_held + 2 * (DRAIN_CLOCKS + 16) // design.raster.active
    assert core.sink.count() == kept
    await core.receive(pictures[0][:kept])
    await core.receive(pictures[1])
