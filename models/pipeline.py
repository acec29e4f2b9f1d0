"""The reference model of the timing controller, one frame at a time, as in docs/frames.md."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module

import numpy as np

from models import contrast, frc, luma_gain, oled_range
from models.backlight import Dimming
from models.brightness import code_of, dimming_floor, pin_level
from models.color import color_codes
from models.framer import Lines, framed, is_complete
from models.gamma_writer import GammaWriter
from models.histogram import Histograms
from models.level_map import level_map
from models.pixels import Integers, Pixels, SkipRepeats, map_channels
from models.pwm import change_time
from models.sharpen import sharpen
from models.zones.compensation import compensate
from models.zones.dimming import ZoneDimming
from models.zones.field import levels_of
from models.zones.lift import Lift, zone_peaks
from tcon_spec.blocks import STAGES
from tcon_spec.design import FULL_PWM_LEVEL, Design
from tcon_spec.host_brightness import FULL_HOST_LEVEL
from tcon_spec.settings import Settings
from tcon_spec.timing import Raster

_TARGETS_KEPT = 2 * 255  # two dwells, at their longest


@dataclass(frozen=True, eq=False)
class Cause:
    """What a decision was made from, which the patents' checks judge it by."""

    picture: Pixels
    settings: Settings
    duty: int
    number: int  # of decisions since reset, before this one
    targets: tuple[int, ...]  # what the policy asked for in the latest decisions, this one last
    run: int  # how many decisions in a row have had these backlight and panel settings
    host_level: int = FULL_HOST_LEVEL
    earlier_duties: tuple[int, ...] = ()  # of the latest decisions before this one, oldest first

    @classmethod
    def after(
        cls,
        last: "Cause | None",
        picture: Pixels,
        settings: Settings,
        duty: int,
        target: int,
        host_level: int = FULL_HOST_LEVEL,
    ) -> "Cause":
        if last is None:
            return cls(picture, settings, duty, 0, (target,), 1, host_level)
        targets = *last.targets[-_TARGETS_KEPT:], target
        run = 1 + last.run * last.fits(settings, host_level)
        earlier = *last.earlier_duties[-_TARGETS_KEPT:], last.duty
        return cls(picture, settings, duty, last.number + 1, targets, run, host_level, earlier)

    def fits(self, settings: Settings, host_level: int = FULL_HOST_LEVEL) -> bool:
        ours, theirs = ((s.backlight, s.panel, dimming_floor(s)) for s in (self.settings, settings))
        return ours == theirs and host_level == self.host_level


@dataclass(frozen=True, eq=False)
class Decision:
    """The result of one input frame's statistics. The defaults apply until the first."""

    duty: int = 255
    compensation: str = "none"
    offsets: Integers = field(default_factory=lambda: np.zeros(256, np.int64))  # of the contrast
    low: int = 0
    high: int = 255
    stored: Pixels | None = None  # its own frame, if the frame buffer took that
    drives: Integers | None = None  # of the zones; None leaves every LED full
    solved: Integers | None = None  # those drives without the fast path's lifts
    cause: Cause | None = None

    @property
    def reference_duty(self) -> int:
        """The duty whose gamma references it needs."""
        return self.duty if self.compensation == "gamma" else 255


@dataclass(frozen=True, eq=False)
class Output:
    """The expected outputs during one frame time."""

    source: Pixels | None  # the picture as the algorithms got it; None if nothing leaves
    pixels: Pixels | None
    number: int  # pictures that left since reset, before this one
    duty: int  # before the user's brightness
    pin_level: int  # after it: the PWM's share of a period, from 0 to 255 x 255
    compensation: str
    references: tuple[int, ...] | None  # in the gamma buffer; None until it is written
    low: int
    high: int
    decision: Decision
    # With zones: each LED's by row and column, from 0 to 65535, before the user's brightness.
    levels: Integers | None = None
    # When the backlight takes this frame's value, in frame times after the first row is driven.
    # With zones it may be one time for each row of LEDs.
    light_times: float | tuple[float, ...] = 0.0
    host_level: int = FULL_HOST_LEVEL  # that `pin_level` includes

    @property
    def pin_light(self) -> float:
        """The share of the time for which the PWM pin is on."""
        return self.pin_level / FULL_PWM_LEVEL

    @property
    def pin_duty(self) -> int:
        """The level in eight bits, as on `backlight_code`."""
        return code_of(self.pin_level)


