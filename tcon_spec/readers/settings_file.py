"""Read a settings file: TOML as people type it, or the JSON that this tool stores."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from tcon_spec.errors import InputError
from tcon_spec.readers.text import read_text

_STRAIGHT_QUOTES = str.maketrans("“”„‘’", '"""\'\'')


def read_document(path: Path) -> dict[str, Any]:
    text = read_text(path)
    is_json = text.lstrip().startswith("{") or path.suffix.lower() == ".json"
    try:
        return _from_json(text, path) if is_json else _from_toml(text, path)
    except RecursionError:
        raise InputError(f"{path}: it is nested too deeply to be settings") from None


def _from_json(text: str, path: Path) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except ValueError as error:
        raise InputError(f"{path}: this is not valid JSON: {error}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: settings in JSON are an object, with a member for each section")
    inner = document.get("settings")  # as in result.json
    return inner if isinstance(inner, dict) else document


def _from_toml(text: str, path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except ValueError:
        text = text.translate(_STRAIGHT_QUOTES)  # a word processor's quotes
    try:
        return tomllib.loads(text)
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else text.rstrip().split("\n")[-1]
        raise InputError(f"{path}: {error}: {line.strip()[:80]!r}; {_hint(line)}") from None


def _hint(line: str) -> str:
    if "\\" in line:
        return "write a path with / or in 'single quotes'"
    if re.search(r"=\s*-?\d+,\d", line):
        return "TOML needs a decimal point, no thousands separators, and [brackets] around a list"
    if re.search(r"=\s*(True|False|TRUE|FALSE)\b", line):
        return "TOML writes true and false in lower case"
    if re.search(r"=\s*[^\s\"'\[{]*[A-Za-z]", line):
        return 'TOML needs "quotes" around text'
    return "a line must be a [section], a key = value that is given once, or a # comment"
