"""Drives a design through a patent's sequences under cocotb, and judges what its pins did."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.simtime import convert
from cocotb.triggers import ClockCycles, Timer
from numpy.typing import ArrayLike

from cocotbext.tcon import GammaBuffer, LvdsDriver, Timing, VideoDriver, VideoMonitor
from cocotbext.tcon.base import one_bit
from scoreboards.compliance.judge import judge
from scoreboards.compliance.pins import I2C, I2C_INOUTS, SPI, PinNames, Pins
from scoreboards.compliance.recording import Recording
from scoreboards.compliance.scope import profile_of, timing_of
from scoreboards.compliance.sequences import RESET, sequences_for
from scoreboards.compliance.verdict import Verdict
from tcon_spec.errors import InputError
from tcon_spec.settings import Settings
from tcon_spec.timing import Raster

Sequences = Mapping[str, Sequence[ArrayLike]]

RESET_CLOCKS = 16
BOOT_CLOCKS = 1024
_GAMMA_BOOT_CLOCKS = 2048


async def run_suite(
    dut: Any,
    settings: Settings,
    pins: PinNames | None = None,
    *,
    lag: int = 1,
    sequences: Sequences | None = None,
    tie: Mapping[str, int] | None = None,
    boot_clocks: int | None = None,
    own_stretch: bool = False,
) -> Verdict:
    """Clock and reset `dut`, send the sequences, and return the verdict. Call its `finish`.

    The arguments are the keys of a design file. `sequences` replaces the suite's own pictures,
    which follow cocotb's seed.
    """
    if sequences is None:
        sequences = sequences_for(settings, lag, cocotb.RANDOM_SEED)
    await Timer(1, "step")  # until then, even a driven net is Z
    bench = _Testbench(Pins(dut, pins or {}), settings)
    recordings = []
    with ExitStack() as running:
        with _pin_errors():
            bench.start_clocks(running)
            bench.tie(tie or {})
        for part in between_resets(sequences):
            recordings.append(await bench.record(part, boot_clocks))
    verdict = judge(settings, *recordings, lag=lag, own_stretch=own_stretch)
    verdict.measured |= bench.notes()
    return verdict


def between_resets(sequences: Sequences) -> list[list[tuple[str, ArrayLike]]]:
    """The pictures after each reset, with their sequences' names. The last flushes the design."""
    parts: list[list[tuple[str, ArrayLike]]] = [[]]
    for name, pictures in sequences.items():
        parts += [[]] * (name == RESET)
        parts[-1] += [(name, picture) for picture in pictures]
    return [part + part[-1:] for part in parts if part]


@contextmanager
def _pin_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:  # from a component, about a pin's width
        raise InputError(f"pins: {error}") from None


