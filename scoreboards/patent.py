"""What the patents' scoreboards share: pairing each output frame with its picture and decision.

Nothing here knows a latency. docs/scoreboards.md is the manual.
"""

from dataclasses import replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cocotbext.tcon import Frame, GammaLatch, PwmPeriod
from models.brightness import pin_level
from models.gamma_references import references
from models.pipeline import Cause, Decision
from scoreboards.alignment import Codes, Tolerance, measure_duties, references_in_force
from scoreboards.base import CheckFailed
from scoreboards.observed import Pixels
from scoreboards.promises import AlgorithmScoreboard, Shown
from tcon_spec.blocks import blocks_used
from tcon_spec.errors import InputError
from tcon_spec.settings import Settings

_NOT_ALGORITHMS = {"frame_buffer", "eeprom"}


class PatentScoreboard(AlgorithmScoreboard):
    """Give `picture`, `frame`, `period` and `latch` to the components, then call `finish`.

    lag: the frames from a picture to the output frame that shows its decision. The default is 1,
        or 0 with `frame_buffer.enabled`.
    tolerance: a Tolerance, or one number for greys, duty and codes alike.
    keep_going: leave it to `finish` to fail, instead of failing with the first wrong frame.
    """

    # A subclass's settings must use one of each group of blocks in `needs`, and may use `allows`.
    needs: ClassVar[tuple[set[str], ...]]
    allows: ClassVar[frozenset[str]] = frozenset()

    def __init__(
        self,
        settings: Settings,
        *,
        lag: int | None = None,
        tolerance: Tolerance | int = 0,
        keep_going: bool = False,
    ) -> None:
        super().__init__()
        self.settings = self._accepted(settings)
        self.lag = int(not settings.frame_buffer.enabled) if lag is None else lag
        if not isinstance(self.lag, int) or self.lag < 0:
            raise InputError(f"lag must be a whole number of frames from 0 up, not {lag!r}")
        self.tolerance, self._keep_going = Tolerance.of(tolerance), keep_going
        self.target = 255  # what the policy asked for in the latest decision
        self._cause: Cause | None = None
        self.pictures: list[Pixels] = []
        self.frames: list[Frame] = []
        self.periods: list[PwmPeriod] = []
        self.latches: list[GammaLatch] = []
        self.shown: list[Shown] = []  # filled by `finish`
        self._decisions = [Decision()] * self.lag  # by output frame
        self._paired, self._is_finished = 0, False
        self.reset_model()

    # Each patent's file supplies these, with `applies` and `check_promises`.

    def reset_model(self) -> None:
        """Make whatever the model remembers from frame to frame."""

    def decide(self, picture: Pixels) -> Decision:
        """What the model concludes from one input picture."""
        return Decision()

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        """What the model sends to the panel."""
        return picture

    # The callbacks.

    def picture(self, picture: ArrayLike) -> None:
        """A picture went in."""
        sent = self.padded(np.array(picture, np.uint8))
        self.pictures.append(sent)
        decision = self.decide(sent)
        self._cause = Cause.after(self._cause, sent, self.settings, decision.duty, self.target)
        self._decisions.append(replace(decision, cause=self._cause))
        self._pair()

    def frame(self, frame: Frame) -> None:
        """A frame came out."""
        if not isinstance(frame, Frame):
            raise TypeError("a frame needs its times: give Frame(pixels, start_ns, end_ns)")
        self.frames.append(frame)
        self._pair()

    def period(self, period: PwmPeriod) -> None:
        self.periods.append(period)

    def latch(self, latch: GammaLatch) -> None:
        self.latches.append(latch)

    def finish(self, stored: int = 0) -> None:
        """Check the backlight, the references, the promises, and that all has arrived.

        stored: the last pictures that may still be in the design's frame store.
        """
        if not self._is_finished:
            self._is_finished = True
            sent, came = len(self.pictures), len(self.frames)
            due = f"{max(1, sent - stored)} to {sent}" if stored else sent or "at least 1"
            self.check(max(1, sent - stored) <= came <= sent, "frames that came out", due, came)
            self._check_frames()
        self._raise_if_failed()

    def _accepted(self, given: Settings) -> Settings:
        if not isinstance(given, Settings):
            raise TypeError(f"give settings, such as load_settings({self.name!r}), not {given!r}")
        used = blocks_used(given.effective()) - _NOT_ALGORITHMS
        faults = [f"lack {' or '.join(sorted(group))}" for group in self.needs if not group & used]
        faults += [f"also use {block}" for block in sorted(used - self.allows.union(*self.needs))]
        if faults:
            raise InputError(
                f"{type(self).__name__} cannot check these settings, which {' and '.join(faults)}; "
                f"start from the profile {self.name}"
            )
        return given

    def padded(self, picture: Pixels) -> Pixels:
        """The black that fills a line's last clock counts in a design's statistics."""
        if picture.ndim != 3 or picture.shape[2] != 3 or not picture.size:
            raise ValueError(f"a picture has shape (height, width, 3), not {picture.shape}")
        return np.pad(picture, ((0, 0), (0, -picture.shape[1] % self.settings.video.links), (0, 0)))

    def _pair(self) -> None:
        if self._is_finished:
            raise InputError(f"{self.name}: a frame came after finish(); use a new scoreboard")
        while (index := self._paired) < min(len(self.pictures), len(self.frames)):
            self._paired += 1
            picture, pixels = self.pictures[index], np.asarray(self.frames[index])
            sizes = ["{1}x{0}".format(*a.shape) for a in (picture, self.padded(pixels))]
            self.check(sizes[0] == sizes[1], "size of the frame", sizes[0], sizes[1], index)
            if sizes[0] == sizes[1]:
                model = self.render(picture, self._decisions[index], index)[:, : pixels.shape[1]]
                wanted, slack = model.astype(int), self.tolerance.greys
                self.check_within("pixels", wanted - slack, wanted + slack, pixels, index)
                self.compared.pixels += pixels.size // 3
        if not self._keep_going:
            self._raise_if_failed()

    def _check_frames(self) -> None:
        frames, backlight = self.frames[: self._paired], self.settings.backlight
        duties: list[int | None] = [None] * len(frames)
        if backlight.policy != "off" or self.periods:
            wanted = [pin_level(decision.duty, self.settings) for decision in self._decisions]
            delay = backlight.quarters_late / 4
            duties = measure_duties(self, self.tolerance, frames, self.periods, wanted, delay)
        codes: list[Codes | None] = [None] * len(frames)
        if backlight.compensation == "gamma" or self.latches:
            sets = [references(self.settings, each.reference_duty) for each in self._decisions]
            undimmed = references(self.settings, 255)
            codes = references_in_force(self, self.tolerance, frames, self.latches, sets, undimmed)
        for index, frame in enumerate(frames):
            sent, pixels = self.pictures[index], np.asarray(frame)
            if self.padded(pixels).shape == sent.shape:
                last = duties[index - 1] if index > self.lag else None
                measured = duties[index], last, codes[index]
                pictures, decision = (sent, pixels, pixels), self._decisions[index]
                self.shown.append(
                    Shown(index, index, self.settings, *pictures, decision, *measured)
                )
                self.check_promises(self.shown[-1])

    def _raise_if_failed(self) -> None:
        if self.mismatch_count:
            failed = ", ".join(f"{what} ({count:,})" for what, count in self.failures.items())
            raise CheckFailed(f"{self.mismatches[0]}\nThe checks that failed: {failed}")
