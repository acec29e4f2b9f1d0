"""The waiver file. Waivers match text, not line numbers, so they survive edits elsewhere."""

import re
import tomllib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import tb
from tcon_flow.coverage.counts import Point
from tcon_spec.errors import InputError

WAIVER_FILE = Path(tb.__file__).with_name("waivers.toml")
_VERSION = 1


@dataclass(frozen=True)
class Waiver:
    module: str  # may hold * and ?
    reason: str
    code: str = ""  # a regular expression for the line, then ` @` and the branch: `if (a) @else`
    signal: str = ""  # a regular expression for a bit and a direction: `count[3]:0->1`

    def matches(self, module: str, point: Point, source_line: str) -> bool:
        if not fnmatchcase(module, self.module):
            return False
        if point.kind == "toggle":
            return bool(self.signal and re.match(self.signal, point.label))
        return bool(self.code and re.search(self.code, f"{source_line.strip()} @{point.label}"))


def read_waivers(file: Path = WAIVER_FILE) -> list[Waiver]:
    try:
        table = tomllib.loads(file.read_text(encoding="utf-8"))
        if table.get("version") != _VERSION:
            raise ValueError(f"it must start with `version = {_VERSION}`")
        waivers = [Waiver(**entry) for entry in table.get("waiver", [])]
        for waiver in waivers:
            re.compile(waiver.code or waiver.signal)
            if not waiver.reason.strip() or bool(waiver.code) == bool(waiver.signal):
                raise ValueError(f"give {waiver.module} a reason, and one of code and signal")
    except (TypeError, ValueError, re.error) as error:
        raise InputError(f"{file}: {error}") from error
    return waivers
