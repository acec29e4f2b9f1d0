"""What became of each frame in the frame buffer: whether it was stored, and whether it went stale.

`errors.overrun` has two meanings. Raised before the core sees a frame's end, it says that the frame
gave no decision. Raised by a later `aresetn`, it says that the frame's last words may be missing.
"""

from collections import deque

from models.pipeline import Pipeline
from scoreboards.chip.error_flags import ErrorFlags
from scoreboards.chip.framing import InputFrame, gap_clocks
from scoreboards.chip.recording import INPUT_CLOCKS, Recording, Span
from scoreboards.observed import Access, Pixels
from tcon_spec.design import FRAME_BANKS, Design

# The core sees `aresetn` this much sooner than `frame_sync` would show a pixel of the same clock.
_RESET_LEAD = 3


class StoredFrames:
    def __init__(self, build: Design, recording: Recording, errors: ErrorFlags) -> None:
        self._recording, self._errors = recording, errors
        self._is_built = "frame_buffer" in build.blocks
        self._doubtful: deque[Pixels] = deque(maxlen=2 * FRAME_BANKS)
        self._position = 0  # the model has the memory's failures up to here
        self._had_error = self._failed_before_frame = False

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

    def follow_memory(self, model: Pipeline, until: int) -> None:
        """A reset of the memory, or an error response, makes every stored frame stale."""
        if self._failed(self._position, until):
            model.expire_stored()
            self._had_error |= self._recording.pins.was("memory_fault", 1, self._position, until)
        self._position = max(self._position, until)

    def follow_video(self, model: Pipeline, is_lost: bool | None) -> None:
        """So does a loss of the video. None if it is too close to the timeout to tell."""
        if is_lost:
            model.expire_stored()
        elif is_lost is None:
            self._doubt(model.latest.stored, model.in_force.stored)

    def begin_frame(self, model: Pipeline, sync: int, is_lost: bool | None) -> bool:
        """Returns whether the picture that is due may be stale, though the model still has it."""
        self.follow_memory(model, sync - INPUT_CLOCKS)
        self.follow_video(model, is_lost)
        is_failing = self._failed(sync - INPUT_CLOCKS, sync + INPUT_CLOCKS)
        self._failed_before_frame, self._had_error = self._had_error or is_failing, False
        due = model.in_force.stored
        return due is not None and (is_failing or any(due is each for each in self._doubtful))

    def keep(self, picture: Pixels | None) -> None:
        """This frame gave a decision. An error during its prefetch also makes it stale."""
        if self._failed_before_frame:
            self._doubt(picture)

    def _doubt(self, *pictures: Pixels | None) -> None:
        self._doubtful.extend(picture for picture in pictures if picture is not None)

    def _failed(self, start: int, end: int) -> bool:
        if not self._is_built or start >= end:
            return False
        was = self._recording.pins.was
        return was("aresetn", 0, start, end) or was("memory_fault", 1, start, end)

    def _resets(self, start: int, end: int) -> list[int]:
        if start >= end:
            return []
        falls: list[int] = self._recording.pins.wave("aresetn", start - 1, end).falls.tolist()
        return falls


def _closing(incoming: InputFrame, design: Design, sync: int) -> int:
    """The first clock on which `aresetn` is too late to break the frame."""
    return sync + incoming.end - incoming.lines[0].start + gap_clocks(design) - _RESET_LEAD
