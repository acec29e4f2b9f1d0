"""Pairs a recording's pictures with its output frames, and applies the patent's checks."""

from bisect import bisect_right
from collections.abc import Sequence

import numpy as np

from cocotbext.tcon import Frame
from models.pixels import Pixels
from scoreboards.compliance.backlight import BacklightJudge
from scoreboards.compliance.color import ColorJudge
from scoreboards.compliance.compensation import judge_pixels, judge_references
from scoreboards.compliance.contrast import judge_any_stretch, judge_equalisation
from scoreboards.compliance.oled import judge_oled
from scoreboards.compliance.recording import Recording
from scoreboards.compliance.scope import profile_of, timing_of
from scoreboards.compliance.verdict import Shown, Verdict
from tcon_spec.settings import Settings
from tcon_spec.timing import Raster


def judge(
    settings: Settings, *recordings: Recording, lag: int = 1, own_stretch: bool = False
) -> Verdict:
    """Judge recordings that each start at a reset.

    lag: the frames from a picture to the output frame that uses its decision.
    own_stretch: accept any contrast stretch, not only this project's equalisation.
    """
    verdict = Verdict()
    for recording in recordings:
        _Judge(verdict, settings, recording, lag, own_stretch).run()
    return verdict


class _Judge:
    def __init__(
        self,
        verdict: Verdict,
        settings: Settings,
        recording: Recording,
        lag: int,
        own_stretch: bool,
    ) -> None:
        self._verdict, self._settings, self._recording = verdict, settings, recording
        self._profile, self._own_stretch = profile_of(settings), own_stretch
        self._raster = Raster(timing_of(settings), settings.video.links)
        self._lag, self._first = lag, verdict.frames
        self._backlight = None
        if settings.backlight.policy != "off":
            self._backlight = BacklightJudge(
                verdict, settings, recording, self._raster.frame_clocks
            )

    def run(self) -> None:
        verdict, sent = self._verdict, self._recording.sent
        results: list[Shown | None] = []
        errors = list(self._recording.errors)
        for index, frames in enumerate(self._outputs()[:-1]):
            sequence, picture, start_ns = sent[index]
            shown = Shown(self._first + index, sequence, start_ns, picture)
            cause = sent[index - self._lag].picture if index >= self._lag else None
            if self._backlight and cause is not None:
                self._backlight.decide(cause, shown.number - self._lag)
            own = [text for ns, text in errors if ns < sent[index + 1].start_ns]
            del errors[: len(own)]
            results.append(None)
            verdict.check("protocol", shown, not own, "".join(own[:1]))
            if own and not frames:  # the monitor has dropped it
                continue
            text = f"expected one output frame for the picture, got {len(frames)}"
            if verdict.check("frames", shown, len(frames) == 1, text):
                (frame,) = frames
                results[-1] = shown = shown._replace(
                    time_ns=frame.start_ns, pixels=np.asarray(frame)
                )
                self._judge_frame(shown, frame, cause, index)
        if self._profile == "color-correction":
            ColorJudge(verdict, self._settings).judge(results)
        verdict.frames += len(results)

    def _outputs(self) -> Sequence[list[Frame]]:
        """By picture. A design with lag 0 must have the whole picture before it shows any."""
        recording, raster = self._recording, self._raster
        is_stored = self._lag == 0 and self._profile != "color-correction"
        wait = is_stored * (raster.height - 1) * raster.h_total * recording.clock_ns
        earliest = [each.start_ns + wait for each in recording.sent]
        outputs: list[list[Frame]] = [[] for _ in earliest]
        for frame in recording.frames:
            if index := bisect_right(earliest, frame.start_ns):
                outputs[index - 1].append(frame)
        return outputs

    def _judge_frame(self, shown: Shown, frame: Frame, cause: Pixels | None, index: int) -> None:
        verdict, settings, profile = self._verdict, self._settings, self._profile
        backlight, strength = self._backlight, settings.contrast.strength
        duty = backlight.judge(shown, frame.start_ns, frame.end_ns, index) if backlight else None
        verdict.cover("frame shown with its own decision", self._lag == 0)
        if profile == "oled-care":
            judge_oled(verdict, settings.oled, shown, cause)
        elif profile == "data-dimming":
            if duty:
                judge_pixels(verdict, settings, shown, duty)
        elif strength and cause is not None:
            if self._own_stretch:
                judge_any_stretch(verdict, shown)
            else:
                judge_equalisation(verdict, strength, shown, cause)
        elif profile != "color-correction":
            verdict.check_pixels("pixels unchanged", shown, shown.picture, shown.picture)
        if profile == "gamma-dimming" and duty:
            judge_references(verdict, settings, shown, duty, self._recording.latches, frame.end_ns)
