"""The soak's faults, and those that no scoreboard can predict, checked by the panel model.

An episode is one to three frames with faults. Valid registers are then committed, often while the
faults go on, and a still picture must come back exact. Some episodes invert pins, and some end with
a change of source.
"""

import numpy as np

from scoreboards.chip.panel.panel_model import PanelModel
from scoreboards.chip.panel.power_order import PowerOrder
from tb.bench import Bench
from tb.builds import can_run, within
from tb.pictures import flat, scene
from tb.sequences.panel import INVERTIBLE, with_inverted
from tb.sequences.recovery import WITHOUT_MEMORY, Recovery, staged_registers
from tb.sequences.soak import Soak
from tcon_spec.design import Design
from tcon_spec.power import BLACK_FRAMES, power_delays
from tcon_spec.programming import register_words
from tcon_spec.timing import ceil_div

# The balance starts from up to eight frame times, and a wait for lost video adds to that.
MOST_DC_FRAMES = 16
_RETURN_FRAMES = 10  # for the commit, a hidden frame, the gamma buffer and the frame buffer
_UNEVEN_FRAMES = 48
_SOURCE_FRAMES = 4  # enough to fill the frame buffer, and to empty it
_ACCESS_CLOCKS = 24


class PanelSoak(Soak):
    """The build must boot with the fail-safe and the DC balance on, or be set so.

    is_sequenced: its power sequence is at work, with no shortcut.
    """

    def __init__(self, bench: Bench, rng: np.random.Generator, is_sequenced: bool = False) -> None:
        super().__init__(bench, rng)
        self._recovery, self._good = Recovery(bench), bench.design
        frame = self._raster.frame_clocks
        # A picture that starts under a black frame goes unseen, which only sequencing keeps dark.
        frames = bench.design.settings.video.lost_after + (1 if is_sequenced else 2)
        self.panel = PanelModel(
            bench.build, bench.design, bench.now, frames * frame, MOST_DC_FRAMES * frame
        )
        self.commits = self._recovery.commits
        bench.checker.watch_only(self.panel)
        self._faults |= {
            "random registers": self._scramble,
            "stuck DE": self._stick_de,
            "no vertical blanking": self._lose_blanking,
            "other blanking": self._change_blanking,
        }
        self._power_frames = 0
        if is_sequenced:
            self._faults |= {"stopped clock": self._stop_clock, "power": self._toggle_power}
            self._power_frames = ceil_div(sum(power_delays(bench.build.settings.power)), frame)
            self._power_frames += 4 + BLACK_FRAMES
            bench.checker.watch_only(PowerOrder(bench.build, bench.design, bench.now))
            bench.set_power(True)
        else:  # a reset would leave the build's own settings, and the panel lit
            del self._faults["pixel reset"]

    async def _episode(self) -> None:
        bench, rng = self._bench, self._rng
        if rng.random() < 0.5:
            self.counts["change of settings"] += 1
            self._good = self._new_design()
        if rng.random() < 0.3:
            pins = [pin for pin in INVERTIBLE if rng.random() < 0.5]
            self.counts.update(f"inverted {pin}" for pin in pins)
            self._good = with_inverted(self._good, *pins)
        names = list(self._faults)
        # This soak's own faults, at the end of the list, come twice as often.
        odds = np.array(
            [1 + (index > names.index("register access")) for index in range(len(names))]
        )
        for left in reversed(range(rng.integers(1, 4))):
            faults = rng.choice(names, rng.integers(1, 4), False, odds / odds.sum()).tolist()
            if not left:
                self._ends_after(bench.stage(self._good, after=self._random_clock()))
            await self._send(*faults)
        while bench.now < self._quiet_at:
            await self._send()
        await self._recover()
        if rng.random() < 0.15:
            await self._swap_source()
        if rng.random() < 0.02:
            await self._vary_refresh()

    async def _recover(self) -> None:
        bench = self._bench
        bench.gamma.heal()
        bench.memory.stall_randomly(0)
        while not await self._is_ready():
            await self._send()
        bench.stage(self._good, afresh=True)
        picture = scene((self._raster.width, self._raster.height), self._rng)
        sent = await self._recovery.await_picture(picture, _RETURN_FRAMES + self._power_frames)
        self.counts.update({"frames": sent, "recoveries": 1})
        self.panel.resume(bench.now)

    async def _is_ready(self) -> bool:
        """Whether the core answers, and has booted."""
        access = await self._bench.access("status")
        return not (access.refused or access.aborted or access.data & 2)

    async def _read_errors(self) -> set[str]:
        return set()  # the core may have no clock to answer with

    async def _swap_source(self) -> None:
        """A white source is unplugged, and a black one with another skew and phase follows."""
        bench, raster = self._bench, self._raster
        white, black = (flat((raster.width, raster.height), level) for level in (255, 0))
        await bench.send(*[white] * _SOURCE_FRAMES)
        frames = bench.design.settings.video.lost_after
        unplugged = self._between((frames + 1) * raster.frame_clocks, 8 * raster.frame_clocks)
        bench.lose_lock(clocks=unplugged)
        await bench.idle(unplugged)
        bench.set_skew([self._between(0, 6) for _ in range(raster.links)])
        since = bench.now
        for _ in range(_SOURCE_FRAMES):
            await bench.send(black, at_once=True)
            await bench.flush()
            self._recovery.picture.require_dark(since, "the last source's picture")
        self.counts.update({"swapped source": 1, "frames": 2 * _SOURCE_FRAMES})
        await self._recover()

    async def _vary_refresh(self) -> None:
        """Long enough for DC to pass its limit, if frames only took turns."""
        self.counts.update({"variable refresh": 1, "frames": _UNEVEN_FRAMES})
        picture = scene((self._raster.width, self._raster.height), self._rng)
        for number in range(_UNEVEN_FRAMES):
            await self._bench.send(picture, late=number % 2 * self._raster.frame_clocks)

    def _new_design(self) -> Design:
        sections = self._new_settings()
        del sections["video"]  # the panel model's limits follow from the fail-safe's settings
        # No table changes, since writes may be lost here and only the registers are written again.
        sections["color"] = {"method": self._rng.choice(["off", "table", "formula"]).item()}
        sections["panel"]["inversion"] = self._good.settings.panel.inversion
        sections["backlight"]["brightness"] = max(1, sections["backlight"]["brightness"])
        settings = self._good.settings.changed(**sections).changed(**WITHOUT_MEMORY)
        settings = within(self._bench.build, settings)
        return Design(settings) if can_run(self._bench.build, settings) else self._good

    def _scramble(self) -> None:
        bench, rng, after = self._bench, self._rng, self._random_clock()
        good, names = register_words(bench.build, bench.design), staged_registers(bench.build)
        self.panel.suspend(bench.now + after)
        share = rng.choice([0.05, 0.3, 1])
        for name in [name for name in names if rng.random() < share]:
            noise, flipped = self._between(0, 2**32 - 1), good[name] ^ 1 << self._between(0, 31)
            bench.post(name, int(rng.choice([noise, noise, flipped, 0, 2**32 - 1])), after)
            after += _ACCESS_CLOCKS
        bench.post("control", 1, after)
        self._ends_after(after + _ACCESS_CLOCKS)

    def _stick_de(self) -> None:
        clocks = self._between(self._raster.h_total, 6 * self._raster.frame_clocks)
        self._shape["line_clocks"] = {self._between(0, 1000): clocks}

    def _lose_blanking(self) -> None:
        self._rows = self._between(self._raster.v_total, 5 * self._raster.v_total)

    def _change_blanking(self) -> None:
        self._shape["h_blank"] = self._between(4, 2 * self._raster.h_total - 4)

    def _stop_clock(self) -> None:
        after, clocks = self._random_clock(), 1 << self._between(0, 14)
        self._bench.stop_clock(clocks, after)
        self._ends_after(after + clocks + 64)

    def _toggle_power(self) -> None:
        after = self._random_clock()
        for level in (False, True) * self._between(1, 3):
            self._bench.set_power(level, after)
            after += 1 << self._between(0, 13)
        self._ends_after(after)
