"""Measures a PWM pin from its edges, with no clock."""

from typing import Any

from cocotb.simtime import convert, get_sim_time
from cocotb.triggers import First, Timer

from cocotbext.tcon.base import Callback, ErrorCallback, PinMonitor, one_bit, read, watchable
from cocotbext.tcon.transactions import PwmPeriod

# A frame-locked period may be stretched to nearly twice its length.
_HELD_PERIODS = 2


class PwmMonitor(PinMonitor):
    """Reports a PwmPeriod at each rising edge after the first. X or Z is allowed before that.

    period_ns: the nominal period, needed to report 0% and 100%, which have no edges. Once the pin
        has been static for two nominal periods, each is reported as all high or all low. The
        adjacent period has no visible boundary, and is omitted.
    active_low: the pin is inverted, so `high_ns` is its low time.
    """

    def __init__(
        self,
        pwm: Any,
        callback: Callback = None,
        *,
        period_ns: float | None = None,
        active_low: bool = False,
        on_error: ErrorCallback = None,
    ) -> None:
        if period_ns is not None and not period_ns > 0:
            raise ValueError(f"period_ns must be above 0, not {period_ns!r}")
        self._pin, self._active_low = one_bit(pwm, "pwm"), active_low
        self._change = watchable(pwm).value_change
        self._nominal = period_ns and convert(period_ns, "ns", to="step", round_mode="ceil")
        super().__init__(pwm, callback, on_error)

    async def _monitor_recv(self) -> None:
        level: int | None = None
        rose: int | None = None  # the start of the current period, if it was seen
        since = changed = int(get_sim_time("step"))  # the level is unreported from `since`
        is_held = False
        while True:
            await Timer(1, "step")  # skip zero-width glitches
            new = read(self._pin)
            new = None if new is None else new ^ self._active_low
            if new != level:
                if new is None and self.stats.received_transactions:
                    self._violation("the pin is X or Z")
                if new is None or level is None:
                    rose = None
                elif new:
                    if rose is not None:
                        self._report(rose, changed - rose, since - rose)
                    rose = changed
                level, since, is_held = new, changed, False
            while self._nominal and level is not None:
                due = since + self._nominal * (1 if is_held else _HELD_PERIODS)
                if await self._changes_before(due):
                    break
                for _ in range(1 if is_held else _HELD_PERIODS):
                    self._report(since, self._nominal, self._nominal * level)
                    since += self._nominal
                rose, is_held = None, True
            else:
                await self._change
            changed = int(get_sim_time("step"))

    async def _changes_before(self, due: int) -> bool:
        before, wait = str(self._pin.value), max(1, due - int(get_sim_time("step")))
        await First(self._change, Timer(wait, "step"))
        return get_sim_time("step") < due or str(self._pin.value) != before

    def _report(self, *steps: int) -> None:
        self._recv(PwmPeriod(*(convert(time, "step", to="ns") for time in steps)))
