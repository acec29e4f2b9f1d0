"""What a user asked `sim`, `model` or `compare` to run, and the clip that follows from it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np

from scoreboards.observed import Pixels
from tcon_flow.inputs import FITS, Size, Source, fitted, open_sources, read_ahead, size_text
from tcon_flow.inputs.limits import MAX_FRAMES, check_frame_size, too_many_frames
from tcon_flow.inputs.scenes import SCENE_SIZE, SCENES
from tcon_flow.report.progress import frame_progress
from tcon_flow.rtl_folder import read_build
from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.settings import Settings

_PATTERN_SIZE = (256, 144)


@dataclass(frozen=True)
class Clip:
    """The frames of a run, and the design that fits them."""

    design: Design
    count: int
    sources: tuple[Source, ...]
    fit: str
    notes: tuple[str, ...]

    @property
    def is_still(self) -> bool:
        return sum(source.count for source in self.sources) == 1

    @property
    def files(self) -> list[Path]:
        return [source.path for source in self.sources if source.path]

    def frames(self) -> Iterator[Pixels]:
        """From the start, each as (height, padded width, 3) and read-only."""
        return read_ahead(self._frames())

    def _frames(self) -> Iterator[Pixels]:
        raster = self.design.raster
        size = raster.timing.width, raster.height
        pictures = ((source, picture) for source in self.sources for picture in source.read(size))
        sent, last = 0, None
        for source, picture in islice(pictures, self.count):
            if picture is not last:
                frame = fitted(picture, size, self.fit, source.pixel_aspect)
                if raster.width > size[0]:
                    frame = np.pad(frame, ((0, 0), (0, raster.width - size[0]), (0, 0)))
                frame = np.ascontiguousarray(frame)
                frame.flags.writeable = False
            sent, last = sent + 1, picture
            yield frame
        for _ in range(self.count - sent):
            yield frame


@dataclass(frozen=True)
class RunRequest:
    settings: Settings
    inputs: tuple[str, ...]
    out: Path
    frames: int | None = None
    size: Size | None = None
    fit: str = FITS[0]
    rtl: Path | None = None  # the folder that holds the .v files
    notes: tuple[str, ...] = ()
    rate: float | None = None  # in Hz, to which a video's frames are repeated

    @cached_property
    def build(self) -> Design | None:
        """What the Verilog in `rtl` was generated for, if the folder says."""
        return read_build(self.rtl) if self.rtl else None

    def open(self) -> Clip:
        """Refuse bad input now, before a simulator is built or old results are cleared."""
        if self.size:
            check_frame_size(self.size, "--size")
        if self.frames and self.frames > MAX_FRAMES:
            raise too_many_frames(f"--frames {self.frames}")
        notes = list(self.notes)
        sources = open_sources(self.inputs, self.frames, self.size is not None, notes, self.rate)
        size = self._frame_size(sources)
        design = self._design(size)
        if design.raster.width > size[0]:
            notes.append(
                f"{design.links} links do not divide a width of {size[0]}, so each line is "
                f"padded with black to {design.raster.width}"
            )
        if self.fit == "stretch":
            notes += _stretch_note(sources, size)
        if self.rtl and not self.build:
            notes.append(
                f"{self.rtl} has no settings.json, so its Verilog is taken to be generated with "
                "this run's settings and timing"
            )
        count = sum(source.count for source in sources)
        with frame_progress(count, "reading", delay=1) as bar:
            for source in sources:
                source.verify()
                bar.update(source.count)
        if count == 1:
            count = design.lag + 2  # the first decision is final, and two frames show it standing
        return Clip(design, self.frames or count, tuple(sources), self.fit, tuple(notes))

    def _frame_size(self, sources: list[Source]) -> Size:
        timing = self.settings.video.timing
        timed = (timing.width, timing.height) if timing else None
        own = [(source.name, source.size) for source in sources if source.size]
        given = [("--size", self.size)] if self.size else own
        if not given:
            are_scenes = all(source.name.split(":")[1] in SCENES for source in sources)
            return timed or self._pattern_size(SCENE_SIZE if are_scenes else _PATTERN_SIZE)
        first, size = given[0]
        for name, other in given:
            if other != size:
                raise InputError(
                    f"{name} is {size_text(other)}, but {first} is {size_text(size)}; "
                    f"add --size {size_text(size)} to scale them alike"
                )
        if timed and timed != size:
            raise InputError(
                f"{first} is {size_text(size)}, but video.timing is {size_text(timed)}; use "
                f"--size {size_text(timed)} to scale the input, or set video.timing=auto"
            )
        return size

    def _pattern_size(self, usual: Size) -> Size:
        if build := self.build:
            timing = build.raster.timing
            if timing.width < usual[0] or timing.height < usual[1]:
                return timing.width, timing.height
        return usual

    def _design(self, size: Size) -> Design:
        settings, build = self.settings, self.build
        if build and not settings.video.timing:
            timing = build.raster.timing
            if (timing.width, timing.height) == size:
                settings = settings.changed(video={"timing": timing})
        return design_for(settings, size)


def _stretch_note(sources: list[Source], size: Size) -> list[str]:
    for source in sources:
        if not source.size:
            continue
        shown = source.size[0] * source.pixel_aspect, source.size[1]
        if abs(shown[0] * size[1] / (shown[1] * size[0]) - 1) > 0.02:
            return [
                f"{source.name} is stretched from {shown[0]:.0f}x{shown[1]} to {size_text(size)}; "
                "--fit crop or --fit pad would keep its shape"
            ]
    return []
