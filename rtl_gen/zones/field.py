"""The backlight at any point of the picture, from the levels of the LEDs."""

from myhdl import always, always_comb, always_seq

from rtl_gen.common.adder import add_up
from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    any_of,
    constant,
    flag,
    ignore_bits,
    instances,
    module,
    part,
    unsigned,
    wire,
)
from rtl_gen.zones.axis import (
    FIELD,
    FINE_WIDTH,
    RESCALE_LATENCY,
    SCALE_LATENCY,
    SUM_WIDTH,
    WEIGHTS_LATENCY,
    cell_signal,
    place_signal,
    scale_signal,
    wire_stride,
    zone_place,
    zone_rescale,
    zone_scale,
    zone_weights,
)
from rtl_gen.zones.product import zone_product
from rtl_gen.zones.rows import zone_rows
from tcon_spec.settings import Zones
from tcon_spec.zones.tiling import STEP_WIDTH
from tcon_spec.zones.weights import WEIGHT_BITS, Axis, axis_of

_PRODUCT_LATENCY = 3


class Scan(Bundle):
    """A raster scan over the picture. A step is the distance between its points.

    `restart` prepares the first line. Once `busy` has fallen, `next_line` comes with each line's
    first `de`. The first point is half a step from the corner if `centred`, or else on the corner.
    """

    def __init__(self) -> None:
        self.restart, self.next_line, self.de, self.busy = flag(), flag(), flag(), flag()
        self.step_across, self.step_down = unsigned(STEP_WIDTH), unsigned(STEP_WIDTH)
        self.centred = flag()


def field_latency(zones: Zones) -> int:
    """From `de` to its light."""
    tree = (axis_of(zones, zones.columns).taps - 1).bit_length()
    return 1 + WEIGHTS_LATENCY + _PRODUCT_LATENCY + tree + RESCALE_LATENCY


@module
def zone_columns(
    clock: Clock,
    valid: Signal,
    place: Signal,
    bank: Signal,
    windows: Bundle,
    light: Signal,
    axis: Axis,
) -> Instances:
    """Blends a line's columns for one position per clock. Latency: 9 clocks and an adder tree."""
    last_tap, weights, window = cell_signal(axis), *(unsigned(FIELD * axis.taps) for _ in range(2))
    address = unsigned(len(windows.address))
    zone_weights(clock, valid, place, last_tap, weights, axis)
    wire(address, last_tap, bank)
    look_up(clock, windows, address, window, "windows")
    early, products = ([unsigned(WEIGHT_BITS + FIELD) for _ in range(axis.taps)] for _ in range(2))
    for tap, product in enumerate(products):
        weight, level = (part(word, FIELD * tap, FIELD) for word in (weights, window))
        zone_product(clock, weight, level, early[tap], name="tap")
        # An FPGA's multiplier may be placed far from the adders.
        delay(clock, early[tap], product, 1, name="tap_register")
    total, tree = add_up(clock, products)
    ignore_bits(total, WEIGHT_BITS - 1)
    ignore_bits(total, tree, WEIGHT_BITS + FIELD)  # the weights add up to 1
    late_valid, late_place, scale = flag(), place_signal(axis), scale_signal(axis)
    wait = WEIGHTS_LATENCY + _PRODUCT_LATENCY + tree - SCALE_LATENCY
    delay(clock, valid, late_valid, wait, name="valid_delay")
    delay(clock, place, late_place, wait, name="place_delay")
    zone_scale(clock, late_valid, late_place, scale, axis)
    zone_rescale(clock, part(total, WEIGHT_BITS - 1, SUM_WIDTH), scale, light)
    return instances()


@module
def zone_origin(clock: Clock, step: Signal, centred: Signal, origin: Signal) -> Instances:
    """The position of a scan's first point. Latency: 1 clock."""
    ignore_bits(step, 1)

    @always(clock.edge)
    def halve() -> None:
        origin.next = step[STEP_WIDTH:1] if centred else 0

    return instances()


@module
def zone_next_lane(clock: Clock, origin: Signal, step: Signal, following: Signal) -> Instances:
    """The position of the next lane's first point. Latency: 1 clock."""

    @always(clock.edge)
    def add() -> None:
        following.next = origin + step

    return instances()


@module
def zone_field(
    clock: Clock,
    scan: Scan,
    address: Signal,
    level: Signal,
    lights: list[Signal],
    zones: Zones,
    level_latency: int,
    user: str,
) -> Instances:
    """Computes the backlight at each point of a scan, from the `level` of the LED at each
    `address`.

    The rows are blended a line ahead, into one of two banks. The step sizes must be stable for 4
    clocks before a restart. Latency: 10 clocks and an adder tree.
    """
    across, down = axis_of(zones, zones.columns), axis_of(zones, zones.rows)
    lanes, starts, bank, is_blank = len(lights), flag(), flag(), flag()
    any_of(starts, scan.restart, scan.next_line)

    top, line_stride, line_place = unsigned(FINE_WIDTH), unsigned(FINE_WIDTH), place_signal(down)
    zone_origin(clock, scan.step_down, scan.centred, top, name="top_origin")
    wire_stride(line_stride, scan.step_down, 1)
    zone_place(clock, scan.restart, scan.next_line, top, line_stride, line_place, down, name="line")
    cell_bits = len(cell_signal(across))
    blended, windows = (RamPort(cell_bits + more, FIELD * across.taps) for more in range(2))
    zone_rows(
        clock, starts, line_place, address, level, blended, scan.busy, zones, level_latency,
        variant=user,
    )  # fmt: skip
    spare_bank, stride = flag(), unsigned(FINE_WIDTH)
    windows.enable, windows.data = blended.enable, blended.data
    wire(windows.address, blended.address, spare_bank)

    @always_seq(clock.edge, clock.rst_n)
    def turn() -> None:
        if scan.next_line:
            bank.next = not bank

    @always_comb
    def invert() -> None:
        spare_bank.next = not bank
        is_blank.next = not scan.de

    wire_stride(stride, scan.step_across, lanes)
    origins = [unsigned(FINE_WIDTH) for _ in range(lanes)]
    places = [place_signal(across) for _ in range(lanes)]
    zone_origin(clock, scan.step_across, scan.centred, origins[0], name="left_origin")
    has_places = flag()
    delay(clock, scan.de, has_places, 1, name="de_register")
    for lane in range(lanes):
        if lane:
            zone_next_lane(clock, origins[lane - 1], scan.step_across, origins[lane], name="offset")
        zone_place(clock, is_blank, constant(1), origins[lane], stride, places[lane], across)
        zone_columns(clock, has_places, places[lane], bank, windows, lights[lane], across)
    return instances()
