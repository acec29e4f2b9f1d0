"""The words of a `$readmemh` file, streamed, since a clip's dump may be gigabytes long."""

import codecs
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tcon_spec.errors import InputError

_BLOCK = 1 << 18
_MAX_WORD = 64  # characters
_MAX_RUN = 4096  # of characters with no space among them
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_PLAIN = re.compile(r"[0-9a-fA-F\s]*")
_WORD = re.compile(r"@?[0-9a-fA-F][0-9a-fA-F_]*")

Words = NDArray[np.uint32]


def read_words(path: Path, name: str) -> Iterator[tuple[Words, int]]:
    """The words, a block at a time, with the digits of the longest."""
    address: int | None = None  # of the next word
    for text, line in _uncommented(path, name):
        words = text.split()
        if not _PLAIN.fullmatch(text):
            words = []
            for match in re.finditer(r"\S+", text):
                word = match[0].replace("_", "")
                if not _WORD.fullmatch(match[0]) or len(word) > _MAX_WORD:
                    unknown = re.fullmatch(r"[0-9a-fxz?]+", word, re.I) and word[:2] != "0x"
                    cause = "has unknown bits" if unknown else "is not a word of $readmemh"
                elif word[0] != "@":
                    words.append(word)
                    continue
                elif address is None and not words:
                    address = int(word[1:], 16)
                    continue
                elif int(word[1:], 16) == (address or 0) + len(words):
                    continue
                else:
                    cause = "skips or repeats addresses; write every pixel once, in order"
                line += text.count("\n", 0, match.start())
                raise InputError(f"{name}: line {line}: {match[0][:20]!r} {cause}")
        longest = max(map(len, words), default=0)
        if longest > 8:
            raise InputError(f"{name}: its words have {longest} digits; write a pixel to a word")
        if words:
            address = (address or 0) + len(words)
        yield np.array([int(word, 16) for word in words], np.uint32), longest


def _uncommented(path: Path, name: str) -> Iterator[tuple[str, int]]:
    """Blocks that end between two words, each with the number of its first line."""
    try:
        with path.open("rb") as start:
            is_wide = start.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        with path.open(encoding="utf-16" if is_wide else "utf-8-sig", errors="replace") as file:
            line, carried = 1, ""
            while block := file.read(_BLOCK):
                text, carried = _cut(carried + block + _to_a_gap(file.read))
                yield text, line
                line += text.count("\n")
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    if carried == "/*":
        raise InputError(f"{name}: a /* comment is never closed; the file may be cut short")


def _to_a_gap(read: Callable[[int], str]) -> str:
    """The rest of the word that a block ends in."""
    rest = read(1)
    while rest and not rest[-1].isspace() and len(rest) <= _MAX_RUN and (more := read(1)):
        rest += more
    return rest


def _cut(text: str) -> tuple[str, str]:
    """The text without comments but with their line ends, and the mark of one that is left open."""
    left_open = ""

    def blank(comment: re.Match[str]) -> str:
        nonlocal left_open
        is_closed = comment[0].startswith("/*") and comment[0][2:].endswith("*/")
        if comment.end() == len(text) and not is_closed:
            left_open = comment[0][:2]
        return " " + "\n" * comment[0].count("\n")

    return _COMMENT.sub(blank, text), left_open
