"""Writes a failure's diagnosis and pictures into the job's folder."""

import json
from pathlib import Path

import numpy as np
from PIL import Image

from scoreboards.base import CheckFailed, Mismatch
from scoreboards.chip.algorithms import ShownFrame
from tb.diagnosis import DIAGNOSIS_FILE, PICTURES
from tb.diagnosis.evidence import Evidence, stages_at_work
from tb.diagnosis.suspects import suspects
from tb.harness.sources import clock_ps

_LATER_MISMATCHES = 7
_FAINTEST = 96  # the grey level at which an error of one level is drawn


def write_diagnosis(evidence: Evidence, error: Exception, folder: Path) -> None:
    if not isinstance(error, CheckFailed):
        evidence.mismatches = []
    mismatches, period = evidence.mismatches, clock_ps(evidence.build)
    clock = evidence.clock_of(mismatches[0]) if mismatches else max(0, evidence.now - 1)
    time_ps = clock * period + period // 2  # in mid-cycle, when the outputs have settled
    lines = [f"Time: {time_ps} ps (clock {clock})"]
    if blocks := suspects(evidence):
        others = f"; otherwise {' or '.join(blocks[1:])}" * (len(blocks) > 1)
        basis = "" if mismatches else ", at which the test aims"
        lines.append(f"Most likely at fault: {blocks[0]}{basis}{others}")
    in_pixels = next((each for each in mismatches if each.pixel), None)
    if in_pixels and (frame := evidence.frame_of(in_pixels)):
        lines += _about_pixel(in_pixels, frame)
        _write_pictures(frame, folder)
    lines += [f"Then: {each}" for each in mismatches[1 : 1 + _LATER_MISMATCHES]]
    design = evidence.frames[-1].design if evidence.frames else evidence.build
    diagnosis = {
        "headline": f"CheckFailed: {mismatches[0]}" if mismatches else None,
        "lines": lines,
        "time_ps": time_ps,
        "frame_ps": design.raster.frame_clocks * period,
        "suspect": blocks[0] if blocks else None,
    }
    (folder / DIAGNOSIS_FILE).write_text(json.dumps(diagnosis))


def _about_pixel(mismatch: Mismatch, frame: ShownFrame) -> list[str]:
    assert mismatch.pixel
    (x, y), source = mismatch.pixel, frame.expected.source
    if source is None or y >= source.shape[0] or x >= source.shape[1]:
        return []
    stages = ", ".join(stages_at_work(frame)) or "none"
    return [
        f"Input pixel ({x}, {y}) of frame {frame.index}: {tuple(source[y, x].tolist())}; "
        f"expected duty {frame.expected.duty}; stages at work: {stages}"
    ]


def _write_pictures(frame: ShownFrame, folder: Path) -> None:
    """In the difference, each wrong channel is bright enough to see, and the worst is 255."""
    expected = frame.wanted_pixels
    actual, difference = frame.pixels[: len(expected)], None
    if expected.shape == actual.shape and expected.size:
        error = np.abs(expected.astype(np.int32) - actual)
        scaled = _FAINTEST + error * (255 - _FAINTEST) // max(1, error.max())
        difference = np.where(error, scaled, 0).astype(np.uint8)
    pictures = frame.expected.source, expected, frame.pixels, difference
    for name, picture in zip(PICTURES, pictures, strict=True):
        if picture is not None and picture.size:
            Image.fromarray(np.ascontiguousarray(picture)).save(folder / name, compress_level=1)
