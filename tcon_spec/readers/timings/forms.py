"""Detect a timing's format from its content, and read it."""

import os
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.names import find_name, nearest_name
from tcon_spec.readers.text import decode, locate, read_bytes
from tcon_spec.readers.timings.mode import Mode, choose_mode
from tcon_spec.readers.timings.standard import SIZE_AND_RATE, standard_mode
from tcon_spec.readers.timings.table import timing_to_table, typed_table
from tcon_spec.readers.values import is_word, unquoted
from tcon_spec.timing import NAMED_TIMINGS

_TREE_SUFFIXES = (".dts", ".dtsi", ".dtso", ".overlay")
_FILE_NAME = re.compile(r"[^\n=<>{}\"]*(?:[/\\]\S*|\.[A-Za-z]\w{0,7}(?::\S*)?)")
_FORMS = "WxH@rate, a modeline, a devicetree, an EDID, a driver's mode or xrandr --verbose"


def read_mode(value: Any, folder: Path) -> Mode | None:
    """None for "auto". Paths are relative to `folder`."""
    if value is None or is_word(value, "auto"):
        return None
    if isinstance(value, Mapping):
        return Mode(typed_table(value))
    if not isinstance(value, str):
        raise InputError(f"use a name, a file, a modeline or a table, not {value!r}")
    text = unquoted(value)
    if mode := _named(text):
        return mode
    path, name = locate(text, folder)
    if (text and os.path.exists(path)) or (len(text) < 4096 and _FILE_NAME.fullmatch(text)):
        return _from_file(path, name)
    if modes := _modes_in(text, None):
        return _usable(choose_mode(modes, None))
    if "modeline" in text.casefold() or len(text.split()) > 4:
        from tcon_spec.readers.timings.modelines import MODELINE_HINT

        raise InputError(MODELINE_HINT)
    nearest = nearest_name(text, ["auto", *NAMED_TIMINGS])
    guess = f"did you mean {nearest}? Give" if nearest else "give"
    raise InputError(f"{text!r} is neither a timing's name nor a file; {guess} auto, {_FORMS}")


def _named(text: str) -> Mode | None:
    plain = text.replace("×", "x").removesuffix("Hz")
    if name := find_name(f"{plain}@60", NAMED_TIMINGS) or find_name(plain, NAMED_TIMINGS):
        return Mode(timing_to_table(NAMED_TIMINGS[name]))
    match = SIZE_AND_RATE.fullmatch(text)
    return standard_mode(match) if match else None


def _from_file(path: Path, name: str | None) -> Mode:
    from tcon_spec.readers.timings import devicetree, dtb, edid

    data = read_bytes(path)
    is_binary = data.startswith((edid.HEADER, dtb.BLOB_MAGIC))
    if not is_binary and path.suffix.lower() in (".bin", ".edid", ".dtb") and b"\xff\xff" in data:
        raise InputError(f"{path}: it has no EDID or devicetree header; read it again")
    try:
        if data.startswith(edid.HEADER):
            modes = edid.read_edid(data)
        elif is_binary:
            modes = devicetree.read_tree(dtb.tree_from_blob(data))
        else:
            text = decode(data).strip()
            modes = [mode] if (mode := _named(text[:100])) else _modes_in(text, path)
        if not modes:
            raise InputError(f"found no timing in it; give {_FORMS}")
        mode = _usable(choose_mode(modes, name))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    mode.origin = str(path)
    return mode


def _usable(mode: Mode) -> Mode:
    if mode.problem:
        raise InputError(mode.problem + mode.alternatives)
    return mode


def _modes_in(text: str, path: Path | None) -> list[Mode]:
    from tcon_spec.readers.timings import devicetree, driver_source, edid_text, modelines

    has_tree_suffix = path is not None and path.suffix.lower() in _TREE_SUFFIXES
    if has_tree_suffix or re.search(r"(?<![.\w])(hactive|hsync-len)\s*=\s*<|/dts-v1/", text):
        return devicetree.read_source(text, path)
    if re.search(r"\.h(display|active)\s*=|\bDRM_MODE\(", text):
        return driver_source.read_driver_source(text)
    if modes := list(modelines.read_xrandr(text)):
        return modes
    # A log may hold both. Xorg's lines name each output, while edid-decode's only repeat the EDID.
    modes = list(modelines.read_modelines(text))
    if any(mode.reason for mode in modes):
        return modes
    try:
        modes = edid_text.read_edid_text(text) or modes
    except InputError:
        if not modes or "modeline" not in text.casefold():  # a row of a dump may look like one
            raise
    if not modes and len(text) < 1000:  # a modeline that was wrapped
        modes = list(modelines.read_modelines(re.sub(r"#.*|\n", " ", text)))
    if not modes and "=" in text and (path is None or re.search(r"\bhactive\b", text)):
        return [_from_toml(text)]
    return modes


def _from_toml(text: str) -> Mode:
    for spelling in (f"table = {{{text.strip('{}')}}}", f"[table]\n{text}"):
        try:
            document = tomllib.loads(spelling)
        except (ValueError, RecursionError):
            continue
        if len(document) == 1:
            return Mode(typed_table(document["table"]))
    raise InputError(
        "write a table as {hactive = 1920, vactive = 1080, ...}, and give settings with --config"
    )
