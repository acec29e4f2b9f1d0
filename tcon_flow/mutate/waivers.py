"""Equivalence waivers: written arguments that a mutant cannot be seen at the chip's pins."""

import tomllib
from pathlib import Path
from typing import Any

import tb
from tcon_flow.files.cache import digest
from tcon_flow.generate import verilog_for
from tcon_flow.regress.target import Target
from tcon_flow.simulators.sources import files_under
from tcon_spec.blocks import ALL_BLOCKS
from tcon_spec.design import Design
from tcon_spec.errors import InputError
from tcon_spec.loading import settings_to_dict

WAIVERS_FILE = Path(tb.__file__).with_name("equivalent_faults.toml")
_VERSION = 1
_GROUP_KEYS = {"reasons", "settings", "blocks"}


def waivers_for(build: Design, file: Path = WAIVERS_FILE) -> dict[str, str]:
    """The waivers that apply to this build, by mutant name.

    A name changes with its line of Verilog, so a waiver does not outlive its code.
    """
    try:
        table = tomllib.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: {error}") from error
    if table.get("version") != _VERSION:
        raise InputError(f"{file}: it needs `version = {_VERSION}`")
    found: dict[str, str] = {}
    for group in [{"reasons": table.get("reasons")}, *table.get("only", [])]:
        if not isinstance(group, dict) or not isinstance(group.get("reasons"), dict):
            raise InputError(f"{file}: it needs a [reasons] table, and so does each [[only]]")
        for name, waiver in group["reasons"].items():
            if not isinstance(waiver, str) or not waiver.strip():
                raise InputError(f"{file}: the waiver of {name} must give its reason, as text")
        if _holds_on(build, group, file):
            found |= group["reasons"]
    return found


def is_as_generated(target: Target) -> bool:
    """Waivers rely on logic beyond the mutated line, so an edit anywhere may invalidate them."""
    folders = target.rtl, verilog_for(target.build)
    return len({digest(files_under(folder, "tcon_top")) for folder in folders}) == 1


def _holds_on(build: Design, group: dict[str, Any], file: Path) -> bool:
    """The build has each of the group's `settings`, and just its `blocks` if it lists them."""
    blocks = set(group.get("blocks", build.blocks))
    if unknown := (group.keys() - _GROUP_KEYS) | (blocks - set(ALL_BLOCKS)):
        raise InputError(f"{file}: an [[only]] has no key or block {unknown.pop()}")
    holds = blocks == build.blocks
    for name, wanted in group.get("settings", {}).items():
        value: Any = settings_to_dict(build.settings)
        for part in name.split("."):
            if not isinstance(value, dict) or part not in value:
                raise InputError(f"{file}: there is no setting {name}")
            value = value[part]
        holds &= value == wanted
    return holds
