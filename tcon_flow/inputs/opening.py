"""Detect each INPUT's format, size and length."""

import math
import os
import re
import stat
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path

from tcon_flow.inputs.hdr import HDR_NOTE
from tcon_flow.inputs.limits import MAX_FRAMES, check_source_size, too_many_frames
from tcon_flow.inputs.memory_dump import DUMP_SUFFIXES, open_dump
from tcon_flow.inputs.pacing import at_rate
from tcon_flow.inputs.patterns import open_pattern
from tcon_flow.inputs.pictures import PICTURE_SUFFIXES, open_picture
from tcon_flow.inputs.samples import sample_named, sample_path
from tcon_flow.inputs.source import Source
from tcon_flow.inputs.stated import Stated, split_input
from tcon_spec.errors import InputError
from tcon_spec.readers.input_files import record_input

_RAW_SUFFIXES = (".yuv", ".rgb", ".bgr", ".rgba", ".nv12", ".nv21", ".i420", ".yuyv", ".uyvy")
_MAX_HDR_NOTES = 3
_Y4M = b"YUV4MPEG2"
_SGI = re.compile(rb"\x01\xda[\0\1][\1\2]\0[\1-\3]")  # a picture format that is also named .rgb


def open_sources(
    inputs: Sequence[str],
    wanted: int | None,
    scaled: bool,
    notes: list[str],
    rate: float | None = None,
) -> list[Source]:
    """The inputs in order, as far as the first `wanted` frames reach."""
    sources: list[Source] = []
    room = wanted or MAX_FRAMES + 1
    entries = [entry for given in inputs for entry in _entries(given, notes)]
    for entry in entries:
        if isinstance(entry, Stated):  # even one that --frames does not reach
            record_input(entry.path)
    for entry in entries:
        if room <= 0:
            break
        source = _open(entry, room, scaled, notes)
        if rate:
            needed = min(MAX_FRAMES + 1, math.ceil(room / (source.frame_seconds * rate or 1)))
            if source.count == room < needed:  # frames are dropped, so more must be read
                source = _open(entry, needed, scaled, [])
            source = at_rate(source, rate, room)
        sources.append(source)
        room -= source.count
    if len(hdr := [note for note in notes if note.endswith(HDR_NOTE)]) > _MAX_HDR_NOTES:
        notes[:] = [note for note in notes if not note.endswith(HDR_NOTE)]
        notes.append(f"{hdr[0]}; so are {len(hdr) - 1:,} more inputs")
    if room <= 0 and not wanted:
        raise too_many_frames(sources[-1].name)
    return sources


def _entries(given: str, notes: list[str]) -> Iterator[str | Stated]:
    if given.startswith(("pattern:", "sample:")) and not os.path.lexists(given):
        yield given
        return
    if not given:
        raise InputError("an INPUT is empty; name a picture, a folder or a video")
    stated = split_input(given)
    path = stated.path
    try:
        mode = path.stat().st_mode
        if stat.S_ISDIR(mode):
            yield from map(Stated, _pictures_in(path, notes))
        elif stat.S_ISREG(mode):
            yield stated
        else:
            raise InputError(f"{path}: this is a pipe or a device; save the input as a file")
    except FileNotFoundError:
        raise InputError(f"{given}: there is no such file or folder{_guess(given)}") from None
    except OSError as error:
        raise InputError(f"{given}: cannot read it: {error.strerror}") from None


def _guess(given: str) -> str:
    if "://" in given:
        return "; download it first"
    path = Path(given)
    if path.is_symlink():
        return f"; it is a link to {path.readlink()}"
    try:
        close = get_close_matches(path.name, os.listdir(path.parent), n=1, cutoff=0.8)
    except OSError:
        close = []
    return f"; did you mean {path.with_name(close[0])}?" if close else ""


def _pictures_in(folder: Path, notes: list[str]) -> list[Path]:
    # Hidden files include the ._name.png that macOS leaves beside each picture.
    visible = [path for path in folder.iterdir() if not path.name.startswith(".")]
    pictures: list[Path] = []
    others: list[Path] = []
    for path in sorted(visible, key=_natural_order):
        is_picture = path.suffix.lower() in PICTURE_SUFFIXES and not path.is_dir()
        (pictures if is_picture else others).append(path)
    listed = ", ".join(path.name for path in others[:3]) + (", ..." if len(others) > 3 else "")
    if not pictures:
        holds = f"only {listed}" if others else "nothing"
        raise InputError(f"{folder}: this folder has no pictures; it holds {holds}")
    if others:
        notes.append(f"{folder}: left out what is not a picture: {listed}")
    return pictures


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"([0-9]+)", path.stem.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def _open(entry: str | Stated, room: int, scaled: bool, notes: list[str]) -> Source:
    if isinstance(entry, str):
        kind, _, name = entry.partition(":")
        if kind == "pattern":
            return open_pattern(name, notes)
        notes.append(f"{entry} is by {sample_named(name).credit}")
        return _open_file(Stated(sample_path(name)), entry, room, scaled, notes)
    return _open_file(entry, str(entry.path), room, scaled, notes)


def _open_file(stated: Stated, name: str, room: int, scaled: bool, notes: list[str]) -> Source:
    path, source, raw = stated.path, None, None
    if path.suffix.lower() in DUMP_SUFFIXES or "readmemh" in stated.words:
        source = open_dump(stated, name, scaled, notes)
    elif _is_raw(stated, name):
        from tcon_flow.inputs.raw import describe_raw

        raw = describe_raw(stated, name, scaled, notes)
    else:
        source = open_picture(path, name, notes)
    if source is None:
        from tcon_flow.inputs.video import open_video  # FFmpeg is slow to load

        source = open_video(path, name, room, scaled, notes, raw)
    assert source.size
    check_source_size(source.size, name, scaled)
    return replace(source, count=min(source.count, room))


def _is_raw(stated: Stated, name: str) -> bool:
    if not stated.words and stated.path.suffix.lower() not in _RAW_SUFFIXES:
        return False
    try:
        with stated.path.open("rb") as file:
            start = file.read(16)
    except OSError as error:
        raise InputError(f"{name}: cannot read it: {error.strerror}") from None
    is_picture = stated.path.suffix.lower() in PICTURE_SUFFIXES
    if stated.words and (is_picture or start.startswith(_Y4M) or start[4:8] == b"ftyp"):
        raise InputError(f"{name}: it states its own size and format; to scale it, use --size")
    return bool(stated.words) or not (start.startswith(_Y4M) or _SGI.match(start))
