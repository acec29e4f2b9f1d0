"""Cover points and crosses that are sampled together, on cocotb-coverage."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from functools import reduce
from itertools import product
from typing import Any

from cocotb_coverage.coverage import CoverCross, CoverPoint

from tb.needs import Need, need_from
from tcon_spec.design import Design

Needs = Sequence[Need | str]
_Sampler = Callable[[Mapping[str, object]], object]
_ENOUGH_HITS = 4

_items: dict[str, Any] = {}
_needs: dict[str, dict[str, list[Need]]] = {}  # by point, then by bin


class Group:
    """Its points are named `group.point`, and its crosses `group.one_x_other`.

    A point is a list of bins, or maps each bin to what it needs of a build.
    needs: what every bin of the group needs.
    never: the bins of its crosses that no pin can show.
    """

    def __init__(
        self,
        name: str,
        crosses: Iterable[Sequence[str]] = (),
        needs: Needs = (),
        never: Sequence[tuple[object, ...]] = (),
        **points: Iterable[object] | Mapping[Any, Needs],
    ) -> None:
        asks = {
            point: dict(bins) if isinstance(bins, Mapping) else needing((), bins)
            for point, bins in points.items()
        }
        self._items: dict[tuple[str, ...], Any] = {
            (point,): CoverPoint(f"{name}.{point}", xf=_value_of(point), bins=list(bins))
            for point, bins in asks.items()
        }
        for crossed in crosses:
            members = [f"{name}.{each}" for each in crossed]
            title = f"{name}.{'_x_'.join(crossed)}"
            self._items[tuple(crossed)] = CoverCross(title, members, ign_bins=list(never))
        for sampled, item in self._items.items():
            title = f"{name}.{'_x_'.join(sampled)}"
            _items[title], _needs[title] = item, {}
            for bins in product(*(asks[point] for point in sampled)):
                own = [asks[point][bin_] for point, bin_ in zip(sampled, bins, strict=True)]
                label = ", ".join(map(_label, bins))
                _needs[title][label] = [need_from(one) for some in (needs, *own) for one in some]
        self._samplers: dict[tuple[str, ...], _Sampler] = {}
        self._confirmed = Counter[tuple[tuple[str, object], ...]]()

    def sample(self, **values: object) -> None:
        """Count the points named, and the crosses among them. A value may have no bin."""
        named = tuple(values)
        if named not in self._samplers:
            items = [item for points, item in self._items.items() if set(points) <= set(named)]
            # Each item is a decorator, and a cross must run after its points.
            self._samplers[named] = reduce(lambda inner, item: item(inner), items[::-1], _sampled)
        self._samplers[named](values)

    def sample_if(self, is_shown: Callable[[], object], **values: object) -> None:
        """Sample settings only if they changed the pins. That test is slow, so a few hits do."""
        key = tuple(values.items())
        if self._confirmed[key] < _ENOUGH_HITS and is_shown():
            self._confirmed[key] += 1
            self.sample(**values)


def _value_of(point: str) -> _Sampler:
    return lambda values: values[point]


def _sampled(values: Mapping[str, object]) -> object:
    """What the cover items decorate."""
    return values


def needing(needs: Needs, bins: Iterable[object]) -> dict[Any, Needs]:
    return dict.fromkeys(bins, needs)


def built_with(setting: str, values: Iterable[object]) -> dict[Any, Needs]:
    """Bins for a key of `video` that is wired into a build."""

    def need(value: object) -> Need:
        what = f"video.{setting} = {value}"
        return Need(what, lambda build: getattr(build.settings.video, setting) == value)

    return {value: [need(value)] for value in values}


def choices(section: type, setting: str) -> tuple[Any, ...]:
    """Every value of a setting, so that a new one is a new bin."""
    return next(entry.metadata["choices"] for entry in fields(section) if entry.name == setting)


def hits() -> dict[str, dict[str, int]]:
    """The count in every bin of every point, zeros included."""
    return {
        name: {_label(bin_): count for bin_, count in item.detailed_coverage.items()}
        for name, item in _items.items()
    }


def bins_out_of_reach(build: Design) -> dict[str, dict[str, str]]:
    """The bins that this build cannot reach, each with what it needs, by point."""
    lacking: dict[str, dict[str, str]] = {}
    for point, bins in hits().items():
        for label in bins:
            if unmet := [need.what for need in _needs[point][label] if not need.is_met(build)]:
                lacking.setdefault(point, {})[label] = ", and ".join(dict.fromkeys(unmet))
    return lacking


def bins_for(build: Design) -> dict[str, dict[str, int]]:
    """The bins that this build can reach, each at 0, by point. A point with none is left out."""
    lacking = bins_out_of_reach(build)
    reachable = {
        point: {label: 0 for label in bins if label not in lacking.get(point, ())}
        for point, bins in hits().items()
    }
    return {point: bins for point, bins in reachable.items() if bins}


def _label(bin_: object) -> str:
    return ", ".join(map(str, bin_)) if isinstance(bin_, tuple) else str(bin_)
