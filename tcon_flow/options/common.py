"""`--out`, the settings, and the types of values that any command may take."""

import argparse
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from tcon_spec.loading import load_settings
from tcon_spec.parts import part_notes
from tcon_spec.profiles import DEFAULT_PROFILE, PROFILES
from tcon_spec.settings import Settings


def add_out(parser: argparse.ArgumentParser, name: str) -> None:
    parser.add_argument(
        "--out",
        type=user_path,
        default=Path("build", name),
        metavar="DIR",
        help=f"where the results go (default: build/{name})",
    )


def add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "settings (--set overrides --config, which overrides --profile)"
    )
    group.add_argument(
        "--profile", metavar="NAME", help=f"{', '.join(PROFILES)} (default: {DEFAULT_PROFILE})"
    )
    group.add_argument(
        "--config",
        type=user_path,
        action="append",
        default=[],
        metavar="FILE",
        help="a TOML file, or an earlier run's result.json; may be repeated",
    )
    group.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="SECTION.KEY=VALUE",
        help="one setting, such as backlight.strength=3; may be repeated",
    )


def settings_from(
    arguments: argparse.Namespace,
    base: Settings | None = None,
    notes: list[str] | None = None,
    defaults: Mapping[str, Any] | None = None,
) -> Settings:
    """The settings that `add_settings` asked for. Notes are printed, unless `notes` takes them."""
    found: list[str] = [] if notes is None else notes
    settings = load_settings(
        arguments.profile, arguments.config, arguments.set, base, found, defaults
    )
    found += part_notes(settings)
    if notes is None:
        print_notes(found)
    return settings


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


def user_path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("the path is empty")
    return Path(text).expanduser() if text.startswith("~/") else Path(text)  # as in --out=~/run


def positive(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", text) or int(text) < 1:
        raise argparse.ArgumentTypeError(f"use a whole number from 1 up, not {text!r}")
    return int(text)


def picture_size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,18})\s*[xX×*]\s*([0-9]{1,18})\s*", text)
    if not match:
        raise argparse.ArgumentTypeError(f"write it as WIDTHxHEIGHT, like 1920x1080, not {text!r}")
    return int(match[1]), int(match[2])
