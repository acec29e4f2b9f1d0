"""The folder that `--rtl` names: its Verilog, its settings and the release that generated it."""

import re
import shlex
from collections import Counter
from itertools import count
from pathlib import Path

from tcon_flow.files.prefix import prefix_of
from tcon_flow.generate import SETTINGS_FILE
from tcon_spec import __version__
from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import read_stored_settings

# The header of every generated module. Releases 1.x gave no number.
_HEADER = re.compile(rb"Generated from MyHDL by myhdl-tcon(?: ([\w.+]*\w))?")


def find_rtl(folder: Path) -> Path:
    """The folder with the Verilog: this one, or a hand-off's rtl/. It must be of this release."""
    rtl = next((each for each in (folder / "rtl", folder) if prefix_of(each)), None)
    if rtl is None:
        cause = "it holds no tcon_*.v" if folder.is_dir() else "there is no such folder"
        raise InputError(
            f"--rtl {folder}: {cause}; name one that `tcon generate` or `handoff` wrote"
        )
    if (release := _release_of(rtl)) != __version__:
        raise InputError(
            f"--rtl {folder}: this Verilog is from myhdl-tcon {release}, and {__version__} checks "
            f"only its own. {_how_to_regenerate(rtl)}"
        )
    return rtl


def read_build(rtl: Path) -> Design | None:
    """The design that the Verilog was generated for, if the folder has its settings."""
    stored = rtl / SETTINGS_FILE
    return design_for(read_stored_settings(stored)) if stored.exists() else None


def _release_of(rtl: Path) -> str:
    """The release that most headers name, since a user may carry edited modules forward."""
    headers = (_HEADER.search(file.read_bytes()) for file in rtl.glob("*.v") if file.is_file())
    releases = Counter((header[1] or b"1.x").decode() for header in headers if header)
    return max(releases, key=releases.__getitem__, default=__version__)


def _how_to_regenerate(rtl: Path) -> str:
    settings = rtl / SETTINGS_FILE
    if not settings.exists():
        return f"It has no {SETTINGS_FILE}; run `tcon generate` with the settings that made it."
    names = (f"verilog-{__version__}" + f"-{n}" * (n > 1) for n in count(1))
    out = next(path for name in names if not (path := Path("build", name)).exists())
    command = shlex.join(["tcon", "generate", "--config", str(settings), "--out", str(out)])
    return f"Regenerate it into a new folder, then repeat any edits there:\n    {command}"
