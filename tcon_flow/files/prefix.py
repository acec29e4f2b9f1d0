"""`build.prefix`. Work is done on names that start with `tcon`; what is delivered is renamed."""

import re
from collections.abc import Mapping
from pathlib import Path

from tb.verilog_reader.text import macros_in
from tcon_flow.files.cache import cached
from tcon_spec.errors import InputError

USUAL = "tcon"
_WORD = re.compile(r"\w+")
# The program and its packages keep their names.
_NAME = re.compile(
    r"(?<![\w.-])tcon(?=_(?!flow\b|spec\b)|\.(?:f|h|core|rdl|xml)\b)"
    r"|(?:(?<=struct )|(?<=addrmap )|(?<=:ip:)|(?<=name>)|(?<=target lint )|(?<=target sim ))tcon\b"
)
_MACRO_NAME = re.compile(r"\bTCON(?=_(?!CACHE|DEBUG))")


def renamed(text: str, prefix: str) -> str:
    """For the names of files, and for any text but the design's Verilog."""
    return _MACRO_NAME.sub(prefix.upper(), _NAME.sub(prefix, text))


def renamed_modules(modules: Mapping[str, bytes], old: str, new: str) -> dict[str, bytes]:
    """Verilog files by name. Only modules and macros change, so the way back is exact."""
    texts = {name: data.decode("latin-1") for name, data in modules.items()}
    whole = "\n".join(texts.values())
    changes = {
        name: after + name.removeprefix(before)
        for before, after, names in (
            (old, new, [Path(name).stem for name in texts]),
            (old.upper(), new.upper(), macros_in(whole)),
        )
        for name in names
        if name.startswith(f"{before}_")
    }
    if taken := sorted(set(changes.values()) & (set(_WORD.findall(whole)) - changes.keys())):
        raise InputError(f"build.prefix: it makes the name {taken[0]}, which is taken; use another")

    def change(text: str) -> str:
        return _WORD.sub(lambda word: changes.get(word[0], word[0]), text)

    return {change(name): change(text).encode("latin-1") for name, text in texts.items()}


def prefix_of(rtl: Path) -> str | None:
    """None if the folder has no Verilog of ours."""
    found = sorted(path.name.removesuffix("_core.v") for path in rtl.glob("*_core.v"))
    found = [prefix for prefix in found if (rtl / f"{prefix}_registers.v").exists()]
    if len(found) > 1:
        raise InputError(f"{rtl} holds the builds {' and '.join(found)}; give each its own folder")
    return next(iter(found), USUAL if any(rtl.glob("tcon_*.v")) else None)


def with_usual_names(rtl: Path) -> Path:
    """The folder itself, or a cached copy with the prefix `tcon`. Every line keeps its number."""
    prefix = prefix_of(rtl) or USUAL
    if prefix == USUAL:
        return rtl
    files = sorted(path for path in rtl.iterdir() if path.suffix in (".v", ".vh", ".json"))

    def make(folder: Path) -> None:
        contents = {path.name: path.read_bytes() for path in files}
        sources = {name: data for name, data in contents.items() if not name.endswith(".json")}
        others = {name: data for name, data in contents.items() if name not in sources}
        for name, data in (renamed_modules(sources, prefix, USUAL) | others).items():
            (folder / name).write_bytes(data)

    return cached("usual-names", files, make)
