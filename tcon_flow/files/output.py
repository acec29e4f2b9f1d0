"""The folder behind `--out`. A command removes only the unedited files that it wrote itself."""

import fcntl
import os
import shutil
import zlib
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from tcon_flow.files.ledger import Ledger, checksum
from tcon_spec.errors import InputError
from tcon_spec.readers.input_files import recorded_inputs

_UNFINISHED = -1  # the checksum of no file


class OutputFolder:
    """Each file is entered in the ledger before it appears, so a killed run leaves no strays.

    Start with `prepare`. Other processes of the same run use the constructor.
    """

    def __init__(self, path: Path) -> None:
        self.path = Path(path)
        self._ledger = Ledger(self.path)

    @classmethod
    def prepare(
        cls, path: Path, inputs: Iterable[Path] = (), names: Collection[str] = (), owner: str = ""
    ) -> "OutputFolder":
        """Make the folder, and remove the results of `owner`'s last run. See `check`."""
        folder = cls(path)
        with _writing(folder.path):
            folder.path.mkdir(parents=True, exist_ok=True)
            own = folder.check(names, inputs, owner)
            kept = {file: checksum(file) for file in own if file.resolve() in recorded_inputs()}
            # Newest first: the verdict was written last, and must not outlive its evidence.
            for file in reversed(own):
                if file not in kept:
                    file.unlink()
            for parent in sorted({up for file in own for up in file.parents}, reverse=True):
                if folder.path in parent.parents:
                    with suppress(OSError):
                        parent.rmdir()
            folder._ledger.start(owner)
            for file, crc32 in kept.items():
                folder._ledger.add(str(file.relative_to(folder.path)), crc32)
        return folder

    def check(
        self, names: Collection[str], inputs: Iterable[Path] = (), owner: str = ""
    ) -> dict[Path, None]:
        """Return the last run's files, or refuse the folder. Nothing is changed.

        It is refused if it holds another command's results, if a user's file has one of the
        `names` to be written, or if an input would be lost. Where `names` maps to contents, an
        input may be rewritten with the same bytes.
        """
        own, owners = self._own_files(), self._ledger.owners()
        if own and owners and owner not in owners:
            raise InputError(
                f"--out {self.path} holds the output of `tcon {owners[0]}`, which `tcon {owner}` "
                "would erase; choose another folder, or delete this one"
            )
        self._check_inputs(inputs, own, names)
        for target in (self.path / name for name in names):
            if target not in own:
                _check_free(target)
        return own

    def write(self, name: str, content: str | bytes) -> Path:
        """Write a file atomically."""
        data = _encoded(content)
        with self._placing(name, zlib.crc32(data)) as partial:
            partial.write_bytes(data)
        return self.path / name

    def copy(self, name: str, source: Path) -> Path:
        """Copy in a file, or a folder with its contents."""
        if source.is_dir():
            for child in sorted(source.iterdir()):
                self.copy(str(Path(name, child.name)), child)
        else:
            with self._placing(name, checksum(source)) as partial:
                shutil.copy(source, partial)
        return self.path / name

    @contextmanager
    def written_by_tool(self, name: str) -> Iterator[Path]:
        """A path for a simulator to write. The file becomes `name` even if the run fails."""
        partial = _partial(self.path / name)
        with _writing(self.path / name):
            self._enter(name, _UNFINISHED)
        try:
            yield partial
        finally:
            if partial.exists():
                with self._placing(name, checksum(partial)):
                    pass

    @contextmanager
    def _placing(self, name: str, crc32: int) -> Iterator[Path]:
        target = self.path / name
        partial = _partial(target)
        with _writing(target):
            self._enter(name, crc32)
            try:
                yield partial
                partial.replace(target)
            finally:
                partial.unlink(missing_ok=True)

    def _enter(self, name: str, crc32: int) -> None:
        target, ledger = self.path / name, self._ledger
        if os.path.lexists(target) and not ledger.is_unchanged(
            target, ledger.entries().get(name, _UNFINISHED)
        ):
            _check_free(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        ledger.add(name, crc32)

    def _own_files(self) -> dict[Path, None]:
        """In the order of writing."""
        root = self.path.resolve()
        own: dict[Path, None] = {}
        for name, crc32 in self._ledger.entries().items():
            target = self.path / name
            if target.parent.resolve().is_relative_to(root):
                if _partial(target).is_file():
                    own[_partial(target)] = None
                if self._ledger.is_unchanged(target, crc32):
                    own[target] = None
        return own

    def _check_inputs(
        self, inputs: Iterable[Path], own: Iterable[Path], names: Collection[str]
    ) -> None:
        removed = {file.resolve(): file for file in own}
        contents = names if isinstance(names, Mapping) else {}
        for file in (removed[source] for source in recorded_inputs() & removed.keys()):
            content = contents.get(str(file.relative_to(self.path)))
            if content is None or _encoded(content) != file.read_bytes():
                raise InputError(
                    f"--out {self.path}: the results would replace the input {file}; "
                    "copy it elsewhere first, or choose another folder"
                )
        emptied = {file.parent for file in removed}
        filled = {up.resolve() for up in {(self.path / n).parent for n in names} - {self.path}}
        for given in inputs:
            source = given.resolve()
            if source in removed or source in emptied or source.parent in filled:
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


def _encoded(content: str | bytes) -> bytes:
    return content.encode(errors="backslashreplace") if isinstance(content, str) else content
