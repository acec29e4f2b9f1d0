"""The lint waivers, which sign-off applies and the hand-off carries."""

import tomllib
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from tcon_spec.errors import InputError

WAIVER_FILE = Path(__file__).with_name("lint_waivers.toml")


@dataclass(frozen=True)
class Waiver:
    """`module` and `message` are patterns, in which * stands for anything."""

    tool: str
    rule: str
    module: str
    message: str
    reason: str

    def covers(self, tool: str, rule: str, module: str, message: str) -> bool:
        return (
            (tool, rule) == (self.tool, self.rule)
            and fnmatchcase(module, self.module)
            and fnmatchcase(message, self.message.replace("[", "[[]"))
        )


def read_waivers(path: Path = WAIVER_FILE) -> list[Waiver]:
    waivers = [Waiver(**entry) for entry in tomllib.loads(path.read_text()).get("waiver", [])]
    for waiver in waivers:
        if not waiver.reason.strip():
            raise InputError(f"{path}: the waiver of {waiver.rule} gives no reason")
        is_about_width = any(word in waiver.rule.lower() for word in ("width", "trunc"))
        if is_about_width and ("*" in waiver.module or not waiver.message.strip("*")):
            raise InputError(f"{path}: a waiver of {waiver.rule} must name one module and message")
    return waivers


def verilator_waivers(waivers: list[Waiver]) -> str:
    """A Verilator control file."""
    lines = ["`verilator_config", "// Waivers for -Wall, each under its reason."]
    for waiver in waivers:
        if waiver.tool == "verilator":
            where = f'-file "*{waiver.module}.v" -match "{waiver.message}"'
            lines += ["", *(f"// {line}" for line in waiver.reason.strip().splitlines())]
            lines.append(f"lint_off -rule {waiver.rule} {where}")
    return "\n".join(lines if lines[2:] else [lines[0], "// -Wall needs no waiver."]) + "\n"
