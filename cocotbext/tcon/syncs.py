"""Checks HS and VS against a timing, and finds the picture on a bus that has no DE."""

from collections.abc import Callable, Sequence

from cocotbext.tcon.timing import Raster

Level = int | None  # None is X or Z

_LEVELS = {0: "low", 1: "high", None: "X or Z"}
_SEARCH_FRAMES = 3


class SyncChecker:
    """Compares the syncs on every clock, from the first pixel of a frame. One error a frame.

    Designs differ in where VS changes within a line, so it may start anywhere from the end of
    the previous line's pixels to the end of its own. Its width must be exact.
    """

    def __init__(
        self, raster: Raster, pins: str, allow_idle: bool, violation: Callable[[str], None]
    ) -> None:
        self._raster, self._violation, self._allow_idle = raster, violation, allow_idle
        self._has_hs, self._has_vs = "hs" in pins, "vs" in pins
        self._hs: list[bool] = raster.sync_levels(None)[0].tolist()
        self._vs_left = 0  # clocks of the pulse that has started
        self._is_vs_due = False
        self._at: int | None = None  # clocks since the frame's first pixel; None until there is one

    def frame_starts(self) -> None:
        raster = self._raster
        if self._at is not None:
            late = self._at - raster.timing.v_total * raster.h_total
            if late % raster.h_total:
                self._fail(self._line_fault(self._at))
            elif late < 0 or (late and not self._allow_idle):
                back = raster.timing.vertical[3]
                got = back + late // raster.h_total
                self._fail(f"the vertical back porch has {got} lines, and the timing has {back}")
        self._at, self._is_vs_due = 0, bool(raster.timing.vertical[2])

    def line_starts(self) -> None:
        if self._at is not None and self._at % self._raster.h_total:
            self._fail(self._line_fault(self._at))

    def stop(self) -> None:
        """Check nothing until the next frame."""
        self._at, self._vs_left = None, 0

    def sample(self, hs: Level, vs: Level) -> None:
        if (at := self._at) is None:
            return
        self._at, raster = at + 1, self._raster
        column = at % raster.h_total
        if self._has_hs and hs != self._hs[column]:
            place = _place(column * raster.links, raster.timing.horizontal, "horizontal", "pixel")
            self._fail(f"HS is {_LEVELS[hs]} at {place}, and must be {_LEVELS[self._hs[column]]}")
        elif self._has_vs:
            self._check_vs(at, vs)

    def _check_vs(self, at: int, vs: Level) -> None:
        raster, active = self._raster, self._raster.timing.vsync_high
        height, front, sync, _ = raster.timing.vertical
        line, column = divmod(at + raster.h_total - raster.active, raster.h_total)
        may_start = self._is_vs_due and line == height + front
        if may_start and (vs == active or column == raster.h_total - 1):
            self._vs_left, self._is_vs_due = sync * raster.h_total, False
        wanted = active == (self._vs_left > 0)
        self._vs_left -= self._vs_left > 0
        if vs != wanted:
            place = _place(line, raster.timing.vertical, "vertical", "line")
            self._fail(f"VS is {_LEVELS[vs]} at {place}, and must be {_LEVELS[wanted]}")

    def _line_fault(self, at: int) -> str:
        total, links = self._raster.h_total, self._raster.links
        late = (at + total // 2) % total - total // 2
        return (
            f"a line starts {abs(late) * links} pixels too {'late' if late > 0 else 'early'} "
            f"for the horizontal back porch of {self._raster.timing.horizontal[3]}"
        )

    def _fail(self, rule: str) -> None:
        self.stop()
        self._violation(rule)


def _place(at: int, parts: Sequence[int], axis: str, unit: str) -> str:
    names = "active part", "front porch", "sync", "back porch"
    for name, length in zip(names, parts, strict=True):
        if at < length or name == names[-1]:
            break
        at -= length
    return f"{unit} {at} of the {axis} {name} ({length} {unit}s)"


class SyncLocator:
    """Makes DE by counting from the leading edges of HS and VS, as a VGA display does."""

    def __init__(self, raster: Raster, violation: Callable[[str], None]) -> None:
        if not (raster.timing.horizontal[2] and raster.timing.vertical[2]):
            raise ValueError("with no DE, the timing needs both sync pulses")
        self._raster, self._violation = raster, violation
        self._hs: Level = None
        self._vs: Level = None
        self._column: int | None = None
        self._line: int | None = None
        self._patience = _SEARCH_FRAMES * raster.h_total * raster.timing.v_total

    def de(self, hs: Level, vs: Level) -> int:
        raster, timing = self._raster, self._raster.timing
        if self._column is not None:
            self._column = (self._column + 1) % raster.h_total
            if self._line is not None and not self._column:
                self._line = (self._line + 1) % timing.v_total
        if self._line is None and (self._hs, hs) == (not timing.hsync_high, timing.hsync_high):
            self._column = raster.hsync_start % raster.h_total
        starts = (self._vs, vs) == (not timing.vsync_high, timing.vsync_high)
        if starts and self._column is not None and self._line is None:
            self._line = sum(timing.vertical[:2]) - (self._column >= raster.active)
        self._hs, self._vs = hs, vs
        if self._line is not None and self._column is not None:
            return int(self._column < raster.active and self._line < timing.height)
        self._patience -= 1
        if not self._patience:
            name = "HS" if self._column is None else "VS"
            self._violation(f"{name} has had no pulse in the time of {_SEARCH_FRAMES} frames")
        return 0

    def search(self) -> None:
        """Find the position again, after an error."""
        self._line = None
