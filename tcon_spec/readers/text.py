"""Find a user's file, and read it as bytes or text."""

import math
import os
import re
from pathlib import Path

from charset_normalizer import from_bytes

from tcon_spec.errors import InputError
from tcon_spec.readers.input_files import record_input

MAX_FILE_BYTES = 16 << 20

# These files hold too few letters to tell more code pages apart. Numbers are ASCII in all.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252", "gbk", "latin_1"]
# Zero-width spaces, DOS's end-of-file mark, and terminal colours in a saved log.
_INVISIBLE = re.compile(r"[\ufeff\u200b\x1a]|\x1b\[[0-9;]*m")


def locate(text: str, folder: Path) -> tuple[Path, str | None]:
    """The file that `FILE` or `FILE:CHOICE` names, from `folder`, and the choice."""

    def path_of(name: str) -> Path:
        from_windows = folder / name.replace("\\", "/")
        if os.path.exists(from_windows) or "\0" in name:
            return from_windows
        return folder / os.path.expanduser(name)

    name, _, choice = text.rpartition(":")
    if os.path.exists(path_of(text)) or not name or not choice.strip():
        return path_of(text), None
    # With neither there, the error should name the file, and C:\panel.csv has no choice in it.
    if os.path.exists(path_of(name)) or Path(name).suffix:
        return path_of(name), choice.strip()
    return path_of(text), None


def read_bytes(path: Path) -> bytes:
    try:
        record_input(path)
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except ValueError:
        raise InputError(f"{str(path)!r} cannot be a file's name") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(
            f"{path}: settings, timings and curves may be up to {MAX_FILE_BYTES >> 20} MiB"
        )
    return data


def decode(data: bytes) -> str:
    """The text, with `\\n` for every kind of line end and no invisible characters."""
    text = str(from_bytes(data, cp_isolation=_ENCODINGS, threshold=math.inf).best())
    if "\0" in text:
        raise InputError("this is not a text file; save it as UTF-8")
    return re.sub(r"\r{0,2}\n|\r", "\n", _INVISIBLE.sub("", text)).replace("\xa0", " ")


def read_text(path: Path) -> str:
    data = read_bytes(path)
    try:
        return decode(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
