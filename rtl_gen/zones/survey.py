"""Evaluates a set of LED levels on each tile: an error bound, and its gradient."""

from myhdl import always, always_comb, always_seq, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.common.rom import rom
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
    part,
    unsigned,
)
from rtl_gen.zones.light_table import TABLE_LATENCY, look_up_light
from rtl_gen.zones.logarithms import LOG_WIDTH, POWER_LATENCY, zone_power
from rtl_gen.zones.tiles import TILE_LATENCY, Tiles
from tcon_spec.zones import solver as rules

_ZERO = 1 << 13  # a bias on the logarithm of a gradient, which may be negative


@module
def zone_darkest(
    clock: Clock,
    restart: Signal,
    de: Signal,
    light: Signal,
    is_tile: Signal,
    darkest: Signal,
    most_across: int,
) -> Instances:
    """Finds the darkest of each tile's four corners in a raster of corners.

    Latency: 4 clocks. `is_tile` comes a clock sooner, to start the read of the tile.
    """
    was_de, is_edge, has_line, was_written = flag(), flag(), flag(), flag()
    last_light, along, column = unsigned(16), unsigned(16), unsigned(bits_for(most_across - 1))
    edges, above = RamPort(len(column), 16), unsigned(16)
    look_up(clock, edges, column, above, "edges")
    delay(clock, is_edge, edges.enable, 2, reset=True, name="edge_delay")
    delay(clock, column, edges.address, 2, name="column_delay")
    delay(clock, along, edges.data, 2, name="light_delay")

    @always(clock.edge)
    def compare() -> None:
        last_light.next = light
        along.next = light if light < last_light else last_light
        darkest.next = above if above < edges.data else edges.data

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        was_de.next = de
        is_edge.next = de and was_de
        column.next = column + 1 if is_edge else 0
        was_written.next = edges.enable
        has_line.next = not restart and (has_line or (was_written and not edges.enable))

    @always_comb
    def announce() -> None:
        is_tile.next = edges.enable and has_line

    return instances()


@module
def zone_budget(
    clock: Clock, regs: Bundle, restart: Signal, counts: Signal, logarithm: Signal, fits: Signal
) -> Instances:
    """Subtracts each tile's error from the frame's budget. Latency: 6 clocks."""
    width = len(regs.budget_high_bits) + len(regs.budget_low_bits) + rules.ERROR_BITS
    too_much = 16 * (width - 5)
    error, spent, left, is_due = unsigned(width), unsigned(width), unsigned(width + 1), flag()
    zone_power(clock, part(logarithm, 0, 10), error)
    delay(clock, counts, is_due, POWER_LATENCY, reset=True, name="due_delay")

    @always(clock.edge)
    def spend() -> None:
        spent.next = error if is_due else 0
        if restart:
            left.next = concat(regs.budget_high_bits, regs.budget_low_bits, "00000000")
            fits.next = 1
        else:
            left.next = left - spent
            if left[width] or (counts and logarithm >= too_much):
                fits.next = 0

    return instances()


