"""What became of each frame in the frame buffer, by `errors.overrun` and the `aresetn` pin.

The bit has two meanings. Raised before the core sees a frame's end, it says that the frame gave no
decision. Raised by a later `aresetn`, it says that the frame's last words may be missing.
"""

from collections import deque

from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.framing import InputFrame, gap_clocks
from scoreboards.chip.recording import INPUT_CLOCKS, Recording, Span
from scoreboards.observed import Access, Pixels
from tcon_spec.blocks import BLOCKS, blocks_used
from tcon_spec.design import BURST_BEATS, FRAME_BANKS, Design
from tcon_spec.timing import ceil_div

# The core sees `aresetn` this much sooner than `frame_sync` would show a pixel of the same clock.
_RESET_LEAD = 3


class StoredFrames:
    def __init__(self, build: Design, recording: Recording, errors: ErrorFlags) -> None:
        self._build, self._recording, self._errors = build, recording, errors
        self._draining: tuple[Pixels, Span] | None = None  # its last words may be on their way
        self._torn: deque[Pixels] = deque(maxlen=FRAME_BANKS)

    def was_lost(
        self, incoming: InputFrame, design: Design, span: Span, reads: list[Access]
    ) -> bool:
        """Whether the buffer let go of the frame that starts this span."""
        if not design.settings.frame_buffer.enabled:
            return False
        resets = self._resets(*span)
        if resets and resets[0] >= _closing(incoming, design, span.start):
            early = self._errors.reads_within(incoming.end + INPUT_CLOCKS, resets[0], reads)
            if early:
                return self._errors.was_read("overrun", early)
        begins = incoming.earliest_work(design)
        return self._errors.was_read("overrun", [read for read in reads if read.end > begins])

    def keep(self, picture: Pixels | None, incoming: InputFrame, design: Design, sync: int) -> None:
        """This frame gave a decision, which holds `picture`."""
        closing = _closing(incoming, design, sync)
        if picture is not None:
            self._draining = picture, Span(closing, closing + design.buffer_clocks)

    def follow(self, span: Span, reads: list[Access]) -> None:
        """A slow memory keeps the last words waiting, and a flagged reset meanwhile loses them."""
        if self._draining is None:
            return
        picture, (start, end) = self._draining
        for first, last in sorted(self._recording.memory_trouble):
            if first < end:
                end = max(end, last + self._build.buffer_clocks)
        resets = self._resets(max(start, span.start), min(end, span.end))
        later = [read for read in reads if resets and read.end > resets[0]]
        if self._errors.was_read("overrun", later):
            self._torn.append(picture)
        is_over = resets or end <= span.end
        self._draining = None if is_over else (picture, Span(start, min(end, span.end + 1)))

    def torn_rows(self, picture: Pixels | None, design: Design) -> int:
        """The rows at the end of a stored picture that may show what its bank held before."""
        if not any(picture is torn for torn in self._torn):
            return 0
        rows = ceil_div(self._build.fifo_words + BURST_BEATS, design.raster.active)
        used = blocks_used(design.settings.effective())
        return rows + sum(BLOCKS[name].lines_held for name in used)

    def _resets(self, start: int, end: int) -> list[int]:
        if start >= end:
            return []
        falls: list[int] = self._recording.pins.wave("aresetn", start - 1, end).falls.tolist()
        return falls


def _closing(incoming: InputFrame, design: Design, sync: int) -> int:
    """The first clock on which `aresetn` is too late to break the frame."""
    return sync + incoming.end - incoming.lines[0].start + gap_clocks(design) - _RESET_LEAD
