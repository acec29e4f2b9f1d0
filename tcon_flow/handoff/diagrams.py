"""The guide's pictures, as SVG: the blocks of a build, and recorded waveforms."""

from collections.abc import Mapping, Sequence
from xml.sax.saxutils import escape

from scoreboards.observed import Wave

_BOX_WIDTH, _BOX_HEIGHT, _GAP, _MARGIN = 190, 34, 18, 20
_COLUMN = _BOX_WIDTH + 70
_WAVE_LEFT, _WAVE_WIDTH, _WAVE_ROW = 130, 800, 30


def _svg(width: int, height: int, shapes: Sequence[str]) -> str:
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
            'font-family="sans-serif" font-size="13">',
            '<marker id="tip" markerWidth="8" markerHeight="8" refX="8" refY="4" orient="auto">'
            '<path d="M0 0L8 4L0 8z"/></marker>',
            f'<rect width="{width}" height="{height}" fill="white"/>',
            *shapes,
            "</svg>\n",
        ]
    )


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}">{escape(words)}</text>'


def _arrow(path: str) -> str:
    return f'<path d="{path}" fill="none" stroke="black" marker-end="url(#tip)"/>'


def block_diagram(columns: Sequence[Sequence[str]], links: Sequence[tuple[str, str]]) -> str:
    """Each column is a chain from top to bottom. A name in brackets stands for pins.

    An empty name is a gap. Each of `links` is a further arrow, to a box in a neighbouring column.
    """
    shapes, corner = [], {}
    for column, names in enumerate(columns):
        for row, name in enumerate(names):
            if not name:
                continue
            x, y = _MARGIN + column * _COLUMN, _MARGIN + row * (_BOX_HEIGHT + _GAP)
            corner[name] = x, y
            look = 'rx="17" fill="#f3f3f3"' if name.startswith("(") else 'fill="#dcebf7"'
            size = f'width="{_BOX_WIDTH}" height="{_BOX_HEIGHT}"'
            shapes.append(f'<rect x="{x}" y="{y}" {size} {look} stroke="black"/>')
            shapes.append(_text(x + _BOX_WIDTH / 2, y + 22, name.strip("()")))
            if row and names[row - 1]:
                shapes.append(_arrow(f"M{x + _BOX_WIDTH // 2} {y - _GAP}v{_GAP}"))
    for source, sink in links:
        (x0, y0), (x1, y1) = corner[source], corner[sink]
        x0, x1 = (x0 + _BOX_WIDTH, x1) if x0 < x1 else (x0, x1 + _BOX_WIDTH)
        shapes.append(_arrow(f"M{x0} {y0 + _BOX_HEIGHT // 2}L{x1} {y1 + _BOX_HEIGHT // 2}"))
    right, bottom = (max(place[axis] for place in corner.values()) for axis in (0, 1))
    return _svg(right + _BOX_WIDTH + _MARGIN, bottom + _BOX_HEIGHT + _MARGIN, shapes)


def timing_diagram(waves: Mapping[str, Wave], start: int, end: int, zero: int) -> str:
    """One-bit waves from `start` to `end`, on a scale of clocks from `zero`."""

    def x_of(time: int) -> float:
        return round(_WAVE_LEFT + (time - start) * _WAVE_WIDTH / (end - start), 1)

    bottom, shapes = _MARGIN + len(waves) * _WAVE_ROW, []
    steps = (round_step * 10**power for power in range(9) for round_step in (1, 2, 5))
    step = next(step for step in steps if end - start <= 12 * step)
    for time in range(start + (zero - start) % step, end + 1, step):
        shapes.append(f'<path d="M{x_of(time)} {_MARGIN - 6}V{bottom}" stroke="#ddd"/>')
        shapes.append(_text(x_of(time), bottom + 16, str(time - zero)))
    shapes.append(_text(_WAVE_LEFT - 30, bottom + 16, "clocks", "end"))
    for row, (name, wave) in enumerate(waves.items()):
        low, shown = _MARGIN + row * _WAVE_ROW + 18, wave.between(start, end)
        levels = [low - 18 * bool(value) for value in shown.values]
        turns = zip(shown.edges.tolist(), levels[1:], strict=True)
        path = f"M{_WAVE_LEFT} {levels[0]}" + "".join(f"H{x_of(at)}V{y}" for at, y in turns)
        shapes.append(f'<path d="{path}H{x_of(end)}" fill="none" stroke="#14558c"/>')
        shapes.append(_text(_WAVE_LEFT - 12, low - 4, name, "end"))
    return _svg(_WAVE_LEFT + _WAVE_WIDTH + 30, bottom + 30, shapes)
