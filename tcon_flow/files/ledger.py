"""`.tcon-files`: which command owns an output folder, and the checksum of each file it wrote."""

import json
import zlib
from contextlib import suppress
from fnmatch import filter as matching
from pathlib import Path

_NAME = ".tcon-files"
_VERSION = 2

# Format 1 names no owner. The first of these files that it lists identifies the command.
_MARKERS = {
    "manifest.json": "handoff",
    "board.json": "board",
    "eeprom.bin": "generate",
    "compare.csv": "compare",
    "bench.json": "bench",
    "result.json": "sim",
    "junit.xml": "regress",
    "index.html": "mutate",
    "summary.md": "prove",
}


class Ledger:
    """One JSON object per line: a header, then an entry per file, appended before it appears."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._path = folder, folder / _NAME

    def start(self, owner: str) -> None:
        self._path.write_text(json.dumps({"version": _VERSION, "owner": owner}) + "\n")

    def add(self, name: str, crc32: int) -> None:
        with self._path.open("a") as ledger:
            ledger.write(json.dumps({"name": name, "crc32": crc32}) + "\n")

    def entries(self) -> dict[str, int | None]:
        return {str(row["name"]): row.get("crc32", -1) for row in self._rows() if "name" in row}

    def owners(self) -> tuple[str, ...]:
        """The commands that may reuse the folder. Empty if any may."""
        named = tuple(str(row["owner"]) for row in self._rows()[:1] if "owner" in row)
        return named or self._owners_in_format_1()

    def is_unchanged(self, file: Path, crc32: int | None) -> bool:
        if file.is_symlink() or not file.is_file():
            return False
        if crc32 is not None:
            return crc32 == checksum(file)
        # Format 1 has no checksum for waves, but a finished run entered its result after them.
        is_newer = file.stat().st_mtime_ns > self._path.stat().st_mtime_ns
        return not (is_newer and "result.json" in self.entries())

    def _rows(self) -> list[dict]:
        rows = []
        with suppress(FileNotFoundError, NotADirectoryError), self._path.open("rb") as ledger:
            for line in ledger:
                with suppress(ValueError):  # a line that a killed run left incomplete
                    rows.append(json.loads(line))
        return [row for row in rows if isinstance(row, dict)]

    def _owners_in_format_1(self) -> tuple[str, ...]:
        names = self.entries()
        command = next((command for name, command in _MARKERS.items() if name in names), None)
        if command == "sim":
            is_model = self._record("result.json").get("simulator") == "model"
            return ("model",) if is_model else ("sim", "patents")
        if command == "prove" and "steps" in self._record("summary.json"):
            return ("signoff",)
        if command and (file_lists := matching(names, "*.f")):
            return (build_owner(command, Path(file_lists[0]).stem),)
        return (command,) if command else ()

    def _record(self, name: str) -> dict:
        with suppress(OSError, ValueError, TypeError):
            return dict(json.loads((self._folder / name).read_bytes()))
        return {}


def build_owner(command: str, prefix: str) -> str:
    """Builds with different prefixes are different deliverables, so each needs its own folder."""
    return f"{command} --set build.prefix={prefix}"


def checksum(file: Path) -> int:
    crc32 = 0
    with file.open("rb") as stream:
        while block := stream.read(1 << 20):
            crc32 = zlib.crc32(block, crc32)
    return crc32
