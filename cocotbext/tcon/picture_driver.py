"""Base class of the video drivers: sends pictures line by line, and blanking while idle."""

from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

import cocotb
import numpy as np
from cocotb.triggers import Event
from cocotb_bus.drivers import Driver
from numpy.typing import ArrayLike, NDArray

from cocotbext.tcon.base import Callback, callable_or_none
from cocotbext.tcon.fast_path import EachEdge, Writer
from cocotbext.tcon.timing import Levels, Raster
from cocotbext.tcon.transactions import Pixels

Line = list[tuple[str, ...]]  # the levels of each pin, for each clock edge


class PictureDriver(Driver):
    """A frame is its active lines, then the front porch, sync and back porch.

    The first picture follows a full vertical blanking. After that, the back porch is extended
    by whole lines until there is a picture, so one VS always lies between two pictures.

    fills: send black frames instead, for a receiver that places the picture by the syncs alone.
    """

    def __init__(
        self, clock: Any, pins: list[Any], raster: Raster, callback: Callback, fills: bool = False
    ) -> None:
        self.timing, self.links = raster.timing, raster.links
        self._raster, self._clock = raster, clock
        self._writers = list(enumerate(map(Writer, pins)))
        self._rest_of_line: Iterator[tuple[str, ...]] = iter(())
        self._callback, self._fills = callable_or_none(callback), fills
        self._waiting: deque[tuple[NDArray[Any], Pixels, Event]] = deque()
        self._idle = self._line(None)
        self._driven = self._idle[0]
        for pin, value in zip(pins, self._driven, strict=True):
            pin.value = value
        super().__init__()
        self._scanning = cocotb.start_soon(self._scan())

    def kill(self) -> None:
        self._scanning.cancel()
        self._thread.cancel()

    async def _driver_send(
        self, transaction: ArrayLike, sync: bool = True, codes: bool = False
    ) -> None:
        """Returns as the frame's blanking ends, so that the next picture can be on time."""
        done = Event()
        self._waiting.append((*self._prepared(transaction, codes), done))
        await done.wait()

    def _prepared(self, given: ArrayLike, codes: bool) -> tuple[NDArray[Any], Pixels]:
        """The values to encode, and the picture that a receiver will see."""
        raise NotImplementedError

    def _encode(self, pixels: NDArray[Any], hs: Levels, vs: Levels) -> list[list[str]]:
        """Each pin's values along a line, given its (clocks, links, 3) active pixels."""
        raise NotImplementedError

    def _checked(self, given: ArrayLike, bits: Sequence[int] = (8, 8, 8)) -> NDArray[Any]:
        picture, shape = np.asarray(given), (self.timing.height, self.timing.width, 3)
        if picture.shape != shape:
            raise ValueError(
                f"the picture has shape {picture.shape}, and the timing needs {shape}: "
                "height, width, and red, green and blue"
            )
        tops = [(1 << each) - 1 for each in bits]
        if picture.dtype.kind not in "iu" or picture.min() < 0 or (picture > tops).any():
            raise ValueError(
                f"the picture must hold whole numbers from 0 to "
                f"{tops[0] if len(set(tops)) == 1 else tops}, and has {picture.dtype} "
                f"from {picture.min()} to {picture.max()}"
            )
        return picture.astype(np.uint16)

    def _line(self, line: int | None, row: NDArray[Any] | None = None) -> Line:
        pixels = np.zeros((0 if row is None else self._raster.active * self.links, 3), np.uint16)
        if row is not None:
            pixels[: len(row)] = row
        syncs = self._raster.sync_levels(line)
        return list(zip(*self._encode(pixels.reshape(-1, self.links, 3), *syncs), strict=True))

    def _lines(self) -> Iterator[Line]:
        """Each is made when the one before has been driven."""
        blanking = [self._line(n) for n in range(self.timing.height, self.timing.v_total)]
        black = np.zeros((self.timing.height, self.timing.width, 3), np.uint8)
        while not self._waiting:
            yield self._idle
        yield from blanking
        while True:
            while not (self._waiting or self._fills):
                yield self._idle
            values, seen, done = (
                self._waiting.popleft() if self._waiting else (black, black, Event())
            )
            if self._callback:
                self._callback(seen.copy())
            for line, row in enumerate(values):
                yield self._line(line, row)
            yield from blanking[:-1]
            yield blanking[-1][:-1]
            done.set()
            yield blanking[-1][-1:]

    async def _scan(self) -> None:
        line_end = EachEdge(self._clock, self._drive_next)
        try:
            await line_end
            for line in self._lines():
                self._rest_of_line = iter(line)
                self._drive_next()
                await line_end
        finally:
            for _, writer in self._writers:
                writer.cancel()

    def _drive_next(self) -> bool:
        """True if the line has ended instead."""
        values, driven = next(self._rest_of_line, None), self._driven
        if values is None:
            return True
        for number, writer in self._writers:
            if values[number] != driven[number]:
                writer.write(values[number])
        self._driven = values
        return False
