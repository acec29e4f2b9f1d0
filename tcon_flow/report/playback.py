"""The clip as seen on a scanned panel, made small, for the report to play beside the input."""

from collections import deque
from dataclasses import dataclass, replace
from hashlib import sha1

import numpy as np
from PIL import Image

from models import optics
from models.pixels import Pixels, SkipRepeats
from models.seen.frame import LitFrame
from models.seen.panel import ScannedPanel
from models.seen.scan import KEPT_FRAMES
from models.seen.viewer import View
from tcon_flow.report.previews import data_url
from tcon_spec.design import Design
from tcon_spec.timing import ceil_div

_MOST_FRAMES = 100
_FRAMES_AFTER_WORST = 50
_LONGEST_SIDE = 384
_BAND_ROWS = 12


@dataclass(frozen=True)
class Movie:
    size: tuple[int, int]
    hz: float
    pictures: list[str]  # as data URLs, each once
    frames: list[tuple[int, int, int, str]]  # its number, its two pictures, and a caption
    worst: int  # a place in `frames`


class Playback:
    """Keeps a short clip whole, and of a long one the part around its worst flash or miss."""

    def __init__(self, design: Design) -> None:
        self._design, timing = design, design.raster.timing
        self._stride = ceil_div(max(timing.width, timing.height), _LONGEST_SIDE)
        self._latest: deque[tuple[int, LitFrame, str]] = deque(maxlen=_MOST_FRAMES)
        self._kept: list[tuple[int, LitFrame, str]] = []
        self._worst, self._worst_error = 0, 0.0
        self._small_source, self._small_output = SkipRepeats(self._small), SkipRepeats(self._small)

    def offer(self, number: int, frame: LitFrame, view: View) -> None:
        source, output = self._small_source(frame.source), self._small_output(frame.pixels)
        flash = "" if view.flash is None else f"flash {view.flash:.0f}, "
        caption = f"{flash}{view.harm.greys_lost} grey levels lost"
        self._latest.append((number, replace(frame, source=source, pixels=output), caption))
        if (error := max(view.flash or 0, view.harm.greys_lost * view.misses)) > self._worst_error:
            self._worst, self._worst_error = number, error
        if number <= max(self._worst + _FRAMES_AFTER_WORST, _MOST_FRAMES - 1):
            self._kept = list(self._latest)

    def movie(self) -> Movie | None:
        """Each frame shows the window of one frame time that ends with it."""
        if len(self._kept) < 2:
            return None
        panel = ScannedPanel(self._design, stride=self._stride)
        places: dict[bytes, int] = {}
        pictures: list[str] = []
        frames = []

        def place_of(picture: Pixels) -> int:
            if (key := sha1(picture.data).digest()) not in places:
                places[key] = len(pictures)
                pictures.append(data_url(Image.fromarray(picture), "jpeg"))
            return places[key]

        last, repeats = None, 0
        for number, frame, caption in self._kept:
            panel.add(frame)
            repeats, last = repeats + 1 if last and frame.looks_like(last) else 0, frame
            if repeats < KEPT_FRAMES:
                seen = self._seen(panel, frame.source)
            frames.append((number, place_of(frame.source), place_of(seen), caption))
        worst = sum(number < self._worst for number, *_ in frames)
        return Movie((seen.shape[1], len(seen)), self._design.refresh_hz, pictures, frames, worst)

    def _small(self, picture: Pixels) -> Pixels:
        columns = np.arange(0, self._design.raster.timing.width, self._stride)
        return picture[:: self._stride].take(columns, axis=1)

    def _seen(self, panel: ScannedPanel, source: Pixels) -> Pixels:
        seen, curve = np.empty_like(source), self._design.settings.panel
        for top in range(0, len(source), _BAND_ROWS):
            rows = slice(top, top + _BAND_ROWS)
            light = panel.light(rows, slice(-1, None))[:, 0]
            greys = optics.greys_giving(curve, light, source[rows].transpose(0, 2, 1))
            seen[rows].transpose(0, 2, 1)[:] = np.minimum(greys + 0.5, 255)
        return seen
