from myhdl import always, always_comb, always_seq

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    constant,
    flag,
    ignore_bits,
    instances,
    module,
    part,
    unsigned,
    wire,
)
from rtl_gen.zones.axis import FINE_WIDTH, place_signal, zone_place
from rtl_gen.zones.grid import address_bits, led_address
from tcon_spec.settings import Zones
from tcon_spec.zones.solver import GRADIENT_WIDTH
from tcon_spec.zones.tiling import STEP_WIDTH
from tcon_spec.zones.weights import PHASE_BITS, axis_of

GRADIENTS_LATENCY = 3


@module
def zone_gradients(
    clock: Clock,
    regs: Bundle,
    survey: Bundle,
    has_gradient: Signal,
    gradient: Signal,
    cursor: Signal,
    address: Signal,
    zone_gradient: Signal,
    zones: Zones,
) -> Instances:
    """Accumulates each tile's gradient in the zone that contains its centre. The sums saturate.

    `survey_clears` clears the zone at `cursor`, and while `survey_spreads` is high the sums are
    read by `address`. Latency: 8 clocks to the RAM, and 3 from it.
    """
    spare, most = FINE_WIDTH - STEP_WIDTH, (1 << GRADIENT_WIDTH) - 1
    is_blank, line_ends, counts, is_in_run = flag(), flag(), flag(), flag()
    zone, run_zone, wanted = led_address(zones), led_address(zones), led_address(zones)
    places = [place_signal(axis_of(zones, leds)) for leds in (zones.rows, zones.columns)]
    origins, strides = ([unsigned(FINE_WIDTH) for _ in places] for _ in range(2))
    for n, (name, leds, step, restart, advance) in enumerate(
        (
            ("row", zones.rows, regs.zone_tile_down_step, survey.restart, line_ends),
            ("column", zones.columns, regs.zone_tile_across_step, is_blank, constant(1)),
        )
    ):
        wire(origins[n], constant(0, spare + 1), part(step, 1, STEP_WIDTH - 1))
        wire(strides[n], constant(0, spare), step)
        axis = axis_of(zones, leds)
        zone_place(clock, restart, advance, origins[n], strides[n], places[n], axis, name=name)
        ignore_bits(places[n], PHASE_BITS)
    bits = address_bits(zones)
    wire(zone, *(part(places[n], PHASE_BITS, bits[n]) for n in range(2)))

    late_gradient, run, is_run_over = unsigned(GRADIENT_WIDTH), unsigned(GRADIENT_WIDTH + 1), flag()
    is_run_full, has_total = flag(), flag()
    held, late_held, total = (
        unsigned(GRADIENT_WIDTH),
        unsigned(GRADIENT_WIDTH),
        unsigned(GRADIENT_WIDTH + 1),
    )
    write, total_zone = RamPort(len(zone), GRADIENT_WIDTH), led_address(zones)
    look_up(clock, write, wanted, zone_gradient, "sums")
    delay(clock, held, late_held, 2, name="run_delay")
    delay(clock, is_run_over, has_total, 4, reset=True, name="total_delay")
    delay(clock, wanted, total_zone, 3, name="zone_delay")

    @always_comb
    def cut() -> None:
        is_blank.next = not has_gradient
        is_run_over.next = is_in_run and (not counts or zone != run_zone)

    @always(clock.edge)
    def add() -> None:
        late_gradient.next = gradient
        run_zone.next = zone
        if is_run_over or not is_in_run:
            run.next = late_gradient
            is_run_full.next = 0
        else:
            run.next = run[GRADIENT_WIDTH:] + late_gradient
            is_run_full.next = is_run_full or run[GRADIENT_WIDTH]
        held.next = most if is_run_full or run[GRADIENT_WIDTH] else run[GRADIENT_WIDTH:]
        wanted.next = address if survey.spreads else run_zone
        total.next = zone_gradient + late_held
        write.address.next = cursor if survey.clears else total_zone
        if survey.clears:
            write.data.next = 0
        else:
            write.data.next = most if total[GRADIENT_WIDTH] else total[GRADIENT_WIDTH:]

    @always_seq(clock.edge, clock.rst_n)
    def follow() -> None:
        counts.next = has_gradient
        is_in_run.next = counts
        line_ends.next = counts and not has_gradient
        write.enable.next = survey.clears or has_total

    return instances()
