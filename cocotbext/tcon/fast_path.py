"""Per-clock reads and writes that skip cocotb's tasks and value objects.

Those cost more than all the rest of a video component. This module holds every use of cocotb's
private scheduling interface.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from cocotb import handle as handles
from cocotb import simulator
from cocotb.triggers import RisingEdge, Trigger


def reader(handle: Any) -> Callable[[], str]:
    """Reads the pin's levels as text, highest bit first."""
    return handle._handle.get_signal_val_binstr


class Writer:
    """Writes levels, at most once an edge, in the phase in which `handle.value = levels` would."""

    def __init__(self, handle: Any) -> None:
        deposit = handles._GPISetAction.DEPOSIT.value
        self._set = partial(handle._handle.set_signal_val_binstr, deposit)
        self._pending: Any = None
        self.write: Callable[[str], object] = self._set if handles._trust_inertial else self._defer

    def cancel(self) -> None:
        """Icarus crashes at exit if a write is still pending."""
        if self._pending is not None:
            self._pending.deregister()
            self._pending = None

    def _defer(self, levels: str) -> None:
        self._pending = simulator.register_rwsynch_callback(self._apply, levels)

    def _apply(self, levels: str) -> None:
        self._pending = None
        self._set(levels)


class EachEdge(Trigger):
    """Calls `step` on each rising edge, and fires when that returns true.

    `step` runs outside any task, so it must not call the user's code.
    """

    def __init__(self, clock: Any, step: Callable[[], object]) -> None:
        super().__init__()
        self._on_next_edge, self._step = RisingEdge(clock)._register, step

    def _prime(self) -> None:
        self._pending = self._on_next_edge(self._on_edge)

    def _unprime(self) -> None:
        self._pending.cancel()

    def _on_edge(self) -> None:
        if self._step():
            self._react()
        else:
            self._pending = self._on_next_edge(self._on_edge)
