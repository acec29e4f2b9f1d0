"""What the patents' scoreboards share: pairing each output frame with its picture and decision.

Nothing here knows a latency. docs/scoreboards.md is the manual.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from cocotbext.tcon import Frame, GammaLatch, PwmPeriod
from models.brightness import pin_duty
from models.gamma_references import references
from models.pipeline import Decision
from scoreboards.alignment import Codes, Tolerance, measure_duties, references_in_force
from scoreboards.base import CheckFailed, Mismatch, Scoreboard
from scoreboards.observed import Pixels
from tcon_spec.blocks import blocks_used
from tcon_spec.errors import InputError
from tcon_spec.settings import Settings

_NOT_ALGORITHMS = {"frame_buffer", "eeprom"}


@dataclass(frozen=True, eq=False)
class Shown:
    """One output frame, with all that went with it."""

    index: int
    picture: Pixels  # as it went in
    pixels: Pixels  # as it came out
    cause: Pixels | None  # the picture that its decision was made from; None before the first
    decision: Decision  # the model's
    # The rest are measured, and None if they were not.
    duty: int | None  # on the pin, 0 to 255
    last_duty: int | None  # that of the frame before, if that had a decision
    references: Codes | None


class PatentScoreboard(Scoreboard):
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
        self.counts: Counter[str] = Counter()  # the comparisons of each check
        self.failures: Counter[str] = Counter()
        self.pictures: list[Pixels] = []
        self.frames: list[Frame] = []
        self.periods: list[PwmPeriod] = []
        self.latches: list[GammaLatch] = []
        self.shown: list[Shown] = []  # filled by `finish`
        self._decisions = [Decision()] * self.lag  # by output frame
        self._paired, self._is_finished = 0, False
        self.reset_model()

    # Each patent's file supplies these.

    def reset_model(self) -> None:
        """Make whatever the model remembers from frame to frame."""

    def decide(self, picture: Pixels) -> Decision:
        """What the model concludes from one input picture."""
        return Decision()

    def render(self, picture: Pixels, decision: Decision, index: int) -> Pixels:
        """What the model sends to the panel."""
        return picture

    def check_promises(self, shown: Shown) -> None:
        """What the patent promises, checked on what was measured."""

    # The callbacks.

    def picture(self, picture: ArrayLike) -> None:
        """A picture went in."""
        sent = self.padded(np.array(picture, np.uint8))
        self.pictures.append(sent)
        self._decisions.append(self.decide(sent))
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

    # For the checks themselves.

    def check(
        self, holds: bool, what: str, expected: object, actual: object, frame: int | None = None
    ) -> None:
        self.counts[what] += 1
        if not self.require(bool(holds), what, expected, actual, frame):
            self.failures[what] += 1

    def check_within(
        self,
        what: str,
        lowest: ArrayLike,
        highest: ArrayLike,
        actual: ArrayLike,
        frame: int,
        where: ArrayLike = True,
    ) -> None:
        """One comparison for each pixel of a (height, width, 3) array, or those `where` picks."""
        lowest, highest, actual = np.broadcast_arrays(lowest, highest, actual)
        picked = np.broadcast_to(np.asarray(where, bool), actual.shape[:2])
        wrong = ((actual < lowest) | (actual > highest)).any(axis=2) & picked
        self.comparisons += int(picked.sum())
        self.counts[what] += int(picked.sum())
        if wrong.any():
            y, x = (int(index) for index in np.argwhere(wrong)[0])
            low, high, got = (
                str(tuple(a[y, x].round(2).tolist())) for a in (lowest, highest, actual)
            )
            wanted = low if low == high else f"{low} to {high}"
            self.note(Mismatch(self.name, what, wanted, got, frame, None, (x, y)), int(wrong.sum()))
            self.failures[what] += int(wrong.sum())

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
            wanted = [pin_duty(decision.duty, backlight) for decision in self._decisions]
            duties = measure_duties(self, frames, wanted)
        codes: list[Codes | None] = [None] * len(frames)
        if backlight.compensation == "gamma" or self.latches:
            sets = [references(self.settings, each.reference_duty) for each in self._decisions]
            codes = references_in_force(self, frames, sets, references(self.settings, 255))
        for index, frame in enumerate(frames):
            cause = self.pictures[index - self.lag] if index >= self.lag else None
            last = duties[index - 1] if index > self.lag else None
            picture, pixels, decision = (
                self.pictures[index],
                np.asarray(frame),
                self._decisions[index],
            )
            shown = Shown(
                index, picture, pixels, cause, decision, duties[index], last, codes[index]
            )
            if self.padded(pixels).shape == picture.shape:
                self.shown.append(replace(shown, picture=picture[:, : pixels.shape[1]]))
                self.check_promises(self.shown[-1])

    def _raise_if_failed(self) -> None:
        if self.mismatch_count:
            failed = ", ".join(f"{what} ({count:,})" for what, count in self.failures.items())
            raise CheckFailed(f"{self.mismatches[0]}\nThe checks that failed: {failed}")
