"""Frames from another testbench, as the text that `$readmemh` reads and `$writememh` writes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from scoreboards.observed import Pixels
from tcon_flow.inputs.memory_words import Words, read_words
from tcon_flow.inputs.source import Size, Source, size_text
from tcon_flow.inputs.stated import Stated
from tcon_spec.errors import InputError
from tcon_spec.names import choose_name

DUMP_SUFFIXES = (".hex", ".mem", ".memh", ".vmem")

# Each has the bits of a word, and the lowest bit and the width of red, green and blue.
_LAYOUTS = {
    "rgb24": (24, ((16, 8), (8, 8), (0, 8))),
    "bgr24": (24, ((0, 8), (8, 8), (16, 8))),
    "xrgb": (32, ((16, 8), (8, 8), (0, 8))),
    "xbgr": (32, ((0, 8), (8, 8), (16, 8))),
    "rgbx": (32, ((24, 8), (16, 8), (8, 8))),
    "rgb30": (30, ((20, 10), (10, 10), (0, 10))),
    "rgb666": (18, ((12, 6), (6, 6), (0, 6))),
    "rgb565": (16, ((11, 5), (5, 6), (0, 5))),
    "rgb444": (12, ((8, 4), (4, 4), (0, 4))),
    "gray": (8, ((0, 8), (0, 8), (0, 8))),
    "bytes": (8, ()),  # a word for each of red, green and blue
}
_ALIASES = {"rgb": "rgb24", "rgb888": "rgb24", "bgr": "bgr24", "bgr888": "bgr24", "grey": "gray"}


@dataclass(frozen=True)
class _Dump(Source):
    path: Path
    layout: str

    def read(self, size: Size) -> Iterator[Pixels]:
        assert self.size
        width, height = self.size
        frames = _frames(self.path, self.name, _frame_words(self.size, self.layout))
        count = 0
        for words in islice(frames, self.count):
            count += 1
            yield _unpacked(words, self.layout).reshape(height, width, 3)
        if count < self.count:
            raise InputError(f"{self.name}: the file changed during the run")


def open_dump(stated: Stated, name: str, scaled: bool, notes: list[str]) -> Source:
    size = stated.size(name, "rgb24", scaled)
    count = digits = largest = 0
    for words, longest in read_words(stated.path, name):
        count, digits = count + len(words), max(digits, longest)
        largest = max(largest, int(words.max(initial=0)))
    if not count:
        raise InputError(f"{name}: there are no words in it")
    named = [_ALIASES.get(word, word) for word in stated.formats if word != "readmemh"]
    named = named or [word for word in stated.name_words if word in _LAYOUTS and not word.isalpha()]
    if len(named) > 1 or (not named and digits != 6):
        raise InputError(
            f"{name}: its words have {digits} digits; state one format, as in "
            f"{stated.path}:{size_text(size)}:FORMAT, from {', '.join(_LAYOUTS)}"
        )
    try:
        layout = choose_name(named[0], _LAYOUTS, "format") if named else "rgb24"
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if largest >> _LAYOUTS[layout][0]:
        raise InputError(f"{name}: the word {largest:x} is too wide for {layout}; check the format")
    if layout != "bytes" and _LAYOUTS[layout][0] > 8 and digits == 2:
        raise InputError(f"{name}: its words are single bytes; state the format bytes or gray")
    frames, left = divmod(count, _frame_words(size, layout))
    if left:
        raise InputError(
            f"{name}: its {count:,} words are no whole number of {size_text(size)} frames, which "
            f"take {_frame_words(size, layout):,} each; check the size and the format"
        )
    notes.append(f"{name}: read as {size_text(size)} {layout}")
    bits = max((low + width for low, width in _LAYOUTS[layout][1]), default=8)
    used = 4 * (len(f"{largest:x}") if bits == 8 else digits)
    if used <= bits - 4:
        notes.append(
            f"{name}: no value passes {(1 << used) - 1}, but {layout} has {bits} bits; "
            f"if the words have {used}, convert them or state another format"
        )
    return _Dump(name, frames, size, stated.path, layout)


def _frame_words(size: Size, layout: str) -> int:
    return size[0] * size[1] * (3 if layout == "bytes" else 1)


def _unpacked(words: Words, layout: str) -> Pixels:
    channels = [
        ((words >> low & (1 << bits) - 1) * 510 // ((1 << bits) - 1) + 1) // 2
        for low, bits in _LAYOUTS[layout][1]
    ]
    return (np.stack(channels, axis=-1) if channels else words).astype(np.uint8)


def _frames(path: Path, name: str, length: int) -> Iterator[Words]:
    held: list[Words] = []
    for words, _ in read_words(path, name):
        held.append(words)
        if sum(map(len, held)) >= length:
            joined = np.concatenate(held)
            whole = len(joined) - len(joined) % length
            yield from joined[:whole].reshape(-1, length)
            held = [joined[whole:]]
