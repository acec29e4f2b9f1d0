"""Measures an unknown timing from DE and the syncs."""

from collections.abc import Sequence

from cocotbext.tcon.syncs import Level
from cocotbext.tcon.timing import Timing


class TimingMeter:
    """Needs a whole frame of two lines or more, and the first pixel of the next."""

    def __init__(self, links: int) -> None:
        self._links = links
        self._levels: list[tuple[Level, Level, Level]] = []
        self._starts: list[int] = []  # of the lines

    def sample(self, de: Level, hs: Level, vs: Level) -> Timing | None:
        starts = self._starts
        is_start = de and self._levels and not self._levels[-1][0]
        self._levels.append((de, hs, vs))
        if not is_start:
            return None
        starts.append(len(self._levels) - 1)
        if len(starts) < 3:
            return None
        total = starts[-2] - starts[-3]
        if 2 * (starts[-1] - starts[-2]) < 3 * total:
            return None
        first = len(starts) - 2
        while first and 2 * (starts[first] - starts[first - 1]) < 3 * total:
            first -= 1
        de_at = [bool(levels[0]) for levels in self._levels[: starts[first] + total]]
        active = sum(de_at[starts[first] :])
        lead_in = de_at[: starts[first]][::-1]
        if [*lead_in, True].index(True) <= total - active:
            return None  # the first lines seen may be the end of a frame
        frame = self._levels[starts[first] : starts[-1]]
        return self._timing(frame, active, total, len(starts) - 1 - first)

    def _timing(
        self, frame: list[tuple[Level, Level, Level]], active: int, total: int, height: int
    ) -> Timing:
        """A sync that is not given, or has no pulse, has no front porch and no width."""
        _, hs, vs = zip(*frame, strict=True)
        vs_idle = vs[active - 1 + total]  # with no back porch, VS may reach into the first line
        h_start, h_sync = _pulse(hs[active:total], hs[0])
        v_start, v_sync = _pulse(vs[(height - 1) * total + active :], vs_idle)
        v_front, v_sync = v_start // total, -(-v_sync // total)
        horizontal = active, h_start, h_sync, total - active - h_start - h_sync
        v_back = max(0, round(len(frame) / total) - height - v_front - v_sync)
        return Timing(
            [clocks * self._links for clocks in horizontal],
            (height, v_front, v_sync, v_back),
            hsync_high=not hs[0],
            vsync_high=not vs_idle,
        )


def _pulse(levels: Sequence[Level], idle: Level) -> tuple[int, int]:
    """The start and length of the first pulse."""
    is_active = [level != idle for level in levels]
    if not any(is_active):
        return 0, 0
    start = is_active.index(True)
    return start, [*is_active[start:], False].index(False)
