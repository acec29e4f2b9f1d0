"""The folder behind `--out`. It removes and replaces only the files that this tool wrote."""

import fcntl
import json
import os
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from tcon_spec.errors import InputError

_LEDGER = ".tcon-files"
_LEDGER_VERSION = 1


class OutputFolder:
    """Each file is entered in a ledger, with its checksum, before it appears.

    So a killed run leaves nothing unaccounted for, and a file that someone has edited since
    counts as theirs. Start with `prepare`; other processes of the same run use the constructor.
    """

    def __init__(self, path: Path) -> None:
        self.path = Path(path)

    @classmethod
    def prepare(
        cls, path: Path, inputs: Iterable[Path] = (), names: Iterable[str] = ()
    ) -> "OutputFolder":
        """Make the folder, and remove what an earlier run wrote there.

        Nothing is removed if that would lose one of `inputs`, or if someone else's file has
        one of the `names` that this run will write.
        """
        folder = cls(path)
        with _writing(folder.path):
            folder.path.mkdir(parents=True, exist_ok=True)
            own = folder.check(names, inputs)
            # Newest first: the verdict was written last, and must not outlive its evidence.
            for file in reversed(own):
                file.unlink()
            for parent in sorted({up for file in own for up in file.parents}, reverse=True):
                if folder.path in parent.parents:
                    with suppress(OSError):
                        parent.rmdir()
            (folder.path / _LEDGER).write_text(json.dumps({"version": _LEDGER_VERSION}) + "\n")
        return folder

    def check(self, names: Iterable[str], inputs: Iterable[Path] = ()) -> dict[Path, None]:
        """Refuse what `prepare` would, and change nothing. Returns the files that it may remove."""
        own = self._own_files()
        planned = [self.path / name for name in names]
        self._check_inputs(inputs, own, planned)
        for target in planned:
            if target not in own:
                _check_free(target)
        return own

    def write(self, name: str, content: str | bytes) -> Path:
        """Write a file, which appears whole or not at all."""
        data = content.encode(errors="backslashreplace") if isinstance(content, str) else content
        with self._placing(name, zlib.crc32(data)) as partial:
            partial.write_bytes(data)
        return self.path / name

    def copy(self, name: str, source: Path) -> Path:
        """Copy in a file, or a folder with all that it holds."""
        if source.is_dir():
            for child in sorted(source.iterdir()):
                self.copy(str(Path(name, child.name)), child)
        else:
            with self._placing(name, _checksum(source)) as partial:
                shutil.copy(source, partial)
        return self.path / name

    def reserve(self, name: str) -> Path:
        """The path for one file that something else will write, such as a simulator's waves."""
        with _writing(self.path / name):
            self._enter(name, None)
        return self.path / name

    @contextmanager
    def _placing(self, name: str, checksum: int) -> Iterator[Path]:
        target = self.path / name
        partial = _partial(target)
        with _writing(target):
            self._enter(name, checksum)
            try:
                yield partial
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)

    def _enter(self, name: str, checksum: int | None) -> None:
        target = self.path / name
        if os.path.lexists(target) and not _is_intact(target, self._entries().get(name, -1)):
            _check_free(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        with (self.path / _LEDGER).open("a") as ledger:
            ledger.write(json.dumps({"name": name, "crc32": checksum}) + "\n")

    def _entries(self) -> dict[str, int | None]:
        entries = {}
        with suppress(FileNotFoundError), (self.path / _LEDGER).open("rb") as ledger:
            for line in ledger:
                with suppress(ValueError, KeyError, TypeError):  # the version, or a line cut short
                    entry = json.loads(line)
                    entries[str(entry["name"])] = entry["crc32"]
        return entries

    def _own_files(self) -> dict[Path, None]:
        """In the order of writing."""
        root = self.path.resolve()
        own: dict[Path, None] = {}
        for name, checksum in self._entries().items():
            target = self.path / name
            if target.parent.resolve().is_relative_to(root):
                for file, expected in ((_partial(target), None), (target, checksum)):
                    if _is_intact(file, expected):
                        own[file] = None
        return own

    def _check_inputs(
        self, inputs: Iterable[Path], own: Iterable[Path], planned: list[Path]
    ) -> None:
        doomed = {file.resolve() for file in own}
        emptied = {file.parent for file in doomed}
        filled = {up.resolve() for up in {file.parent for file in planned} - {self.path}}
        for given in inputs:
            source = given.resolve()
            if source in doomed or source in emptied or source.parent in filled:
                raise InputError(
                    f"--out {self.path}: the results would replace or mix with the input "
                    f"{given}; choose another folder"
                )


@contextmanager
def exclusive(path: Path) -> Iterator[None]:
    """Keep a second run out of the folder while this one writes there."""
    with _writing(path):
        path.mkdir(parents=True, exist_ok=True)
        handle = os.open(path, os.O_RDONLY)
    try:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"--out {path}: another run is writing there") from None
        except OSError:
            pass  # a network file system may have no locks
        yield
    finally:
        os.close(handle)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
        cause = "a file stands where a folder is needed" if in_the_way else error.strerror
        raise InputError(f"cannot write {path}: {cause}; choose another --out") from None


def _check_free(target: Path) -> None:
    if os.path.lexists(target):
        raise InputError(
            f"{target} is in the way: tcon did not write it, or it was edited since; "
            "move it, or choose another --out"
        )


def _partial(target: Path) -> Path:
    return target.with_name(f".{target.name}.tcon-partial")


def _is_intact(file: Path, checksum: int | None) -> bool:
    if file.is_symlink() or not file.is_file():
        return False
    return checksum is None or checksum == _checksum(file)


def _checksum(file: Path) -> int:
    checksum = 0
    with file.open("rb") as stream:
        while block := stream.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return checksum
