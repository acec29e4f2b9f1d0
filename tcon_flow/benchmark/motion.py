"""Flash, misses, the worst loss and the saving of a profile, on the scenes of docs/flash.md.

python -m tcon_flow.benchmark.motion [--profile NAME] [--set KEY=VALUE]... [INPUT...]

An INPUT is a scene such as `popup`, `pan:3` or `pan:coffee`, `films`, or any input of `tcon model`.
"""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from models.pipeline import run
from models.pixels import Pixels
from models.seen.frame import LitFrame
from models.seen.viewer import Viewer
from tcon_flow.inputs.request import Clip, RunRequest
from tcon_flow.inputs.scenes import SCENE_SIZE, SCENES
from tcon_spec.design import Design
from tcon_spec.loading import load_settings
from tcon_spec.settings import Settings
from tcon_spec.timing import Timing

FILMS = ("sample:big-buck-bunny", "sample:bikes", "sample:carphone")
# 60 Hz, with 1080p's share of vertical blanking, and lines long enough for the zone solver.
SCENE_TIMING = Timing(148_500_000, SCENE_SIZE[0], 10_536, 40, 40, SCENE_SIZE[1], 1, 1, 7)


class Measured(NamedTuple):
    """Of one frame."""

    flash: float  # 0 if no sub-pixel counts
    misses: bool
    greys_lost: int
    psnr: float
    saving: float


def measure(design: Design, frames: Iterable[Pixels]) -> list[Measured]:
    viewer, measured = Viewer(design), []
    for output in run(design, frames):
        view = viewer.view(frame := LitFrame.of(output, design))
        lost, saving = view.harm.greys_lost, 1 - float(np.mean(frame.light))
        measured.append(Measured(view.flash or 0, view.misses, lost, view.psnr, saving))
    return measured


def open_scene(settings: Settings, name: str, frames: int | None = None) -> Clip:
    """At the scenes' size and rate, unless the settings have a timing."""
    timing = settings.video.timing or SCENE_TIMING
    given = f"pattern:{name}" if name.split(":")[0] in SCENES else name
    settings, size = settings.changed(video={"timing": timing}), (timing.width, timing.height)
    return RunRequest(settings, (given,), Path(), frames, size, rate=timing.frame_hz).open()


def table_row(name: str, frames: list[Measured]) -> str:
    flash, missed, lost, _, saving = map(np.array, zip(*frames, strict=True))
    longest = max(map(len, "".join(" x"[int(miss)] for miss in missed).split(" ")))
    cells = (
        f"{flash.max():.1f} (frame {flash.argmax()})",
        f"{missed.sum()} of {len(missed)} ({missed.mean():.1%})",
        f"{longest}",
        f"{lost.max()}",
        f"{saving.mean():.1%}",
    )
    return f"| {name} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="*", default=list(SCENES))
    parser.add_argument("--profile")
    parser.add_argument("--set", action="append", default=[])
    parser.add_argument("--frames", type=int, help="of each input")
    arguments = parser.parse_args()
    settings = load_settings(arguments.profile, None, arguments.set)
    print("| Scene | Flash | Misses | In a row | Most lost | Saved |\n|---|---|---|---|---|---|")
    for given in arguments.inputs:
        together = []
        for name in FILMS if given == "films" else [given]:
            clip = open_scene(settings, name, arguments.frames)
            together += (frames := measure(clip.design, clip.frames()))
            print(table_row(name, frames), flush=True)
        if given == "films":
            print(table_row(given, together))


if __name__ == "__main__":
    main()
