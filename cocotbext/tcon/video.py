"""Parallel video: DE, and 24 bits per pixel."""

from typing import Any

from cocotb.triggers import RisingEdge

from cocotbext.tcon.base import Callback, ErrorCallback, PinMonitor, links_of, one_bit, read
from cocotbext.tcon.framing import Framer
from cocotbext.tcon.picture_driver import PictureDriver
from cocotbext.tcon.timing import Levels, Raster, Timing
from cocotbext.tcon.transactions import Frame, Pixels
from cocotbext.tcon.wire.pixels import PIXEL_BITS, pack_clocks, split_clocks, unpack_words

_MAX_LINKS = 16


class VideoDriver(PictureDriver):
    """`await send(picture)` drives a frame, after rising edges of `clk`. Blanking is black.

    callback: receives each picture as it starts.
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
        callback: Callback = None,
    ) -> None:
        raster = Raster(timing, links_of(pixels, "pixels", PIXEL_BITS, _MAX_LINKS))
        syncs = [
            pin if pin is None else one_bit(pin, role) for role, pin in (("hs", hs), ("vs", vs))
        ]
        self._pins = one_bit(de, "de"), pixels, *syncs
        super().__init__(one_bit(clk, "clk"), raster, callback)

    def _encode(self, pixels: Pixels, hs: Levels, vs: Levels) -> list[tuple[int, ...]]:
        data = [(1, value) for value in pack_clocks(pixels)] + [(0, 0)] * (len(hs) - len(pixels))
        return [(*pair, int(h), int(v)) for pair, h, v in zip(data, hs, vs, strict=True)]

    def _drive(self, value: tuple[int, ...]) -> None:
        for pin, level in zip(self._pins, value, strict=True):
            if pin is not None:
                pin.value = level


class VideoMonitor(PinMonitor):
    """Reports each Frame after its last line. It samples at rising edges of `clk`.

    DE may be X or Z until the first line, and the pixels whenever DE is low.
    """

    def __init__(
        self,
        clk: Any,
        de: Any,
        pixels: Any,
        timing: Timing,
        callback: Callback = None,
        *,
        on_error: ErrorCallback = None,
    ) -> None:
        self.timing, self.links = timing, links_of(pixels, "pixels", PIXEL_BITS, _MAX_LINKS)
        self._framer = Framer(Raster(timing, self.links), self._violation)
        self._clk, self._de, self._pixels = one_bit(clk, "clk"), one_bit(de, "de"), pixels
        super().__init__(pixels, callback, on_error)

    async def _monitor_recv(self) -> None:
        edge, framer, timing = RisingEdge(self._clk), self._framer, self.timing
        while True:
            await edge
            de = read(self._de)
            if de:
                framer.active(read(self._pixels))
            elif de is None and framer.has_begun:
                framer.drop("DE is X or Z")
            elif found := framer.blank():
                rows = unpack_words(split_clocks(found.values, self.links))
                picture = rows.reshape(timing.height, -1, 3)[:, : timing.width].copy()
                self._recv(Frame(picture, found.start_ns, found.end_ns))
