"""Gives any exception a short message and an exit status."""

import errno
import os
import traceback
from pathlib import Path

from tcon_spec.errors import TconError, ToolError

_OPTIONAL_PACKAGES = ("dask", "distributed", "fusesoc", "yices", "yowasp")


def explained(error: Exception) -> TconError:
    if os.environ.get("TCON_DEBUG"):
        traceback.print_exception(error)
    return error if isinstance(error, TconError) else ToolError(_unexpected(error))


def _unexpected(error: Exception) -> str:
    if isinstance(error, ModuleNotFoundError) and str(error.name).startswith(_OPTIONAL_PACKAGES):
        return f"{error.name} is not installed; in the checkout, run: pip install '.[all]'"
    if isinstance(error, MemoryError):
        return "out of memory; use a smaller --size, or fewer jobs"
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        return f"{error.strerror}; free some space, or move TCON_CACHE or TMPDIR to another disk"
    place = traceback.extract_tb(error.__traceback__)[-1]
    return (
        f"{type(error).__name__} in {Path(place.filename).name}, line {place.lineno}: {error}; "
        "this is a bug in tcon, and TCON_DEBUG=1 shows where it came from"
    )
