"""The read-only registers that follow each frame: decision, statistics, size and CRC."""

import zlib
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from models.brightness import code_of
from models.pipeline import Pipeline
from scoreboards.base import Scoreboard
from scoreboards.chip.host_level import HostLevel
from scoreboards.observed import Access, Pixels
from tcon_spec.registers import RegisterMap

# By register and field. A set holds the values that are allowed.
_Values = dict[str, dict[str, int | set[int]]]


class _Change(NamedTuple):
    start: int
    end: int
    values: _Values
    light: Callable[[int], int]  # `decision.pin` follows the host's level at any time


class StatusRegisters(Scoreboard):
    """A read is checked unless it meets the vertical-blanking sequence."""

    name = "readings"

    def __init__(self, layout: RegisterMap, host: HostLevel) -> None:
        super().__init__()
        self._host = host
        self._at = {register.address: register for register in layout.registers}
        self._widths = {field.name: field.width for field in layout["measured"].fields}
        self.reset()

    def reset(self) -> None:
        self._output: _Values = {"crc": {"value": 0}, "frames": {"count": {0}}}
        self._measured: dict[str, int | set[int]] = {"active": 0, "lines": 0}
        self._changes: deque[_Change] = deque()

    def picture_left(self, pixels: Pixels | None, counts: set[int]) -> None:
        """None for a picture that a black frame hid, if the model cannot predict its rows."""
        self._output = {"crc": {}, "frames": {"count": {count % 256 for count in counts}}}
        if pixels is not None:
            self._output["crc"]["value"] = zlib.crc32(np.ascontiguousarray(pixels).data)

    def frame_came(self, active: int | None, lines: int | None) -> None:
        """None where a lost lock leaves the figure open."""
        figures = {"active": active, "lines": lines}
        self._measured = {
            name: min(value, (1 << self._widths[name]) - 1)
            for name, value in figures.items()
            if value is not None
        }

    def change(self, start: int, end: int, model: Pipeline) -> None:
        """At some time in this span they take the values that the model has now."""
        dimming, decision = model.dimming, model.in_force
        values: _Values = {
            "decision": {"target": dimming.target, "duty": decision.duty, "knee": dimming.knee},
            "statistics": {
                "mode": dimming.mode,
                "mean": dimming.mean,
                "oled_low": decision.low,
                "oled_high": decision.high,
            },
            "measured": self._measured,
            **self._output,
        }
        self._changes.append(_Change(start, end, values, model.light))

    def settle(self, time: int) -> None:
        """A frame was taken, so the sequencer has finished."""
        self._changes = deque(one._replace(end=min(one.end, time)) for one in self._changes)

    def forget(self, before: int) -> None:
        while len(self._changes) > 1 and self._changes[1].end < before:
            self._changes.popleft()

    def check(self, access: Access) -> None:
        if access.write or access.refused or access.aborted or access.address not in self._at:
            return
        register = self._at[access.address]
        begun = [change for change in self._changes if change.start <= access.end]
        if register.name not in self._changes[0].values:
            return
        is_updating = not begun or any(change.end >= access.start for change in begun)
        expected = {} if is_updating else begun[-1].values[register.name]
        if register.name == "decision" and expected:
            levels = map(begun[-1].light, self._host.in_light(access.start, access.end))
            expected = {**expected, "pin": set(map(code_of, levels))}
        count = expected.get("count")
        self.performs(
            "status_read",
            update=is_updating,
            hidden_picture=(register.name == "crc" and not expected)
            or (isinstance(count, set) and len(count) > 1),
            corrupt_frame=register.name == "measured" and len(expected) < len(self._widths),
        )
        for name, value in register.unpack(access.data).items():
            what, wanted = f"{register.name}.{name}", expected.get(name)
            if isinstance(wanted, set):
                choices = " or ".join(map(str, sorted(wanted)))
                self.require(value in wanted, what, choices, value, clock=access.end)
            elif wanted is not None:
                self.compare(what, wanted, value, clock=access.end)
