"""Build products, in folders named after their sources and shared between runs and processes."""

import errno
import hashlib
import json
import os
import shutil
from collections.abc import Callable, Iterable
from pathlib import Path

from filelock import FileLock
from platformdirs import user_cache_path

from tcon_flow.files.ledger import checksum
from tcon_spec.errors import ToolError

_FORMAT = "v2"
_MANIFEST = ".manifest"
# Every job looks up the precompiled headers, of about 90 MB, so those are checked by size alone.
_MAX_CHECKSUMMED_BYTES = 16 << 20
_FULL_DISK = [os.strerror(number) for number in (errno.ENOSPC, errno.EDQUOT)]
_MIN_FREE_BYTES = 1 << 20


def cache_root() -> Path:
    """TCON_CACHE, or the user's cache directory. It may be deleted whenever nothing is running."""
    return Path(os.environ.get("TCON_CACHE") or user_cache_path("myhdl-tcon")).absolute() / _FORMAT


def digest(parts: Iterable[str | bytes | Path]) -> str:
    """A short hash of `parts`. A path counts by its last name and its content, not by its place."""
    total = hashlib.sha256()
    for part in parts:
        if isinstance(part, Path):
            part = part.name.encode() + b"\0" + part.read_bytes()
        total.update(hashlib.sha256(part.encode() if isinstance(part, str) else part).digest())
    return total.hexdigest()[:20]


def cached(kind: str, key: Iterable[str | bytes | Path], make: Callable[[Path], object]) -> Path:
    """The folder that `make` fills for this `key`. An incomplete or damaged one is rebuilt.

    If several processes ask at once, one builds and the others wait. `make` works in the final
    location, since compilers record paths.
    """
    folder = cache_root() / kind / digest(key)
    if _is_intact(folder):
        return folder
    try:
        folder.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder.with_suffix(".lock")).acquire()
    except OSError as error:
        raise _unwritable(error.strerror) from error
    with lock:
        if not _is_intact(folder):
            _build(folder, make)
    return folder


def _build(folder: Path, make: Callable[[Path], object]) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    try:
        folder.mkdir()
        make(folder)
        files = (file for file in folder.rglob("*") if file.is_file() and not file.is_symlink())
        manifest = {str(file.relative_to(folder)): _signature(file) for file in files}
        (folder / _MANIFEST).write_text(json.dumps(manifest))
    except Exception as error:
        # On a full disk, a tool may be unable to log why it failed.
        is_full = shutil.disk_usage(folder.parent).free < _MIN_FREE_BYTES
        if not is_full and not any(cause in str(error) for cause in _FULL_DISK):
            raise
        shutil.rmtree(folder, ignore_errors=True)
        raise _unwritable("the disk is full") from error


def _is_intact(folder: Path) -> bool:
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        return all(_signature(folder / name) == known for name, known in manifest.items())
    except (OSError, ValueError):
        return False


def _signature(file: Path) -> list[int]:
    size = file.stat().st_size
    return [size, checksum(file)] if size <= _MAX_CHECKSUMMED_BYTES else [size]


def _unwritable(cause: str | None) -> ToolError:
    return ToolError(
        f"cannot write the cache in {cache_root()}: {cause}; "
        "delete it, or set TCON_CACHE to another folder"
    )
