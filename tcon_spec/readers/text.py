"""Small files, and text in whichever encoding an editor or a spreadsheet saved it."""

import codecs
import os
import re
from pathlib import Path

from tcon_spec.errors import InputError
from tcon_spec.readers.input_files import record_input

MAX_FILE_BYTES = 16 << 20

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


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


def decode(data: bytes, path: Path) -> str:
    """The text, with `\\n` for every kind of line end."""
    try:
        text = _decode(data)
    except UnicodeDecodeError:
        text = "\0"
    text = text.rstrip("\x1a")  # the end-of-file mark of DOS tools
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file; save it as UTF-8")
    text = re.sub(r"\x1b\[[0-9;]*m", "", text)  # a terminal's colours, in a log that was saved
    text = text.replace("\ufeff", "").replace("\u200b", "").replace("\xa0", " ")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if data.count(0) > len(data) // 4:
        return data.decode("utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    from charset_normalizer import from_bytes

    # Numbers and keys are ASCII in every code page, so a wrong guess can only garble a title.
    guesses = from_bytes(data)
    best = guesses.best()
    western = any("cp1252" in guess.could_be_from_charset for guess in guesses)
    if best is None or "utf" in best.encoding or (western and not best.multi_byte_usage):
        return data.decode("cp1252", errors="replace")
    return str(best)
