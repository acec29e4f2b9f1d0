"""The written reasons why a fault cannot be seen at the chip's pins."""

import tomllib
from pathlib import Path

import tb
from tcon_spec.errors import InputError

REASONS_FILE = Path(tb.__file__).with_name("equivalent_faults.toml")
_VERSION = 1


def read_reasons(file: Path = REASONS_FILE) -> dict[str, str]:
    """By fault name. A name changes with its line, so a reason does not outlive its code."""
    try:
        table = tomllib.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: {error}") from error
    reasons = table.get("reasons")
    if table.get("version") != _VERSION or not isinstance(reasons, dict):
        raise InputError(f"{file}: it needs `version = {_VERSION}` and a [reasons] table")
    for name, reason in reasons.items():
        if not isinstance(reason, str) or not reason.strip():
            raise InputError(f"{file}: give {name} its reason, as text")
    return reasons
