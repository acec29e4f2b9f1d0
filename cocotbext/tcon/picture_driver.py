"""Base class of the video drivers: sends pictures line by line, and blanking while idle."""

from collections import deque
from collections.abc import Sequence
from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import Event, RisingEdge
from cocotb_bus.drivers import Driver
from numpy.typing import ArrayLike

from cocotbext.tcon.base import Callback, callable_or_none
from cocotbext.tcon.timing import Levels, Raster
from cocotbext.tcon.transactions import Pixels


class PictureDriver(Driver):
    """A frame is its active lines, then the front porch, sync and back porch.

    The first picture follows a full vertical blanking. After that, the back porch is extended
    by whole lines until there is a picture, so one VS always lies between two pictures.
    """

    def __init__(self, clock: Any, raster: Raster, callback: Callback) -> None:
        self.timing, self.links = raster.timing, raster.links
        self._raster, self._edge = raster, RisingEdge(clock)
        self._callback = callable_or_none(callback)
        self._waiting: deque[tuple[Pixels, Event]] = deque()
        self._idle = self._line(None)
        self._driven = self._idle[0]
        self._drive(self._driven)
        super().__init__()
        self._scanning = cocotb.start_soon(self._scan())

    def kill(self) -> None:
        self._scanning.cancel()
        self._thread.cancel()

    async def _driver_send(self, transaction: ArrayLike, sync: bool = True) -> None:
        """Returns as the frame's blanking ends, so that the next picture can be on time."""
        done = Event()
        self._waiting.append((self._checked(transaction), done))
        await done.wait()

    def _encode(self, pixels: Pixels, hs: Levels, vs: Levels) -> Sequence[Any]:
        """The value for each clock edge of a line, given its (clocks, links, 3) active pixels."""
        raise NotImplementedError

    def _drive(self, value: Any) -> None:
        raise NotImplementedError

    def _checked(self, given: ArrayLike) -> Pixels:
        picture, shape = np.asarray(given), (self.timing.height, self.timing.width, 3)
        if picture.shape != shape:
            raise ValueError(
                f"the picture has shape {picture.shape}, and the timing needs {shape}: "
                "height, width, and red, green and blue"
            )
        if picture.dtype.kind not in "iu" or picture.min() < 0 or picture.max() > 255:
            raise ValueError(
                f"the picture must hold whole numbers from 0 to 255, and has {picture.dtype} "
                f"from {picture.min()} to {picture.max()}"
            )
        return picture.astype(np.uint8)

    def _line(self, line: int | None, row: Pixels | None = None) -> Sequence[Any]:
        pixels = np.zeros((0 if row is None else self._raster.active * self.links, 3), np.uint8)
        if row is not None:
            pixels[: len(row)] = row
        return self._encode(pixels.reshape(-1, self.links, 3), *self._raster.sync_levels(line))

    async def _scan(self) -> None:
        blanking = range(self.timing.height, self.timing.v_total)
        await self._edge
        while not self._waiting:
            await self._play(self._idle)
        for line in blanking:
            await self._play(self._line(line))
        while True:
            while not self._waiting:
                await self._play(self._idle)
            picture, done = self._waiting.popleft()
            if self._callback:
                self._callback(picture.copy())
            for line, row in enumerate(picture):
                await self._play(self._line(line, row))
            for line in blanking[:-1]:
                await self._play(self._line(line))
            last = self._line(blanking[-1])
            await self._play(last[:-1])
            done.set()
            await self._play(last[-1:])

    async def _play(self, values: Sequence[Any]) -> None:
        edge = self._edge
        for value in values:
            if value != self._driven:
                self._driven = value
                self._drive(value)
            await edge
