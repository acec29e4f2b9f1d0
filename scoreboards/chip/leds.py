"""What the LED chips latch, and when."""

from typing import NamedTuple

import numpy as np

from cocotbext.tcon.wire.leds import CHANNELS, CHIP_BITS, MINIMUM_NS, LedControl, LedWrite
from models.pipeline import Pipeline
from models.pixels import Integers
from scoreboards.base import Scoreboard
from scoreboards.chip.backlight_off import BacklightOff
from scoreboards.chip.recording import INPUT_CLOCKS, Recording, Span, take_while
from tcon_spec.design import Design
from tcon_spec.zones.leds import channel_of_each_led

_BOOT_UPDATES = 3  # the control data twice, and the first levels
_LATCH_CYCLES = 3  # for which GSCLK may rest


class _Change(NamedTuple):
    """The chips are to be sent these levels, starting at some time within the span."""

    span: Span
    levels: Integers


class Leds(Scoreboard):
    """Every latch holds the levels of one decision, and a frame finds its own already there."""

    name = "leds"

    def __init__(self, build: Design, recording: Recording, backlight_off: BacklightOff) -> None:
        super().__init__()
        self._build, self._recording, self._backlight_off = build, recording, backlight_off
        self._channels = np.array(channel_of_each_led(build.settings))
        self.latched: Integers | None = None  # by row and column; a reset does not reach the chips
        self.reset(0, Pipeline(build))

    def reset(self, released: int, model: Pipeline) -> None:
        self._released, self._controls, self._was_dimmed = released, 0, False
        self._last_levels: LedWrite | None = None
        self._designs = [(released, self._build)]
        self._changes = [_Change(Span(released, released), model.led_levels)]

    @property
    def is_ready(self) -> bool:
        """Whether the chips have had their first levels since reset."""
        return self._last_levels is not None

    def change(self, span: Span, model: Pipeline) -> None:
        """A sequencer pass, within this span."""
        if "zones" not in self._build.blocks:
            return
        if model.design is not self._designs[-1][1]:
            self._designs = [*self._designs[-15:], (span.start, model.design)]
        levels, is_dimmed = model.led_levels, model.in_force.drives is not None
        if is_dimmed or self._was_dimmed or not np.array_equal(levels, self._changes[-1].levels):
            self._changes.append(_Change(Span(span.start, span.end - INPUT_CLOCKS), levels))
        self._was_dimmed = is_dimmed

    def check_frame(self, sync: int, index: int) -> bool:
        """Returns whether the chips had to hold this frame's levels, with the backlight on."""
        if "zones" not in self._build.blocks:
            return False
        self.check(sync)
        updates = 1 if self.is_ready else _BOOT_UPDATES
        since = sync - updates * self._update_clocks(sync)
        is_off, last = self._backlight_off.over(max(since, self._released), sync), self._changes[-1]
        is_powered = not self._recording.pins.was("backlight_enable", 0, since, sync)
        is_settled = since >= max(last.span.end, self._released + INPUT_CLOCKS)
        is_switching = is_off is None or not is_powered
        if not self.performs("led_levels", update=not is_settled, backlight_switching=is_switching):
            return False
        self._compare_levels(last.levels * (not is_off), index, sync)
        return not is_off

    def check(self, until: int) -> None:
        for write in take_while(self._recording.led_writes, lambda write: write.time < until):
            if write.time > self._released:
                self._check_write(write)
            else:
                self.performs("led_write", reset=True)
            if write.levels is not None:
                zones = self._build.settings.zones
                self.latched = write.levels.take(self._channels).reshape(zones.rows, zones.columns)

    def _compare_levels(self, wanted: Integers, index: int, clock: int) -> None:
        if self.latched is None:
            self.require(False, "levels in the chips", "some", "none", index, clock)
            return
        row, column = np.unravel_index((wanted != self.latched).argmax(), wanted.shape)
        what = f"level of the LED in row {row}, column {column}"
        self.compare(what, wanted[row, column], self.latched[row, column], index, clock)
        self.comparisons += wanted.size - 1

    def _check_write(self, write: LedWrite) -> None:
        self.compare("a fault at LAT", None, write.fault, clock=write.time)
        last = self._last_levels
        was_off = last is not None and self._recording.pins.was(
            "panel_power", 0, last.time, write.time
        )
        self.performs("led_write", reset=not self._controls, power_off=was_off)
        if self._controls:
            self._check_timing(write)
        if not was_off:
            self._check_gsclk(write)
        if write.levels is None:
            self._controls += 1
            self._last_levels = None
            return
        current = (self._build.settings.leds.current,) * 3
        wanted = LedControl((127,) * CHANNELS, current, (127,) * 3, True, False, False, True)
        self.require(self._controls >= 2, "control frames", 2, self._controls, clock=write.time)
        self.compare("control data", {wanted}, set(write.controls or ()), clock=write.time)
        unused = np.delete(write.levels, self._channels)
        self.require(
            not unused.any(), "channels with no LED", 0, unused.max(initial=0), clock=write.time
        )
        levels = write.levels.take(self._channels)
        is_known = any(np.array_equal(levels, each.ravel()) for each in self._possible(write.time))
        self.require(is_known, "latched levels", "those in force", "others", clock=write.time)
        self.compared.bus_bytes += write.levels.size // CHANNELS * CHIP_BITS // 8
        self._last_levels = write

    def _possible(self, time: int) -> list[Integers]:
        """A change starts the levels afresh, so only the latest can be in a latch."""
        since = time - self._update_clocks(time)
        while len(self._changes) > 1 and self._changes[1].span.end + INPUT_CLOCKS < since:
            del self._changes[0]
        is_off = self._backlight_off.over(max(since, self._released), time)
        lit = [change.levels for change in self._changes if change.span.start < time]
        return lit * (is_off is not True) + [0 * lit[0]] * (is_off is not False)

    def _check_timing(self, write: LedWrite) -> None:
        since = self._last_levels.time if self._last_levels else self._released
        clock_hz = min(design.raster.clock_hz for design in self._designs_since(since))
        for name, clocks in write.shortest.items():
            took, least = 1e9 * clocks / clock_hz, MINIMUM_NS[name]
            wanted = f"{least:.3g} ns or more"
            self.require(took >= least - 1e-6, name, wanted, f"{took:.3g} ns", clock=write.time)

    def _check_gsclk(self, write: LedWrite) -> None:
        last = self._last_levels
        if last is None and self._controls <= 2:
            is_still = write.last_gsclk is None or write.last_gsclk <= self._released
            self.require(
                is_still, "GSCLK before the first levels", "still", "running", clock=write.time
            )
        elif last:
            period = 2 * max(design.led_half_period for _, design in self._designs)
            least = (write.time - last.time) // period - _LATCH_CYCLES
            cycles = write.gsclk_cycles
            self.require(
                cycles >= least, "cycles of GSCLK", f"{least} or more", cycles, clock=write.time
            )

    def _designs_since(self, since: int) -> list[Design]:
        """Those that may have been in force at any time from then on."""
        ends = [start + design.work_clocks for start, design in self._designs[1:]] + [since]
        pairs = zip(self._designs, ends, strict=True)
        return [design for (_, design), end in pairs if end >= since]

    def _update_clocks(self, time: int) -> int:
        """The longest that an update which ends now can have taken."""
        longest = max(design.led_update_clocks for _, design in self._designs)
        since = time - longest if self.is_ready else self._released
        return max(design.led_update_clocks for design in self._designs_since(since))
