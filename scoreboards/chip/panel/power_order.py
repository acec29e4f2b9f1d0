"""The order and the times of the power sequence, and the pins of an unpowered panel."""

from scoreboards.chip.panel.pin_checker import PinChecker
from scoreboards.chip.recording import FOREVER, PinLog, Recording
from scoreboards.observed import Wave
from tcon_spec.design import Design
from tcon_spec.power import DRAIN_MS

_SCAN_PINS = """
    out_de out_hs out_vs out_first out_black ssp soe ssc ssc_late pol pol_columns gsp gsc goe
""".split()  # noqa: SIM905
_BUS_PINS = {
    "gamma_i2c": ["gamma_scl_low", "gamma_sda_low"],
    "gamma_spi": ["spi_sclk", "spi_mosi", "spi_cs_n"],
}
_REACTION = 16  # cycles from an input to the pins, and those that each step may add


class PowerOrder(PinChecker):
    """The testbench's clock is `ref_clk`. Start it while the panel is off.

    speed: the cycles that each one counts for, where the delays are shortened for a test.
    """

    name = "power"

    def __init__(self, build: Design, start: int, speed: int = 1) -> None:
        super().__init__(start)
        self._build, power = build, build.settings.power
        self._millisecond = power.ref_clk_hz // 1000
        self._prepare, self._enable, self._disable, self._drain, self._unprepare = (
            int(ms * power.ref_clk_hz / 1000) // speed
            for ms in (
                power.prepare_ms,
                power.enable_ms,
                power.disable_ms,
                DRAIN_MS,
                power.unprepare_ms,
            )
        )
        self._power_down = self._disable + self._drain + 2 * _REACTION
        buses = (pin for block, pins in _BUS_PINS.items() if block in build.blocks for pin in pins)
        self._panel_pins = [*_SCAN_PINS, *buses]
        # When each last happened.
        self._off = self._on = self._dark = self._quiet = -FOREVER
        self._picture = FOREVER  # the first since the supply came on
        self.cycles = 0  # in which the backlight came on

    @property
    def lag(self) -> int:
        """It looks this far ahead, so a test must run for as long after its last event."""
        return self._millisecond + self._power_down + _REACTION

    def check(self, recording: Recording) -> None:
        pins, start, end = recording.pins, self.position, recording.pins.end - self.lag
        if end <= start:
            return
        waves = {
            pin: pins.wave(pin, start - 1, end)
            for pin in ("rst_n", "power_on", "clk_stopped", "panel_power", "backlight_enable")
        }
        waves["signals"] = pins.any_high(self._panel_pins, start - 1, end)
        waves["out_first"] = pins.wave("out_first", start - 1, end)
        self._check_clamps(pins, waves)
        edges = [(time, pin) for pin, wave in waves.items() for time in wave.edges.tolist()]
        for time, pin in sorted(edges):
            self._take(pins, time, pin, int(waves[pin].at(time)))
        self.position = end

    def _check_clamps(self, pins: PinLog, waves: dict[str, Wave]) -> None:
        span = waves["signals"].start, waves["signals"].end
        pwm = pins.wave("pwm", *span).inverted_if(self._build.settings.backlight.pwm_invert)
        for what, wave, gate in (
            ("a pin of the panel", waves["signals"], "panel_power"),
            ("backlight_enable", waves["backlight_enable"], "panel_power"),
            ("pwm", pwm, "backlight_enable"),
            ("backlight_code", pins.wave("backlight_code", *span), "backlight_enable"),
        ):
            gated = waves[gate]
            for off, length in zip(gated.times, gated.lengths(), strict=True):
                if not gated.at(off):
                    is_off = not wave.between(off, off + length).values.any()
                    self.require(is_off, f"{what} while {gate} is low", "off", "on", clock=off)

    def _take(self, pins: PinLog, time: int, pin: str, level: int) -> None:
        in_reset = pins.was("rst_n", 0, time - 4, time + 1)
        match pin, level:
            case "rst_n", 1:
                self._off = time
            case "rst_n", 0:
                self._must_fall(pins, "panel_power", time, _REACTION)
            case "panel_power", 1:
                self._after("the supply", time, self._off, self._unprepare)
                was_asked = pins.was("power_on", 1, time - _REACTION, time)
                self.require(was_asked, "power_on before the supply", 1, 0, clock=time)
                self._on, self._picture = time, FOREVER
            case "panel_power", 0:
                self._off = time
                if self.performs("power_down", reset=in_reset) and self._quiet > self._on:
                    self._after("the supply's end", time, self._quiet, self._drain)
                    self._after("the signals' end", self._quiet, self._dark, self._disable)
                self._dark = -FOREVER
            case "signals", 1:
                self._after("a signal", time, self._on, self._prepare)
            case "signals", 0:
                self._quiet = time
            case "out_first", 1 if not pins.at("out_black", time):
                self._picture = min(self._picture, time)
            case "backlight_enable", 1:
                self._after("the backlight", time, self._picture, self._enable)
                self.cycles += 1
            case "backlight_enable", 0:
                self._dark = time
            case "power_on", 0:
                self._must_fall(pins, "backlight_enable", time, _REACTION)
                self._must_fall(pins, "panel_power", time, self._power_down)
            case "clk_stopped", 1 if not pins.was(pin, 0, time, time + self._millisecond):
                self._check_stop(pins, time + self._millisecond)

    def _check_stop(self, pins: PinLog, deadline: int) -> None:
        self.compare("backlight_enable with no clock", 0, pins.at("backlight_enable", deadline))
        if pins.any_high(_SCAN_PINS, deadline, deadline + 1).values[0]:
            gates_off = int(not self._build.settings.drive.goe_invert)
            self.compare("goe with no clock", gates_off, pins.at("goe", deadline), clock=deadline)
        self._must_fall(pins, "panel_power", deadline, self._power_down)

    def _after(self, what: str, time: int, since: int, least: int) -> None:
        seen = f"after {time - since}" if since < FOREVER else "before its cause"
        self.require(time - since >= least, what, f"after {least} clocks", seen, clock=time)

    def _must_fall(self, pins: PinLog, pin: str, time: int, within: int) -> None:
        has_fallen = pins.was(pin, 0, time, time + within)
        self.require(has_fallen, pin, f"low within {within} clocks", "high", clock=time)
