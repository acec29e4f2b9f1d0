"""Cover points and crosses that are sampled together, on cocotb-coverage."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import reduce
from typing import Any

from cocotb_coverage.coverage import CoverCross, CoverPoint

_Sampler = Callable[[Mapping[str, object]], object]
_items: dict[str, Any] = {}


class Group:
    """Its points are named `group.point`, and its crosses `group.one_x_other`."""

    def __init__(
        self, name: str, crosses: Iterable[Sequence[str]] = (), **points: Iterable[object]
    ) -> None:
        self._points = {
            point: CoverPoint(f"{name}.{point}", xf=_value_of(point), bins=list(bins))
            for point, bins in points.items()
        }
        self._crosses = {
            "_x_".join(crossed): (
                set(crossed),
                CoverCross(f"{name}.{'_x_'.join(crossed)}", [f"{name}.{each}" for each in crossed]),
            )
            for crossed in crosses
        }
        _items.update({f"{name}.{point}": item for point, item in self._points.items()})
        _items.update({f"{name}.{cross}": item for cross, (_, item) in self._crosses.items()})
        self._samplers: dict[tuple[str, ...], _Sampler] = {}

    def sample(self, **values: object) -> None:
        """Count the points named, and the crosses among them. A value may have no bin."""
        named = tuple(values)
        if named not in self._samplers:
            items = [self._points[point] for point in named]
            items += [cross for points, cross in self._crosses.values() if points <= set(named)]
            # Each item is a decorator, and a cross must run after its points.
            self._samplers[named] = reduce(lambda inner, item: item(inner), items[::-1], _sampled)
        self._samplers[named](values)


def _value_of(point: str) -> _Sampler:
    return lambda values: values[point]


def _sampled(values: Mapping[str, object]) -> object:
    """What the cover items decorate."""
    return values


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