class _Testbench:
    def __init__(self, pins: Pins, settings: Settings) -> None:
        self._pins, self._settings, self._profile = pins, settings, profile_of(settings)
        self._raster = Raster(timing_of(settings), settings.video.links)
        self._timing = Timing.of(self._raster.timing)
        self._is_serial = pins.has("lvds_lanes") and not pins.is_named("in_pixels")
        self._reset_level = int(pins.choose("rst_n", "rst") == "rst")
        self._reset = pins["rst" if self._reset_level else "rst_n"]
        # Never faster than the design is built for
        bit_steps = convert(1 / self._raster.clock_hz / 14, "sec", to="step", round_mode="ceil")
        self._bit_steps = 2 * bit_steps
        self._tied: list[str] = []

    def start_clocks(self, running: ExitStack) -> None:
        for role, bits in {"clk": 7, "bit_clk": 1}.items():
            if role == "clk" or self._is_serial:
                pin = one_bit(self._pins[role], role)
                clock = Clock(pin, bits * self._bit_steps, "step", impl="gpi")
                clock.start()
                running.callback(clock.stop)

    def tie(self, levels: Mapping[str, int]) -> None:
        if not self._is_serial and self._pins.has("in_locked"):
            self._pins["in_locked"].value = 1
        for name, level in levels.items():
            self._pins.signal(name, "design.tie").value = level

    def notes(self) -> dict[str, str]:
        unchecked = [role for role in ("out_hs", "out_vs") if not self._pins.has(role)]
        notes = {"Inputs tied low": self._tied, "Not connected, so not checked": unchecked}
        return {title: ", ".join(names) for title, names in notes.items() if names}

    async def record(
        self, pictures: Sequence[tuple[str, ArrayLike]], boot_clocks: int | None
    ) -> Recording:
        recording = Recording(convert(7 * self._bit_steps, "step", to="ns"))
        clk = self._pins["clk"]
        with ExitStack() as running:
            with _pin_errors():
                self._reset.value = self._reset_level
                source = self._source(recording)
                running.callback(source.kill)
            await Timer(1, "step")  # for the nets that those pins drive
            self._tie_the_rest_low()
            await ClockCycles(clk, RESET_CLOCKS)
            with _pin_errors():
                self._watch(recording, running)
            self._reset.value = 1 - self._reset_level
            await ClockCycles(clk, self._boot_clocks() if boot_clocks is None else boot_clocks)
            for recording.sequence, picture in pictures:
                await source.send(picture)
        await Timer(1, "step")  # for the cancelled tasks to end
        return recording

    def _tie_the_rest_low(self) -> None:
        for role in ("out_de", "out_hs", "out_vs", "out_pixels", "pwm", *I2C, *I2C_INOUTS, *SPI):
            self._pins.get(role)  # so that a floating output is not taken for an input
        for name, pin in self._pins.floating().items():
            pin.value = 0
            self._tied.append(name)

    def _boot_clocks(self) -> int:
        """A gamma buffer also has to power up, and to be filled."""
        if self._profile != "gamma-dimming":
            return BOOT_CLOCKS
        power_up = math.ceil(self._settings.gamma.power_up_ms / 1000 * self._raster.clock_hz)
        return BOOT_CLOCKS + power_up + _GAMMA_BOOT_CLOCKS + self._raster.frame_clocks

    def _source(self, recording: Recording) -> LvdsDriver | VideoDriver:
        pins, video = self._pins, self._settings.video
        options: dict[str, Any] = {"de_active": video.de_active, "callback": recording.picture}
        source: LvdsDriver | VideoDriver
        if self._is_serial:
            for key in ("mapping", "mirror_slots", "inverted_lanes", "link_order", "clock_pattern"):
                options[key] = getattr(video, key)
            source = LvdsDriver(pins["lvds_lanes"], pins["bit_clk"], self._timing, **options)
        else:
            options |= {"hs": pins.get("in_hs"), "vs": pins.get("in_vs"), "bits": 8}
            source = VideoDriver(
                pins["clk"], pins["in_de"], pins["in_pixels"], self._timing, **options
            )
        if source.links != video.links:
            source.kill()
            raise InputError(
                f"video.links: the input carries {source.links} pixels a clock; set it"
            )
        return source

    def _watch(self, recording: Recording, running: ExitStack) -> None:
        pins, pixels = self._pins, self._pins["out_pixels"]
        width = sum(map(len, pixels)) if isinstance(pixels, tuple) else len(pixels)
        is_narrow = self._settings.panel.bits == 6 and width == 18 * self._raster.links
        monitor = VideoMonitor(
            pins["clk"],
            pins["out_de"],
            pixels,
            self._timing,
            recording.frame,
            hs=pins.get("out_hs"),
            vs=pins.get("out_vs"),
            bits=6 if is_narrow else 8,
            on_error=recording.error,
        )
        running.callback(monitor.kill)
        if self._settings.backlight.policy != "off":
            watched = {"pwm": one_bit(pins["pwm"], "pwm")}
            if pins.has("backlight_code"):
                watched["backlight_code"] = pins["backlight_code"]
            for role, pin in watched.items():
                running.callback(cocotb.start_soon(recording.watch(role, pin)).cancel)
        if self._profile == "gamma-dimming":
            running.callback(self._gamma_buffer(recording).kill)

    def _gamma_buffer(self, recording: Recording) -> GammaBuffer:
        pins, gamma = self._pins, self._settings.gamma
        options: dict[str, Any] = {"callback": recording.latch, "on_error": recording.error}
        if gamma.bus == "spi":
            options |= {role.removeprefix("spi_"): pins[role] for role in SPI}
            is_external = gamma.spi_reference == "external"
            return GammaBuffer(khz=gamma.spi_khz, external_reference=is_external, **options)
        if pins.has(SPI[0]) and not (pins.has(I2C[0]) or pins.has(I2C_INOUTS[0])):
            raise InputError('gamma.bus: the design has SPI pins; set it to "spi"')
        if pins.choose(I2C[0], I2C_INOUTS[0]) == I2C[0]:
            scl, sda = (pins[I2C[0]], pins[I2C[1]]), (pins[I2C[2]], pins[I2C[3]])
        else:
            scl, sda = (pins[role] for role in I2C_INOUTS)
        return GammaBuffer(scl, sda, address=gamma.address, khz=gamma.i2c_khz, **options)
