"""Reads DESIGN.toml: a user's Verilog, its pins, and the settings that it implements."""

import glob
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from scoreboards.compliance.pins import PinNames, checked_names
from scoreboards.compliance.scope import MAX_LAG, check_scope, profile_of, timing_of
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings
from tcon_spec.names import choose_name, find_name, nearest_name
from tcon_spec.profiles import PATENT_OF_PROFILE
from tcon_spec.readers.input_files import record_input
from tcon_spec.readers.settings_file import read_document
from tcon_spec.readers.values import to_bool, to_int
from tcon_spec.settings import Settings

_TABLES = "design", "pins"
_IDENTIFIER = r"[A-Za-z_][\w$]*"


@dataclass(frozen=True)
class DesignFile:
    path: Path
    profile: str
    settings: Settings
    pins: PinNames
    # The keys of [design]
    sources: Sequence[Path]
    top: str
    parameters: Mapping[str, str] = field(default_factory=dict)  # as Verilog text
    defines: Mapping[str, str] = field(default_factory=dict)
    includes: Sequence[Path] = ()
    tie: Mapping[str, int] = field(default_factory=dict)
    lag: int = 1
    boot_clocks: int | None = None
    own_stretch: bool = False


def read_design_file(
    path: Path, overrides: Sequence[str] = (), notes: list[str] | None = None
) -> DesignFile:
    document = read_document(path)
    try:
        tables = _own_tables(document)
        profile = _profile(document)
        design = _design(document[tables["design"]], path.parent)
        pins = checked_names(document.get(tables.get("pins", ""), {}))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    settings = load_settings(None, path, overrides, notes=notes, other_tables=tables.values())
    try:
        check_scope(settings, profile)
        profile_of(settings)
        timing_of(settings)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return DesignFile(path, profile, settings, pins, **design)


def _own_tables(document: Mapping[str, Any]) -> dict[str, str]:
    """Their names as the user spelt them."""
    tables = {}
    for typed, table in document.items():
        if name := find_name(typed, _TABLES):
            if not isinstance(table, dict):
                raise InputError(f"{typed} must be a table: put its keys under [{name}]")
            tables[name] = typed
        elif isinstance(table, dict) and (name := nearest_name(typed, _TABLES)):
            raise InputError(f"unknown table [{typed}]; did you mean [{name}]?")
    if "design" not in tables:
        raise InputError('there is no [design] table, with sources = ["FILE.v"] and top = "MODULE"')
    return tables


def _profile(document: Mapping[str, Any]) -> str:
    if "profile" not in document:
        choices = ", ".join(PATENT_OF_PROFILE)
        raise InputError(f'put profile = "NAME" above the first table; the patents are {choices}')
    return choose_name(str(document["profile"]), PATENT_OF_PROFILE, "patent profile")


def _design(table: Mapping[str, Any], folder: Path) -> dict[str, Any]:
    readers: dict[str, Callable[[Any], Any]] = {
        "sources": lambda value: _paths(value, folder, Path.is_file, "file"),
        "top": _identifier,
        "parameters": lambda value: _table(value, verilog_value),
        "defines": lambda value: _table(value, _define),
        "includes": lambda value: _paths(value, folder, Path.is_dir, "folder"),
        "tie": lambda value: _table(value, to_int),
        "lag": lambda value: _whole(value, MAX_LAG),
        "boot_clocks": lambda value: _whole(value, 10**9),
        "own_stretch": to_bool,
    }
    design = {}
    for typed, value in table.items():
        key = choose_name(typed, readers, "key of [design]")
        try:
            design[key] = readers[key](value)
        except InputError as error:
            raise InputError(f"design.{key}: {error}") from None
    for key, example in (("sources", '["dimmer.v"]'), ("top", '"dimmer"')):
        if not design.get(key):
            raise InputError(f"design.{key} is missing; add it, as in {key} = {example}")
    return design


def _paths(value: Any, folder: Path, is_kind: Callable[[Path], bool], kind: str) -> list[Path]:
    """Each name is relative to the design file, and may have wildcards."""
    paths: list[Path] = []
    for name in value if isinstance(value, list) else [value]:
        if not isinstance(name, str):
            raise InputError(f"give names in quotes, not {name!r}")
        path = Path(name.replace("\\", "/")).expanduser()
        matches = [str(path)]
        if not is_kind(folder / path):
            matches = glob.glob(str(path), root_dir=folder, recursive=True)
        if not (found := [folder / each for each in sorted(matches) if is_kind(folder / each)]):
            raise InputError(f"there is no {kind} {folder / path}")
        paths += [each.resolve() for each in found]
    for path in paths:
        record_input(path)
    return list(dict.fromkeys(paths))


def _table(value: Any, read: Callable[[Any], Any]) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"give a table, such as {{ NAME = 1 }}, not {value!r}")
    return {_identifier(name): read(each) for name, each in value.items()}


def _identifier(value: Any) -> str:
    if not isinstance(value, str) or not re.fullmatch(_IDENTIFIER, value.strip()):
        raise InputError(f"{value!r} is not a Verilog name")
    return value.strip()


def _whole(value: Any, most: int) -> int:
    if not 0 <= (number := to_int(value)) <= most:
        raise InputError(f"{number} is outside 0 to {most}")
    return number


def _define(value: Any) -> str:
    if not isinstance(value, str | int | float):
        raise InputError(f"{value!r} is not a number or text")
    return str(int(value) if isinstance(value, bool) else value)


def verilog_value(value: Any) -> str:
    """Text that spells a number, such as "8'hFF", is that number. Other text is a string."""
    text = _define(value)
    is_number = re.fullmatch(r"-?[\d_.]+([eE][-+]?\d+)?|\d*'[sS]?[bodhBODH][\w?]+", text.strip())
    return text.strip() if is_number else '"{}"'.format(text.strip('"'))
