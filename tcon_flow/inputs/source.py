"""What every kind of input has in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from scoreboards.observed import Pixels

Size = tuple[int, int]  # width, height


@dataclass(frozen=True)
class Source(ABC):
    """One file or pattern, measured but not yet decoded."""

    name: str
    count: int
    size: Size | None  # None if it can be drawn at any
    path: Path | None
    pixel_aspect: float = field(default=1.0, kw_only=True)  # width over height, for --size to mind
    frame_seconds: float = field(default=0.0, kw_only=True)  # 0 if it states no rate

    @abstractmethod
    def read(self, size: Size) -> Iterator[Pixels]:
        """Exactly `count` frames, one at a time. Only a source with no size follows `size`."""

    def verify(self) -> None:  # noqa: B027
        """Refuse damage that measuring did not show."""


def size_text(size: Size) -> str:
    return f"{size[0]}x{size[1]}"
