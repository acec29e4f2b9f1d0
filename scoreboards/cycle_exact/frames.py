"""Checks what left the pins during one frame."""

import numpy as np

from models.framer import is_whole
from scoreboards.cycle_exact.algorithms import ALGORITHMS, Bypass, ShownFrame
from scoreboards.cycle_exact.arrivals import Arrival
from scoreboards.cycle_exact.between_frames import BetweenFrames
from scoreboards.cycle_exact.error_flags import ErrorFlags
from scoreboards.cycle_exact.panel_drive import PanelDrive
from scoreboards.cycle_exact.pictures import after_underrun, rows_due, stacked
from scoreboards.cycle_exact.recording import Recording, Span, take_while
from scoreboards.cycle_exact.syncs import Syncs
from scoreboards.observed import Line, ObservedFrame, Pixels, Wave
from tcon_spec.design import Design
from tcon_spec.drive import LEAD_CLOCKS

_OBSERVED = """
    out_de out_hs out_vs out_first ssp soe ssc ssc_late pol pol_columns gsp gsc goe pwm
    backlight_code frame_sync
""".split()  # noqa: SIM905


class Frames:
    """`see` a frame before the steps that follow it, and `judge` it once its duty is measured."""

    def __init__(self, build: Design, recording: Recording, errors: ErrorFlags) -> None:
        self._build, self._recording, self._errors = build, recording, errors
        self.patents = tuple(algorithm() for algorithm in ALGORITHMS)
        self.bypass, self.drive, self.syncs = Bypass(), PanelDrive(), Syncs(recording.pins)
        self.count = self._pictures = 0

    def see(
        self,
        core: BetweenFrames,
        arrival: Arrival,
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
        design, sent = model.design, [line.pixels for line in arrival.lines]
        lines = take_while(self._recording.shown, lambda line: line.end < span.end)
        pixels = stacked(lines, design.raster.width)
        expected = model.show(sent)

        fewest, most = rows_due(self._build, design.raster.height, arrival, expected)
        due, what = f"{fewest} to {most}" if fewest < most else most, "lines"
        enough = fewest <= len(lines) or cut
        self.syncs.require(enough and len(lines) <= most, what, due, len(lines), self._pictures)
        torn_rows = core.stored.torn_rows(expected.source, design)
        rows = max(0, min(fewest, len(lines), design.raster.height - torn_rows))
        wanted = pixels[:0] if expected.pixels is None else expected.pixels[:rows]
        if (starved or unready) and rows and not np.array_equal(wanted, pixels[:rows]):
            blackened = after_underrun(model, expected, pixels[:rows], only_whole=not starved)
            if blackened is not None:
                wanted = blackened
                self._errors.must("underrun", span.start, lines[-1].end)
        if lines:
            self.syncs.check_frame(design, self._pictures, span.start, lines, arrival, span.end)
        elif cut or arrival.lost:
            self.syncs.reset(span.start)  # a line may have begun

        waves = {pin: pins.wave(pin, span.start - LEAD_CLOCKS, settled) for pin in _OBSERVED}
        frame = ShownFrame(
            design,
            self._observed(span.start, lines, pixels, waves),
            expected,
            whole=is_whole(sent, design) and arrival.lost is None,
            duty=None,
            code=pins.at("backlight_code", span.start),
            references=core.references,
            references_known=core.knows_references,
            is_torn=bool(torn_rows),
            wanted_pixels=wanted,
            index=self._pictures,
        )
        self.count += 1
        self._pictures += bool(lines)
        if arrival.lost:  # only the pins tell whether enough of it came for a line to leave
            model.frames_out = expected.number + bool(lines)
        # A short last line ends the frame early, so a commit may cut into that line's drive.
        last = arrival.lines[-1]
        is_hurried = last.end - last.start < design.raster.active and settled < span.end
        if lines and not cut and not is_hurried and arrival.is_regular(design):
            self.drive.check(design, frame.observed, expected.number)
        return frame

    def judge(self, frame: ShownFrame) -> None:
        settings = frame.design.settings.effective()
        checks = [
            scoreboard
            for scoreboard in self.patents
            if scoreboard.applies(settings, frame.expected)
        ]
        for scoreboard in checks or [self.bypass]:
            scoreboard.check(frame)

    def _observed(
        self, sync: int, lines: list[Line], pixels: Pixels, waves: dict[str, Wave]
    ) -> ObservedFrame:
        starts = np.array([line.start for line in lines], np.int64)
        return ObservedFrame(self.count, sync, starts, pixels, waves)
