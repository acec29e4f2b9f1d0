"""Brings a core back from any state with valid registers and video, and checks the picture."""

from typing import Any

from models.pipeline import run
from scoreboards.chip.panel.commit_wait import CommitWait
from scoreboards.chip.panel.pictures import LatestPicture
from scoreboards.observed import Pixels
from tb.bench import Bench
from tcon_spec.design import Design
from tcon_spec.registers import register_map

# With these settings, the output for a still picture does not depend on earlier frames.
WITHOUT_MEMORY: dict[str, Any] = {
    "backlight": {"step_frames": 1, "dwell_frames": 0, "hold": "none"}
    | {"low_threshold": 0.001, "high_threshold": 0.001},
    "color": {"frc": "spatial"},
}
_SETTLING_FRAMES = 4


class Recovery:
    """Turns the predicting scoreboards off. The settings must include WITHOUT_MEMORY."""

    def __init__(self, bench: Bench) -> None:
        self._bench, self.picture = bench, LatestPicture(bench.now)
        self.commits = CommitWait(bench.design, bench.now)
        bench.checker.watch_only(self.picture, self.commits)
        bench.memory.allow_any()
        bench.polling = False

    async def await_picture(self, picture: Pixels, frames: int) -> int:
        """Send it until it is exact at the pins, with its duty. Returns the frames sent."""
        bench = self._bench
        *_, wanted = run(bench.design, [picture] * _SETTLING_FRAMES)
        assert wanted.pixels is not None
        for sent in range(1, frames + 1):  # noqa: B007
            since = bench.now
            await bench.send(picture)
            await bench.flush()
            if self.picture.is_like(wanted.pixels, wanted.pin_duty, since):
                break
        self.picture.judge(wanted.pixels, wanted.pin_duty, since, f"within {frames} frames")
        bench.checker.raise_on_mismatch()
        return sent


def staged_registers(build: Design) -> list[str]:
    return [one.name for one in register_map(build).registers if one.fields[0].kind == "shadow"]
