"""Checks what left the pins during one frame."""

from dataclasses import replace

import numpy as np

from models.framer import is_complete
from models.pipeline import Output, Pipeline
from scoreboards.chip.algorithms import ShownFrame
from scoreboards.chip.blanking_sequence import BlankingSequence
from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.fail_safe import FailSafe
from scoreboards.chip.framing import InputFrame, gap_clocks
from scoreboards.chip.gate_timing import GateTiming
from scoreboards.chip.panel_drive import PanelDrive
from scoreboards.chip.pictures import (
    after_underrun,
    black_if_seen,
    numbers_seen,
    observed_pins,
    rows_due,
    stacked,
)
from scoreboards.chip.recording import INPUT_CLOCKS, Recording, Span, take_while
from scoreboards.chip.scans import Scans
from scoreboards.chip.syncs import Syncs
from scoreboards.chip.uneven_lines import UnevenLines
from scoreboards.chip.vertical_blanks import VerticalBlanks
from scoreboards.observed import Line, ObservedFrame, Pixels, Wave
from tcon_spec.design import DRAIN_CLOCKS, Design


def code_time(span: Span, design: Design) -> int:
    """The clock at which a frame's `backlight_code` is sampled."""
    return min(span.start + design.light_delay, span.end - 1)


class Frames:
    """`see` each frame before the vertical-blanking sequence that follows it."""

    def __init__(self, build: Design, recording: Recording, errors: ErrorFlags) -> None:
        self._build, self._recording, self._errors = build, recording, errors
        self.drive, self.syncs = PanelDrive(), Syncs(recording.pins, build.raster)
        self.scans = Scans(build, recording.pins, errors)
        self.uneven = UnevenLines(recording.pins, errors)
        self.gates = GateTiming(build, recording.gate_pins)
        self.fail_safe = FailSafe(recording, errors, self.scans, self.drive)
        self.count = self._pictures = 0

    def reset(self, released: int) -> None:
        self.syncs.reset(released, self._build.raster)
        self.drive.reset()
        self.scans.reset(released)
        self.uneven.hs_is_early = False
        # Of pictures output since reset. There is more than one after a black frame has hidden
        # whether a frame that lost lock got past the line buffer.
        self.possible_counts = {0}
        self.fail_safe.reset(released, self._build)
        self.blanks = VerticalBlanks(self._recording.pins, self._errors, self.scans)

    def commit(self, time: int, design: Design) -> None:
        for scoreboard in (self.syncs, self.scans, self.fail_safe):
            scoreboard.commit(time, design)

    def see(
        self,
        core: BlankingSequence,
        incoming: InputFrame,
        span: Span,
        settled: int,
        cut: bool,
        starved: bool,
        unready: bool,
    ) -> ShownFrame:
        """The frame's pins have its settings until `settled`.

        cut: a reset ends the span.
        starved: the memory was in trouble, so the picture may have run dry.
        unready: the frame came so soon that the buffer may not have had its first pixel.
        """
        model, pins = core.model, self._recording.pins
        design, sent = model.design, [line.pixels for line in incoming.lines]
        lines = take_while(self._recording.shown, lambda line: line.end < span.end)
        pixels = stacked(lines, design.raster.width)
        may_be_stale = core.stored.begin_frame(
            model, span.start, self.fail_safe.loss.at(span.start)
        )
        model.frames_out = max(self.possible_counts)
        expected = model.show(sent, incoming.first_rushed(design))
        fewest, most = rows_due(self._build, design.raster.height, incoming, expected)
        expected = self._in_phase_seen(model, expected, pixels[:fewest])
        if may_be_stale:
            expected = black_if_seen(model, expected, pixels)
        core.stored.follow_memory(model, min(span.start + INPUT_CLOCKS, span.end))

        due, what = f"{fewest} to {most}" if fewest < most else most, "lines"
        has_begun = bool(lines) or self._picture_begins(span)
        is_hidden = not has_begun and self.fail_safe.may_hide(span.start, design)
        was_covered = is_hidden and expected.pixels is not None
        if 0 < len(lines) < most:
            # A black frame may start at any time until the first missing line is due.
            last, missing = lines[-1], min(len(lines) + self._build.lines_held, len(sent) - 1)
            due_at = max(
                last.end + gap_clocks(design), incoming.lines[missing].start + DRAIN_CLOCKS
            )
            was_covered = self.fail_safe.takes_over(last.start, due_at)
            cut |= was_covered
        is_excused = len(lines) < fewest and (cut or is_hidden)
        if not is_excused:
            self.syncs.require(fewest <= len(lines) <= most, what, due, len(lines), self._pictures)
        rows = min(fewest, len(lines))
        wanted = pixels[:0] if expected.pixels is None else expected.pixels[:rows]
        blackened = None
        if (starved or unready) and rows and not np.array_equal(wanted, pixels[:rows]):
            blackened = after_underrun(model, expected, pixels[:rows], only_whole=not starved)
            if blackened is not None:
                wanted = blackened
                self._errors.must("underrun", span.start, lines[-1].end)
        if expected.pixels is not None:
            self.syncs.performs(
                "pixels",
                black_frame=was_covered,
                reset=is_excused,
                lost_lock=fewest < most and incoming.lost,
                stale_frame=may_be_stale,
                underrun=blackened is not None,
                line_buffer=fewest < most,
            )
        if lines:
            self._check_scan(design, lines, incoming, span, cut)
        elif (cut or incoming.lost) and not is_hidden:
            self.syncs.reset(span.start, design.raster)  # a line may have begun

        until = self.fail_safe.next_black(lines[0].start, settled) if lines else settled
        waves = observed_pins(pins, span.start + 1, until)
        waves |= self.gates.waves(span.start, until)
        ends_early = span.start + design.light_delay >= span.end
        frame = ShownFrame(
            design,
            self._observed(span.start, lines, pixels, waves),
            expected,
            whole=is_complete(sent, design) and incoming.lost is None,
            duty=None,
            code=pins.at("backlight_code", code_time(span, design)),
            has_own_code=self.syncs.performs("frame_code", early_end=ends_early),
            references=core.references,
            references_known=core.knows_references,
            may_be_stale=may_be_stale,
            wanted_pixels=wanted,
            index=self._pictures,
            was_covered=was_covered,
            ran_empty=blackened is not None,
        )
        self.count += 1
        self._pictures += bool(lines)
        outputs = {bool(lines or fewest), bool(lines or was_covered)}
        self.possible_counts = {count + one for count in self.possible_counts for one in outputs}
        # A short last line ends the frame early, so a commit may cut into that line's drive.
        last = incoming.lines[-1]
        meets_commit = last.end - last.start < design.raster.active and settled < span.end
        scan = self.scans.follow(lines[0].start + 1) if lines else None
        if scan:
            self.gates.check(design, frame.observed, until, cut_short=cut, commit=meets_commit)
            self.drive.check(
                design,
                frame.observed,
                scan.number,
                scan.is_odd,
                black_follows=until < settled,
                cut_short=cut,
                commit=meets_commit,
                irregular_frame=not incoming.is_regular(design),
            )
        return frame

    def _picture_begins(self, span: Span) -> bool:
        """Even if a reset cuts its first line."""
        pins = self._recording.pins
        firsts = pins.wave("out_first", *span).rises.tolist()
        return not all(pins.at("out_black", first) for first in firsts)

    def _in_phase_seen(self, model: Pipeline, expected: Output, seen: Pixels) -> Output:
        """Where the count of pictures is open, the FRC phase of the next one settles it."""
        if len(self.possible_counts) == 1 or expected.source is None or not len(seen):
            return expected
        self.possible_counts = numbers_seen(model, expected, seen, self.possible_counts)
        number = max(self.possible_counts)
        return replace(expected, number=number, pixels=model.render(expected.source, number))

    def _check_scan(
        self, design: Design, lines: list[Line], incoming: InputFrame, span: Span, cut: bool
    ) -> None:
        raster, first, uneven = design.raster, lines[0].start, self.uneven
        # A cut frame's scan waits for the lines that are missing.
        is_regular = incoming.is_regular(design) and len(lines) == raster.height
        before = self.scans.follow(first)
        if before and before.is_black and uneven.hs_is_early:
            uneven.hs_is_early = None
        hs_may_move = uneven.hs_is_early is not False
        uneven.check(design, [line.start for line in lines], self._pictures, not cut)
        self.scans.follow(first + 1)
        if is_regular:
            self.scans.regular_first = first
        self.syncs.check_frame(design, self._pictures, span, lines, incoming)
        self.syncs.start_grid(design if is_regular else None, first, hs_may_move)

    def _observed(
        self, sync: int, lines: list[Line], pixels: Pixels, waves: dict[str, Wave]
    ) -> ObservedFrame:
        starts = np.array([line.start for line in lines], np.int64)
        return ObservedFrame(self.count, sync, starts, pixels, waves)
