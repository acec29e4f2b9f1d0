"""Pixel compensation for the local backlight level."""

from myhdl import always, always_comb, always_seq

from rtl_gen.backlight.codes import POLICY_QUALITY
from rtl_gen.common.delay import copies, delay
from rtl_gen.common.ram import look_up
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    constant,
    flag,
    ignore_bits,
    instances,
    module,
    unsigned,
    wire,
)
from rtl_gen.streams import COLORS, Video, follow
from rtl_gen.zones.field import Scan, field_latency, zone_field
from rtl_gen.zones.grid import LEVEL_LATENCY, led_address, zone_level
from rtl_gen.zones.light_table import TABLE_LATENCY, column_of, look_up_light
from rtl_gen.zones.product import zone_product
from rtl_gen.zones.shown import SHOWN_LATENCY
from tcon_spec.settings import Zones
from tcon_spec.zones.tables import GAIN_BITS, GAIN_WIDTH, KNEE_WIDTH
from tcon_spec.zones.timing import row_clocks

_UNITY = 1 << GAIN_BITS
_POWER_LAW_LATENCY, _CURVE_LATENCY = 5, 7


@module
def zone_gain(
    clock: Clock, active: Signal, grey: Signal, gain: Signal, raised: Signal
) -> Instances:
    """Applies the gain to a sub-pixel, for a panel with a power-law curve. Latency: 5 clocks."""
    width = 8 + GAIN_WIDTH - (GAIN_BITS - 1)
    factor, late_grey = unsigned(GAIN_WIDTH), unsigned(8)
    product, halves = unsigned(width), unsigned(width)
    zone_product(clock, late_grey, factor, product, GAIN_BITS - 1)
    ignore_bits(halves, 1)

    @always(clock.edge)
    def multiply() -> None:
        factor.next = gain if active else _UNITY
        late_grey.next = grey
        halves.next = product + 1
        raised.next = 255 if halves[width:9] != 0 else halves[9:1]

    return instances()


@module
def zone_curve_gain(
    clock: Clock, active: Signal, tables: Bundle, grey: Signal, gain: Signal, raised: Signal
) -> Instances:
    """Applies the gain to a sub-pixel, for a panel with a measured curve. Latency: 7 clocks."""
    roots, greys = tables.zone_roots, tables.zone_greys
    low, top = GAIN_BITS + 2, 12 + GAIN_WIDTH
    high = low + 10
    root_address, root, factor = unsigned(9), unsigned(12), unsigned(GAIN_WIDTH)
    product, quarters, grey_address = unsigned(top), unsigned(10), unsigned(11)
    found, unchanged = unsigned(8), unsigned(8)
    wire(root_address, grey, roots.bank)
    look_up(clock, roots.write, root_address, root, "roots")
    delay(clock, gain, factor, 2, name="gain_delay")
    wire(grey_address, quarters, greys.bank)
    look_up(clock, greys.write, grey_address, found, "greys")
    delay(clock, grey, unchanged, _CURVE_LATENCY - 1, name="grey_delay")
    ignore_bits(product, low)

    @always(clock.edge)
    def multiply() -> None:
        product.next = root * factor
        quarters.next = 1023 if product[top:high] != 0 else product[high:low]
        raised.next = found if active else unchanged

    return instances()


@module
def zone_pace(
    clock: Clock,
    regs: Bundle,
    adopt: Signal,
    line_starts: Signal,
    shown: Bundle,
    compensates: Signal,
    zones: Zones,
) -> Instances:
    """Raises `shown_rushed`, until `adopt`, if a line starts before its backlight is computed.

    Latency: 1 clock, and 2 to `compensates`.
    """
    least = row_clocks(zones) - 1
    left = unsigned(bits_for(least))

    @always_seq(clock.edge, clock.rst_n)
    def watch() -> None:
        compensates.next = shown.active and not shown.rushed
        if adopt:
            shown.rushed.next = 0
        elif line_starts and left != 0 and regs.backlight_policy == POLICY_QUALITY:
            shown.rushed.next = 1
        if line_starts:
            left.next = least
        elif left != 0:
            left.next = left - 1

    return instances()


@module
def zone_pixels(
    clock: Clock,
    regs: Bundle,
    steps: Bundle,
    tables: Bundle,
    shown: Bundle,
    source: Video,
    sink: Video,
    busy: Signal,
    zones: Zones,
) -> Instances:
    """Compensates each channel for the backlight at its pixel, while `shown_active` is high.

    From a line that comes too soon, the rest of the frame passes unchanged.
    Latency: 18 clocks and an adder tree; 2 more for a measured panel.
    """
    lanes, has_curve = range(source.lanes), hasattr(tables, "zone_roots")
    scan, was_de, address, drive, level = (
        Scan(),
        flag(),
        led_address(zones),
        unsigned(8),
        unsigned(16),
    )
    scan.de, scan.busy, scan.centred = source.de, busy, constant(1)
    scan.step_across, scan.step_down = regs.zone_across_step, regs.zone_down_step
    delay(clock, source.de, was_de, 1, reset=True, name="de_register")
    line_starts, compensates, late_compensates = flag(), flag(), flag()
    zone_pace(clock, regs, steps.adopt, line_starts, shown, compensates, zones)

    @always_comb
    def pace() -> None:
        line_starts.next = source.de and not was_de
        scan.restart.next = steps.build and shown.active
        scan.next_line.next = source.de and not was_de and shown.active

    lights, factors = ([unsigned(bits) for _ in lanes] for bits in (16, GAIN_WIDTH))
    look_up(clock, shown.write, address, drive, "drives")
    zone_level(clock, drive, level)
    to_level = SHOWN_LATENCY + LEVEL_LATENCY
    zone_field(clock, scan, address, level, lights, zones, to_level, "pixels", variant="pixels")
    to_gain, late = field_latency(zones) + TABLE_LATENCY, Video(source.lanes)
    late.de = late.first = None
    delay(clock, source.pixels, late.pixels, to_gain, name="pixel_delay")
    gains = column_of(tables.zone_light, 0, GAIN_WIDTH)
    ignore_bits(tables.zone_light.write.data, KNEE_WIDTH, GAIN_WIDTH)
    # The last copy changes with a line's first pixel, and the others in the blanking before it.
    to_choice = to_gain + (_CURVE_LATENCY - 1 if has_curve else 0)
    delay(clock, compensates, late_compensates, to_choice - 2 - len(COLORS), name="choice_delay")
    # With one flag, synthesis would give a lane's three multipliers one register for their factor.
    actives = copies(clock, late_compensates, len(COLORS), "active")
    for lane in lanes:
        look_up_light(clock, gains, lights[lane], factors[lane], f"gains{lane}")
        for color, name in enumerate(COLORS):
            ports = late.channel(lane, color), factors[lane], sink.channel(lane, color)
            if has_curve:
                zone_curve_gain(clock, actives[color], tables, *ports, name=f"{name}{lane}")
            else:
                zone_gain(clock, actives[color], *ports, name=f"{name}{lane}")
    follow(clock, source, sink, to_gain + (_CURVE_LATENCY if has_curve else _POWER_LAW_LATENCY))
    return instances()