@module
def zone_survey(
    clock: Clock,
    regs: Bundle,
    survey: Bundle,
    de: Signal,
    light: Signal,
    knees: Bundle,
    tiles: Tiles,
    has_gradient: Signal,
    gradient: Signal,
    most_across: int,
) -> Instances:
    """Checks the light at the tile corners against the error budget and the clip limit.

    It also outputs each tile's gradient. A tile's depth is its peak minus its knee, in half grey
    levels. Latency: 19 clocks.
    """
    is_tile, darkest, knee = flag(), unsigned(16), unsigned(len(knees.write.data))
    zone_darkest(clock, survey.restart, de, light, is_tile, darkest, most_across)
    early_knee = unsigned(len(knee))
    look_up_light(clock, knees, darkest, early_knee, "knees")
    delay(clock, early_knee, knee, TILE_LATENCY - 1 - TABLE_LATENCY, name="knee_delay")
    has_depth, is_clipped, was_clipped = flag(), flag(), flag()
    delay(clock, is_tile, has_depth, TILE_LATENCY + 1, reset=True, name="depth_delay")
    delay(clock, has_depth, has_gradient, 7 + POWER_LATENCY, reset=True, name="gradient_delay")

    depth = unsigned(10)  # plus 511, so that its top bit says that the tile is clipped
    weighted_count, base, late_base = (
        unsigned(len(tiles.weighted_count)),
        unsigned(10),
        unsigned(10),
    )
    deepest, step, curves = len(rules.ERROR_CURVE) - 2, unsigned(6), unsigned(16)
    # One more, since `base` holds the depth less one.
    words = tuple(
        (slope + 1) << 8 | error + 1
        for error, slope in zip(rules.ERROR_CURVE[1:], rules.SLOPE_CURVE[1:], strict=True)
    )
    rom(clock, constant(1), step, curves, words, name="curve_rom", variant="zone_curves")
    steepness, tilt, bonus = unsigned(7), unsigned(14), unsigned(14)
    rom(clock, constant(1), part(knee, 5, 4), steepness, rules.STEEPNESS, variant="zone_steepness")
    late_tilt, error, slope, wanted_slope = (
        unsigned(14),
        unsigned(LOG_WIDTH),
        unsigned(11),
        unsigned(14),
    )
    delay(clock, tilt, late_tilt, 2, name="tilt_delay")
    at_unit = _ZERO + 16 * rules.GRADIENT_UNIT_BITS
    # The barrier is a steep penalty gradient that enforces the clip limit, here in eighths.
    at_limit = (_ZERO + rules.BARRIER_AT_LIMIT) >> rules.BARRIER_SLOPE_BITS
    lift, lift_at_0, barrier, late_barrier = (
        unsigned(11),
        at_limit - 511 - 2 * rules.LIMIT_SLACK,
        unsigned(11),
        unsigned(11),
    )
    delay(clock, barrier, late_barrier, 3, name="barrier_delay")
    relaxed, wanted, logarithm, is_wanted = unsigned(14), unsigned(14), unsigned(8), flag()
    has_barrier, is_counted, is_positive, scaled = flag(), flag(), flag(), unsigned(21)
    zone_budget(clock, regs, survey.restart, is_counted, error, survey.fits_budget)
    zone_power(clock, logarithm, scaled)
    delay(clock, is_wanted, is_positive, POWER_LATENCY, name="wanted_delay")
    ignore_bits(scaled, 5)

    @always(clock.edge)
    def settle() -> None:
        relaxed.next = survey.relaxation + at_unit
        bonus.next = relaxed - regs.zone_solver_price
        lift.next = lift_at_0 - concat(regs.dimming_clip_limit, False)

    @always(clock.edge)
    def weigh() -> None:
        depth.next = concat(tiles.peak, False) + (511 - knee)
        weighted_count.next = tiles.weighted_count

        base.next = weighted_count + depth[9:]
        step.next = deepest if depth[9:] > deepest else depth[6:]
        tilt.next = bonus + steepness
        barrier.next = depth + lift
        is_clipped.next = has_depth and depth[9]

        late_base.next = base
        was_clipped.next = is_clipped

        error.next = late_base + curves[8:]
        slope.next = late_base + curves[16:8]
        is_counted.next = was_clipped

        wanted_slope.next = slope + late_tilt if is_counted else 0

        wanted.next = (
            wanted_slope if wanted_slope[14:3] >= late_barrier else concat(late_barrier, "000")
        )

        logarithm.next = 255 if wanted[13:8] != 0 else wanted[8:]
        is_wanted.next = wanted[13]

        gradient.next = scaled[21:5] if is_positive else 0

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        has_barrier.next = has_depth
        if survey.restart:
            tiles.index.next = 0
            survey.fits_limit.next = 1
        else:
            if is_tile:
                tiles.index.next = tiles.index + 1
            if has_barrier and barrier > at_limit:
                survey.fits_limit.next = 0

    return instances()
