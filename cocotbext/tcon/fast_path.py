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


def writer(handle: Any) -> Callable[[str], object]:
    """Writes levels in the phase in which `handle.value = levels` would."""
    write = partial(handle._handle.set_signal_val_binstr, handles._GPISetAction.DEPOSIT.value)
    if handles._trust_inertial:
        return write
    return partial(simulator.register_rwsynch_callback, write)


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
