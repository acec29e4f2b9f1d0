from myhdl import always_comb

from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module, unsigned, wire
from rtl_gen.streams import PanelState, Video
from rtl_gen.zones.grid import led_address
from rtl_gen.zones.led_driver import led_driver, led_request
from rtl_gen.zones.shown import Shown, zone_decision
from rtl_gen.zones.solver import zone_solver
from rtl_gen.zones.tiles import Tiles, zone_tiles
from tcon_spec.design import Design


@module
def zones(
    clock: Clock,
    regs: Bundle,
    pins: Bundle,
    source: Video,
    steps: Bundle,
    knees: Bundle,
    shown: Shown,
    is_on: Signal,
    panel: PanelState,
    readings: Bundle,
    design: Design,
) -> Instances:
    """Computes a level for each LED, and sends the levels to the LED driver chips.

    With power sequencing the chips' logic is on the panel's supply, so `tcon_led_driver` is held in
    reset unless `panel_awake`. Latency: a decision takes effect with the frame after next.
    """
    settings, tiles, spare_bank = design.settings, Tiles(design), flag()
    job = Bundle(
        **{name: flag() for name in ("start", "abandon", "running", "done", "has_history")}
    )
    solved = Bundle(
        enable=shown.write.enable, address=led_address(settings.zones), data=shown.write.data
    )
    zone_tiles(clock, regs, steps, source, tiles, design)
    zone_solver(clock, regs, job, tiles, knees, solved, settings.zones)
    zone_decision(clock, regs, steps, job, shown, spare_bank, is_on, readings.status_unsolved)
    wire(shown.write.address, solved.address, spare_bank)

    dark, chip_clock, scale, request = panel.dark, clock, unsigned(17), flag()
    if "power" in design.blocks:
        dark, chip_clock = flag(), Clock(clock.rst_n.isasync, clock.clk)
        cdc_reset(chip_clock, panel.awake, name="chip_reset")

        @always_comb
        def darken() -> None:
            dark.next = panel.dark or not readings.status_lit

    brightness = settings.backlight.brightness
    led_request(clock, regs, steps.adopt, shown.active, dark, scale, request, brightness)
    led_driver(chip_clock, regs, shown, scale, request, pins, settings)
    return instances()
