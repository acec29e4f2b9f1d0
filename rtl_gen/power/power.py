from myhdl import always_seq

from rtl_gen.crossing.cdc_clamp import cdc_clamp
from rtl_gen.crossing.cdc_reset import cdc_reset
from rtl_gen.crossing.cdc_sync import cdc_sync
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    constant,
    flag,
    instances,
    module,
)
from rtl_gen.hdl.signals import fresh
from rtl_gen.power.clock_watch import clock_watch
from rtl_gen.power.power_sequencer import power_sequencer
from rtl_gen.streams import PanelState
from tcon_spec.design import Design
from tcon_spec.power import FORCE_KEY, HURRY_KEY, hurried_step, power_delays, watch_cycles

# The outputs to devices on the panel's supply, and those to the backlight driver.
SCAN_PINS = """
    out_de out_hs out_vs out_first out_black out_pixels ssp ssc soe pol pol_columns gsp gsc goe
""".split()  # noqa: SIM905
GAMMA_PINS = ("gamma_scl_low", "gamma_sda_low", "spi_sclk", "spi_mosi", "spi_cs_n")
LED_PINS = ("led_sclk", "led_sin", "led_lat", "led_gsclk", "led_enable")
BACKLIGHT_PINS = ("pwm", "backlight_code")


def before_the_clamps(pins: Bundle) -> Bundle:
    """An internal, unclamped signal for each of these pins that the build has."""
    clamped = *SCAN_PINS, *GAMMA_PINS, *LED_PINS, *BACKLIGHT_PINS
    names = (name for name in clamped if hasattr(pins, name))
    return Bundle(**{name: fresh(getattr(pins, name)) for name in names})


@module
def power(
    clock: Clock,
    raw_rst_n: Signal,
    regs: Bundle,
    inner: Bundle,
    pins: Bundle,
    panel: PanelState,
    readings: Bundle,
    faults: Bundle,
    design: Design,
) -> Instances:
    """Sequences the panel's power on `ref_clk`, and clamps each pin to a safe level when required.

    `inner` has the unclamped pins. The clamps engage without `clk`, and those on the scan outputs
    release only at the start of a frame. Latency: none.
    """
    settings = design.settings.power
    ref_clock = Clock(clock.rst_n.isasync, pins.ref_clk)
    cdc_reset(ref_clock, raw_rst_n, name="ref_reset", scan=clock)
    asks = Bundle(**{name: flag() for name in ("power", "alive", "picture", "hurry", "forced")})
    rails = Bundle(**{name: flag() for name in ("signals", "awake", "gates")})
    vars(rails).update(supply=pins.panel_power, lit=pins.backlight_enable)
    cycles, step = power_delays(settings), hurried_step(settings)
    width = bits_for(max(*cycles, step))
    delays = Bundle(**{name: constant(value, width) for name, value in cycles._asdict().items()})
    clock_watch(ref_clock, clock, asks.alive, watch_cycles(settings))
    power_sequencer(ref_clock, delays, asks, rails, step)

    has_picture, hurries, forces, is_scanning = flag(), flag(), flag(), flag()
    may_drive, is_awake, has_gates, had_gates = flag(), flag(), flag(), flag(1)
    cdc_sync(ref_clock, pins.power_on, asks.power, name="power_sync")
    cdc_sync(ref_clock, has_picture, asks.picture, name="picture_sync")
    cdc_sync(ref_clock, hurries, asks.hurry, name="hurry_sync")
    cdc_sync(ref_clock, forces, asks.forced, name="force_sync")
    cdc_sync(clock, rails.supply, readings.status_powered, name="supply_sync")
    cdc_sync(clock, rails.lit, readings.status_lit, name="lit_sync")
    cdc_sync(clock, rails.signals, may_drive, name="signals_sync")
    cdc_sync(clock, rails.awake, is_awake, name="awake_sync")
    cdc_sync(clock, rails.gates, has_gates, idle=1, name="gates_sync")

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        hurries.next = regs.power_test_key == HURRY_KEY
        forces.next = regs.power_test_key == FORCE_KEY
        is_scanning.next = may_drive and (is_scanning or panel.scan_starts or forces)
        has_picture.next = is_scanning and (panel.shown or has_picture) and not readings.status_lost
        panel.awake.next = is_awake
        had_gates.next = has_gates
        faults.errors_clock.next = had_gates and not has_gates

    scan_open, gates = flag(), flag()
    gates_off, pwm_off = not design.settings.drive.goe_invert, design.settings.backlight.pwm_invert
    cdc_clamp(is_scanning, rails.signals, scan_open, 0, name="scan_clamp")
    cdc_clamp(inner.goe, rails.gates, gates, int(gates_off), name="gates_clamp")
    gate_of = dict.fromkeys(SCAN_PINS, scan_open) | dict.fromkeys(BACKLIGHT_PINS, rails.lit)
    for name, signal in (vars(inner) | {"goe": gates}).items():
        level = int(name == "pwm" and pwm_off)
        cdc_clamp(signal, gate_of.get(name, rails.signals), getattr(pins, name), level, name=name)
    return instances()
