"""Helpers for tests that fill a counter, at whatever width the build has given it."""

from typing import Any

from cocotb.triggers import First, Timer

from tb.block_benches.i2c_bus import now
from tb.domains import Domain

# A timer that counts down for longer than this is loaded, but not waited out.
MOST_CLOCKS = 1 << 17


def greatest(pin: Any) -> int:
    return (1 << len(pin)) - 1


def top_bit(pin: Any) -> int:
    return 1 << len(pin) - 1


async def skip(clock: Domain, clocks: int) -> None:
    """As `clock.tick`, but Python does not wake for each."""
    if clocks > 0:
        await Timer(clocks * clock.period_ps - clock.period_ps // 4, "ps")
        await clock.tick()


async def clocks_until(clock: Domain, pin: Any, level: int, within: int) -> int | None:
    """As `clock.until`, but Python does not wake for each clock. None if the time ran out."""
    start = now()
    if int(pin.value) != level:
        await First(pin.value_change, Timer(within * clock.period_ps - clock.period_ps // 4, "ps"))
        await clock.tick()
    return now() - start if int(pin.value) == level else None


def loads_for(pin: Any) -> list[tuple[int, int]]:
    """Values for a timer that counts down, each with the clocks for which to watch it.

    Without its top bit the second would run out within that time, however wide it is.
    """
    watched = [(greatest(pin), 2 * greatest(pin))] * (greatest(pin) < MOST_CLOCKS)
    return watched or [(greatest(pin), 1000), (top_bit(pin) + 100, 1000)]


def each_bit(pin: Any) -> list[int]:
    """The weight of each bit, from the lowest."""
    return [1 << bit for bit in range(len(pin))]
