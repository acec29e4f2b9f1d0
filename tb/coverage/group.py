"""Cover points and crosses that are sampled together, on cocotb-coverage."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from operator import itemgetter
from typing import Any

from cocotb_coverage.coverage import CoverCross, CoverPoint

_items: dict[str, Any] = {}


class Group:
    """Its points are named `group.point`, and its crosses `group.one_x_other`."""

    def __init__(
        self, name: str, crosses: Iterable[Sequence[str]] = (), **points: Iterable[object]
    ) -> None:
        self._points = dict.fromkeys(points)
        items = {
            f"{name}.{point}": CoverPoint(f"{name}.{point}", xf=itemgetter(point), bins=list(bins))
            for point, bins in points.items()
        }
        for crossed in crosses:
            cross = f"{name}.{'_x_'.join(crossed)}"
            items[cross] = CoverCross(cross, [f"{name}.{point}" for point in crossed])
        _items.update(items)
        # Each item wraps the sampler, and a cross must run after its points.
        self._sampler: Callable[[Mapping[str, object]], None] = _sampled
        for item in reversed(items.values()):
            self._sampler = item(self._sampler)

    def sample(self, **values: object) -> None:
        """A point that is not named, or whose value has no bin, counts nothing."""
        if unknown := values.keys() - self._points.keys():
            raise KeyError(f"no cover point is called {unknown.pop()}")
        self._sampler(self._points | values)


def _sampled(values: Mapping[str, object]) -> None:
    """What the cover items decorate."""


def choices(section: type, setting: str) -> tuple[Any, ...]:
    """Every value of a setting, so that a new one is a new bin."""
    return next(entry.metadata["choices"] for entry in fields(section) if entry.name == setting)


def hits() -> dict[str, dict[str, int]]:
    """The count in every bin of every point, zeros included."""
    return {
        name: {_label(bin_): count for bin_, count in item.detailed_coverage.items()}
        for name, item in _items.items()
    }


def _label(bin_: object) -> str:
    return ", ".join(map(str, bin_)) if isinstance(bin_, tuple) else str(bin_)
