"""Folders named after what they were made from, shared between runs and processes."""

import hashlib
import os
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from filelock import FileLock

from tcon_spec.errors import ToolError

_FORMAT = "v1"
_WHOLE = ".whole"


def cache_root() -> Path:
    """TCON_CACHE, or the user's cache directory. It may be deleted whenever nothing is running."""
    if chosen := os.environ.get("TCON_CACHE"):
        return Path(chosen).absolute() / _FORMAT
    base = os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache"
    return Path(base).absolute() / "myhdl-tcon" / _FORMAT


def digest(parts: Iterable[str | bytes | Path]) -> str:
    """A short hash of `parts`. A path counts by its last name and its content, not by its place."""
    total = hashlib.sha256()
    for part in parts:
        if isinstance(part, Path):
            part = part.name.encode() + b"\0" + part.read_bytes()
        total.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return total.hexdigest()[:20]


def cached(kind: str, key: Iterable[str | bytes | Path], make: Callable[[Path], object]) -> Path:
    """The folder that `make` fills for this `key`, made only if no earlier call finished it.

    Of several processes that ask at once, one makes it and the others wait. `make` works in the
    final place, since compilers record paths; what a killed one leaves is cleared by the next.
    """
    folder = cache_root() / kind / digest(key)
    if (folder / _WHOLE).exists():
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder.with_suffix(".lock")).acquire()
    except OSError as error:
        raise ToolError(
            f"cannot write the cache in {folder.parent}: {error.strerror}; "
            "set TCON_CACHE to a folder that you can write"
        ) from error
    with lock:
        if not (folder / _WHOLE).exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            (folder / _WHOLE).touch()
    return folder
