"""A record of the files that a command has read, so that its output never replaces one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_RECORD: ContextVar[set[Path]] = ContextVar("inputs")


@contextmanager
def recording_inputs() -> Iterator[None]:
    token = _RECORD.set(set())
    try:
        yield
    finally:
        _RECORD.reset(token)


def recorded_inputs() -> set[Path]:
    """Resolved paths. Outside `recording_inputs` there are none."""
    return _RECORD.get(set())


def record_input(path: Path) -> None:
    recorded_inputs().add(Path(os.path.realpath(path)))
