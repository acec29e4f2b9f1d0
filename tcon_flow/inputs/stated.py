"""The size and format of a file that has no header, stated as FILE:WxH:FORMAT or in its name."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

from tcon_flow.inputs.limits import check_source_size
from tcon_flow.inputs.source import Size
from tcon_spec.errors import InputError

_SIZE = re.compile(r"(?<![0-9])([0-9]{1,9})[xX×]([0-9]{1,9})(?![0-9])")
_NAMED_SIZES = {"qcif": (176, 144), "cif": (352, 288)}  # of the classic test sequences


@dataclass(frozen=True)
class Stated:
    path: Path
    words: tuple[str, ...] = ()  # what followed the file's name, in lower case

    @property
    def name_words(self) -> list[str]:
        return re.split(r"[^a-z0-9]+", self.path.stem.lower())

    @property
    def formats(self) -> list[str]:
        """The words that are not the size."""
        return [word for word in self.words if not _SIZE.fullmatch(word)]

    def size(self, name: str, example: str, scaled: bool) -> Size:
        found = [match.groups() for word in self.words if (match := _SIZE.fullmatch(word))]
        sizes = {(int(w), int(h)) for w, h in found or _SIZE.findall(self.path.stem)}
        sizes = sizes or {_NAMED_SIZES[word] for word in self.name_words if word in _NAMED_SIZES}
        if len(sizes) != 1 or not all(size := sizes.pop()):
            raise InputError(
                f"{name}: the file has no header; state its size and format, "
                f"as in {self.path}:1920x1080:{example}"
            )
        check_source_size(size, name, scaled)
        return size


def split_input(given: str) -> Stated:
    """A file whose own name has colons in it is taken whole."""
    parts = given.split(":")
    if not os.path.lexists(given):
        for count in range(len(parts) - 1, 0, -1):
            if os.path.isfile(path := ":".join(parts[:count])):
                return Stated(Path(path), tuple(word.strip().lower() for word in parts[count:]))
    return Stated(Path(given))


def absolute_input(given: str) -> str:
    """The same INPUT, for use from any folder."""
    stated = split_input(given)
    if not os.path.exists(stated.path):
        return given
    return ":".join([os.path.abspath(stated.path), *stated.words])
