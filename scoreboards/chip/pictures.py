"""Which rows must leave the pins for one frame, and what they must hold."""

from dataclasses import replace

import numpy as np

from models.pipeline import Output, Pipeline
from scoreboards.chip.framing import InputFrame
from scoreboards.chip.recording import PinLog
from scoreboards.observed import Line, Pixels, Wave
from tcon_spec.design import Design
from tcon_spec.drive import LEAD_CLOCKS

_OBSERVED = """
    out_de out_hs out_vs out_first ssp soe ssc ssc_late pol pol_columns gsp gsc goe pwm
    backlight_code frame_sync
""".split()  # noqa: SIM905


def observed_pins(pins: PinLog, start: int, end: int) -> dict[str, Wave]:
    """From just before `start`, since a pulse may lead the first line."""
    return {pin: pins.wave(pin, start - LEAD_CLOCKS - 1, end) for pin in _OBSERVED}


def stacked(lines: list[Line], width: int) -> Pixels:
    """The lines as one picture. One of the wrong width, which fails elsewhere, is cut or filled."""
    picture = np.zeros((len(lines), width, 3), np.uint8)
    for row, line in zip(picture, lines, strict=True):
        row[: len(line.pixels)] = line.pixels[:width]
    return picture


def rows_due(build: Design, height: int, incoming: InputFrame, expected: Output) -> tuple[int, int]:
    """The fewest and the most lines that may leave. The first so many can be predicted."""
    if expected.pixels is None:
        return 0, 0
    fewest, most = (min(height, len(lines)) for lines in (incoming.locked_lines, incoming.lines))
    if fewest < height:
        fewest = max(0, fewest - build.lines_held)  # each leaves only as a later one arrives
    return fewest, height if incoming.lost else most


def numbers_seen(model: Pipeline, expected: Output, seen: Pixels, numbers: set[int]) -> set[int]:
    """Those of `numbers` whose FRC phase gives the rows that were seen, or all if none does."""
    source = expected.source
    assert source is not None
    fits = {n for n in numbers if np.array_equal(model.render(source, n)[: len(seen)], seen)}
    return fits or numbers


def black_if_seen(model: Pipeline, expected: Output, seen: Pixels) -> Output:
    """What a stale stored frame gives, if the pins show that, and otherwise `expected`."""
    if expected.source is None or not len(seen):
        return expected
    black = np.zeros_like(expected.source)
    pixels = model.render(black, expected.number)
    rows = max(1, len(seen) - model.design.lines_held)
    is_black = np.array_equal(pixels[:rows], seen[:rows])
    return replace(expected, source=black, pixels=pixels) if is_black else expected


def after_underrun(
    model: Pipeline, expected: Output, seen: Pixels, only_whole: bool
) -> Pixels | None:
    """The picture with its rest black from some clock on, or all of it, if that was seen."""
    source, links = expected.source, model.design.links
    assert source is not None and expected.pixels is not None
    wrong = (expected.pixels[: len(seen)] != seen).any(axis=2)
    first, width = int(wrong.argmax()) // links * links, source.shape[1]
    # A line buffer shows a change early, or hides one, by as many lines as it holds.
    reach = width * max(1, model.design.lines_held)
    starts = range(max(0, first - reach - links), first + reach + 2 * links, links)
    for start in [0] if only_whole else sorted(starts, key=lambda start: abs(start - first)):
        starved = source.copy()
        starved.reshape(-1, 3)[start:] = 0
        picture = model.render(starved, expected.number)[: len(seen)]
        if np.array_equal(picture, seen):
            return picture
    return None
