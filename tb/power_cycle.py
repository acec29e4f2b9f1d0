"""Takes a build that sequences its power through the sequence. Long delays are shortened."""

from scoreboards.chip.panel.power_order import PowerOrder
from scoreboards.observed import Pixels
from tb.bench import Bench
from tcon_spec.power import HURRY_KEY, hurried_step, power_delays

_PATIENCE = 20_000  # cycles of `ref_clk`, for the whole sequence


class PowerCycle:
    """The testbench starts with the power forced on. After `begin`, only pin-level checks run."""

    def __init__(self, bench: Bench, picture: Pixels) -> None:
        self._bench, self._picture, power = bench, picture, bench.build.settings.power
        self._speed = hurried_step(power) if sum(power_delays(power)) > _PATIENCE else 1
        self.longest = (
            sum(power_delays(power)) // self._speed + 4 * bench.design.raster.frame_clocks
        )

    async def begin(self) -> PowerOrder:
        bench = self._bench
        await bench.finish()
        bench.checker.watch_only()
        bench.polling = False
        await bench.access("power_test", HURRY_KEY if self._speed > 1 else 0)
        await self.until("panel_power", 0)
        self.began = bench.now
        self.order = PowerOrder(bench.build, bench.now, self._speed)
        bench.checker.watch_only(self.order)
        return self.order

    async def until(self, pin: str, level: int) -> int:
        """Send the picture until the pin has that level. Returns when it took it."""
        bench, start = self._bench, self._bench.now

        async def has_level() -> bool:
            await bench.send(self._picture)
            await bench.flush()
            return bench.pin(pin) == level

        await bench.wait(f"{pin} = {level}", has_level, self.longest, 0)
        return int(bench.wave(pin, start).times[-1])

    async def up_and_down(self) -> None:
        await self.begin()
        self._bench.set_power(True)
        await self.until("backlight_enable", 1)
        self._bench.set_power(False)
        await self.until("panel_power", 0)
        await self._bench.idle(self.order.lag + 1)
        await self._bench.flush()
