"""Parallel video: DE, syncs, and the pixels of each clock."""

from collections.abc import Callable
from typing import Any

import numpy as np

from cocotbext.tcon.base import LEVEL_OF, Callback, ErrorCallback, one_bit, resolved
from cocotbext.tcon.buses import Bits, PixelBus
from cocotbext.tcon.fast_path import reader
from cocotbext.tcon.framing import Framer, Words
from cocotbext.tcon.picture_driver import PictureDriver
from cocotbext.tcon.picture_monitor import PictureMonitor
from cocotbext.tcon.timing import Levels, Raster, Timing
from cocotbext.tcon.transactions import Codes, Frame, Pixels


class VideoDriver(PictureDriver):
    """`await send(picture)` drives a frame, after rising edges of `clk`. Blanking is black.

    `send(picture, codes=True)` takes values at the pins' own depth, instead of 0 to 255.

    de: None if the design has only syncs. The driver then sends black frames while idle.
    pixels: a packed {R, G, B} bus, or (red, green, blue).
    bits: of each colour, such as 6 or (5, 6, 5). By default the pins' widths decide.
    de_active: "high" or "low", the level of DE during a line.
    callback: receives each picture as it starts, reduced to the pins' colour depth.
    """

    def __init__(
        self,
        clk: Any,
        de: Any,
        pixels: Any,
        timing: Timing,
        *,
        hs: Any = None,
        vs: Any = None,
        bits: Bits = None,
        de_active: str = "high",
        callback: Callback = None,
    ) -> None:
        self._bus, self._de_high = PixelBus(pixels, bits), _is_high(de_active)
        self._controls = _controls(de, hs, vs)
        pins, raster = [*self._bus.pins, *self._controls.values()], Raster(timing, self._bus.links)
        super().__init__(one_bit(clk, "clk"), pins, raster, callback, fills=de is None)

    def _prepared(self, given: Any, codes: bool) -> tuple[Codes, Pixels]:
        if codes:
            values = self._checked(given, self._bus.bits)
        else:
            values = self._bus.codes_of(self._checked(given))
        return values, self._bus.picture_of(values)

    def _encode(self, pixels: Codes, hs: Levels, vs: Levels) -> list[list[str]]:
        black = np.zeros((len(hs) - len(pixels), *pixels.shape[1:]), pixels.dtype)
        levels = {"de": (np.arange(len(hs)) < len(pixels)) == self._de_high, "hs": hs, "vs": vs}
        controls = [np.where(levels[name], "1", "0").tolist() for name in self._controls]
        return [*self._bus.encode(np.concatenate([pixels, black])), *controls]


class VideoMonitor(PictureMonitor):
    """Reports each Frame after its last line. It samples at rising edges of `clk`.

    DE may be X or Z until the first line, and the pixels whenever DE is inactive.
    `de`, `pixels`, `bits` and `de_active` are those of VideoDriver.

    timing: None to measure it, which needs DE. `monitor.timing` then has the result.
    hs, vs: given either, every porch and that sync are checked.
    allow_idle: the vertical back porch may have extra lines, as after a driver has been idle.
    """

    def __init__(
        self,
        clk: Any,
        de: Any,
        pixels: Any,
        timing: Timing | None = None,
        callback: Callback = None,
        *,
        hs: Any = None,
        vs: Any = None,
        bits: Bits = None,
        de_active: str = "high",
        allow_idle: bool = False,
        on_error: ErrorCallback = None,
    ) -> None:
        self._bus, self._de_high = PixelBus(pixels, bits), _is_high(de_active)
        self._controls = _controls(de, hs, vs)
        if de is None and timing is None:
            raise ValueError("with no DE, only the timing can place the picture; give one")
        self.links, pins = self._bus.links, " ".join(self._controls)
        calls = self._later(self._report), self._later(self._violation)
        self._framer = Framer(timing, self.links, pins, allow_idle, *calls)
        super().__init__(one_bit(clk, "clk"), self._bus.pins[0], timing, callback, on_error)

    def _sampler(self) -> Callable[[], object]:
        framer, read_pixels, due = self._framer, self._bus.read, self._due
        read_de, read_hs, read_vs = (self._reader(name) for name in ("de", "hs", "vs"))
        de_of = {text: level ^ (not self._de_high) for text, level in LEVEL_OF.items()}.get
        has_syncs, level_of = list(self._controls) != ["de"], LEVEL_OF.get

        def sample() -> object:
            de, pixels, hs, vs = de_of(read_de()), None, None, None
            if de != 0:
                text = read_pixels()
                pixels = resolved(text) if text.strip("01") else text
            if has_syncs:
                hs, vs = level_of(read_hs()), level_of(read_vs())
            framer.sample(de, pixels, hs, vs)
            return due

        return sample

    def _reader(self, name: str) -> Callable[[], str]:
        return reader(self._controls[name]) if name in self._controls else lambda: "Z"

    def _report(self, found: Words) -> None:
        timing = self._known_timing(self._framer)
        codes = self._bus.decode(found.values).reshape(timing.height, -1, 3)[:, : timing.width]
        self._recv(Frame(self._bus.picture_of(codes), found.start_ns, found.end_ns, codes))


def _controls(de: Any, hs: Any, vs: Any) -> dict[str, Any]:
    if de is None and (hs is None or vs is None):
        raise ValueError("with no DE, give both hs and vs")
    given = {"de": de, "hs": hs, "vs": vs}
    return {role: one_bit(pin, role) for role, pin in given.items() if pin is not None}


def _is_high(de_active: str) -> bool:
    if de_active not in ("high", "low"):
        raise ValueError(f"de_active {de_active!r} is not 'high' or 'low'")
    return de_active == "high"