class Pipeline:
    """The core from reset. Call `show` and `end_frame` in turn, or `idle` while there is no input.

    It keeps the arrays that it is given, and may hand them back: do not write to either.
    """

    def __init__(self, design: Design) -> None:
        self.design = design  # as last committed
        self.dimming = Dimming()
        self.zones, self._lift = ZoneDimming(), Lift()
        self.gamma = GammaWriter()
        self.latest = self.in_force = Decision()
        self.frames_out = 0
        self._compensated = SkipRepeats(compensate)
        self._arriving: Pixels | None = None
        self.rushed_from: int | None = None
        self.host_level = FULL_HOST_LEVEL  # set it before `show`, and again before `end_frame`

    @property
    def light(self) -> Callable[[int], int]:
        """The PWM's level for any level of the host's."""
        return partial(pin_level, self.in_force.duty, self.design.settings)

    @property
    def pin_level(self) -> int:
        return self.light(self.host_level)

    @property
    def levels(self) -> Integers:
        zones, drives = self.design.settings.zones, self.in_force.drives
        if drives is None or self.rushed_from is not None:
            drives = np.full((zones.rows, zones.columns), 255)
        return levels_of(drives)

    def show(self, lines: Lines, rushed_from: int | None = None) -> Output:
        """Take an input frame, complete or corrupt. Leave out a frame that was dropped as late.

        rushed_from: the first row that came too soon for the zones.
        """
        frame = framed(lines, self.design)
        self._arriving = frame if is_complete(lines, self.design) else None
        decision = self.in_force
        source = decision.stored if self.design.settings.frame_buffer.enabled else frame
        if 0 < len(frame) <= self.design.lines_held and len(frame) < self.design.raster.height:
            source = None  # a line buffer releases a line only when the next one arrives
        self.rushed_from = None if source is None else rushed_from
        output = Output(
            source,
            None if source is None else self.render(source, self.frames_out),
            self.frames_out,
            decision.duty,
            self.pin_level,
            decision.compensation if decision.drives is None else "zones",
            self.gamma.codes,
            decision.low,
            decision.high,
            decision,
            light_times=change_time(self.design),
            host_level=self.host_level,
        )
        if self.design.settings.zones.enabled:
            output = replace(output, levels=self.levels, light_times=self.design.led_latch_times)
        self.frames_out += source is not None
        return output

    def render(self, frame: Pixels, number: int) -> Pixels:
        """Output frame `number`, under the current settings and decision. It changes no state."""
        settings, decision = self.design.settings.effective(), self.in_force
        oled, color, limits = settings.oled, settings.color, (decision.low, decision.high)

        def compensated(kind: str, apply: Callable[[Pixels, Integers], Pixels]) -> Pixels:
            is_chosen = decision.compensation == kind
            return apply(frame, level_map(settings.panel, decision.duty)) if is_chosen else frame

        def with_zones(drives: Integers) -> Pixels:
            raised, row = self._compensated(frame, drives, self.design), self.rushed_from
            return raised if row is None else np.concatenate((raised[:row], frame[row:]))

        # These stages need more than the settings. Any other is `models.NAME.NAME`.
        special: dict[str, Callable[[], Pixels]] = {
            "contrast": lambda: contrast.stretch(frame, decision.offsets),
            "luma_gain": lambda: compensated("luma", luma_gain.compensate),
            "channel_map": lambda: compensated("channel", map_channels),
            "zones": lambda: frame if decision.drives is None else with_zones(decision.drives),
            "oled_range": lambda: oled_range.compress(frame, *limits),
            "sharpen": lambda: sharpen(frame, oled.sharpen, oled.retries, *limits),
            "frc": lambda: frc.dither(
                frame, color_codes(color), color.frc, settings.panel.bits, number
            ),
        }
        for stage in STAGES:
            if stage.name in special:
                frame = special[stage.name]()
            elif stage.used(settings):
                frame = getattr(import_module(f"models.{stage.name}"), stage.name)(frame, settings)
        return frame

    def end_frame(
        self,
        commit: Design | None = None,
        *,
        broken: bool = False,
        gamma_fails: bool = False,
        unsolved: bool = False,
    ) -> None:
        """Run the vertical-blanking sequence.

        commit: the design that a pending commit brings in.
        broken: the frame is corrupt in a way that its size does not show, such as a lost lock.
        gamma_fails: a gamma update that is due does not happen, or the store before it failed.
        unsolved: the frame ended before the zone solver had finished the previous one.
        """
        frame, self._arriving = None if broken else self._arriving, None
        layout, raster = _memory_layout(self.design), self.design.raster
        may_lift = self.design.settings.dims_zones and layout is None
        peaks = zone_peaks(frame, self.design) if may_lift and frame is not None else None
        unsolved, self.rushed_from = unsolved or self.rushed_from is not None, None
        if commit is not None:
            self._commit(commit)
        dims_zones = self.design.settings.dims_zones
        if unsolved or not dims_zones:
            self.zones, self.latest = ZoneDimming(), replace(self.latest, drives=None)
        buffered = layout is not None and layout == _memory_layout(self.design)
        decides_last = self.design.gamma_is_slow and "gamma" in (
            self.design.settings.effective().backlight.compensation,
            self.in_force.compensation,
        )
        decides_last |= dims_zones
        if frame is not None and not decides_last:
            self._decide(frame, buffered)
        self.gamma.update(self.design, self.latest.reference_duty, gamma_fails)
        was_dimmed = self.in_force.drives is not None
        self._apply()
        self._lift_leds(peaks, was_dimmed)
        if frame is not None and decides_last:
            self._decide(frame, buffered)
        if frame is not None and dims_zones:
            self._solve(frame, raster)
        self.gamma.store(self.design, self.latest.reference_duty)

    def idle(self, commit: Design | None = None) -> None:
        """Run idle passes of the sequencer, with a working gamma bus, until none is needed."""
        if commit is not None:
            self.end_frame(commit, broken=True)
        while self.gamma.unknown(self.design):
            self.end_frame(broken=True)

    def expire_stored(self) -> None:
        """The video was lost, or the memory failed, so every stored frame will leave as black."""
        self.latest, self.in_force = (
            each if each.stored is None else replace(each, stored=np.zeros_like(each.stored))
            for each in (self.latest, self.in_force)
        )

    def _commit(self, design: Design) -> None:
        self.gamma.commit(self.design, design)
        if _memory_layout(design) != _memory_layout(self.design):
            self.latest = replace(self.latest, stored=None)
        self.design = design

    def _decide(self, frame: Pixels, buffered: bool) -> None:
        settings, histograms = self.design.settings.effective(), Histograms(frame)
        decision = Decision()
        if not settings.zones.enabled:
            duty = self.dimming.duty(histograms, settings, self.host_level)
            decision = Decision(duty, settings.backlight.compensation)
        if strength := settings.contrast.strength:
            decision = replace(decision, offsets=contrast.contrast_curve(histograms.y601, strength))
        if max_shift := settings.oled.max_shift:
            low, high = oled_range.oled_range(histograms.y709, max_shift)
            decision = replace(decision, low=low, high=high)
        outcome = decision.duty, self.dimming.target, self.host_level
        cause = Cause.after(self.latest.cause, frame, settings, *outcome)
        self.latest = replace(decision, stored=frame if buffered else None, cause=cause)

    def _solve(self, frame: Pixels, raster: Raster) -> None:
        """The frame came in `raster`, and its tiles are of no use for another size."""
        now = self.design.raster
        if (raster.active, raster.height) == (now.active, now.height):
            drives = self.zones.drives(frame, self.design, self._lift.drives)
            self.latest = replace(self.latest, drives=drives)
        else:
            self.zones = ZoneDimming()

    def _lift_leds(self, peaks: Integers | None, was_dimmed: bool) -> None:
        settings, solved = self.design.settings, self.in_force.drives
        if settings.frame_buffer.enabled or not was_dimmed:
            self._lift = Lift(peaks=self._lift.peaks)
        self._lift = self._lift.after(peaks, settings)
        if solved is not None:
            drives = np.maximum(solved, self._lift.drives)
            self.in_force = replace(self.in_force, drives=drives, solved=solved)

    def _apply(self) -> None:
        old, self.in_force = self.in_force, self.latest
        if not self.gamma.allows(self.design, self.latest.reference_duty):
            self.in_force = replace(self.latest, duty=old.duty, compensation=old.compensation)


def _memory_layout(design: Design) -> tuple[int, ...] | None:
    """A stored frame is valid only while this stays the same. None with the frame buffer off."""
    raster, buffer = design.raster, design.settings.frame_buffer
    mode = raster.active, raster.height, raster.h_total, raster.v_total
    return (*mode, buffer.base) if buffer.enabled else None


def run(design: Design, frames: Iterable[Pixels]) -> Iterator[Output]:
    """One output for each frame, from a core that has had time to write its gamma buffer."""
    pipeline = Pipeline(design)
    pipeline.idle()
    for frame in with_last_repeated(frames, design.decision_delay - design.lag):
        output = pipeline.show(frame)
        pipeline.end_frame()
        if output.pixels is not None:
            yield output


def with_last_repeated(frames: Iterable[Pixels], repeats: int) -> Iterator[Pixels]:
    """Repeat the last frame, to push what the frame buffer holds out of it."""
    last = None
    for last in frames:
        yield last
    if last is not None:
        yield from [last] * repeats
