"""One axis of the light spread function: a pixel's position, and the weights of nearby LEDs."""

from myhdl import always, always_comb

from rtl_gen.common.delay import delay
from rtl_gen.common.rom import rom
from rtl_gen.hdl import (
    Clock,
    Instances,
    Signal,
    bits_for,
    constant,
    flag,
    instances,
    module,
    unsigned,
    wire,
)
from rtl_gen.zones.product import zone_product
from tcon_spec.zones.spread import FULL_LEVEL
from tcon_spec.zones.tiling import STEP_BITS
from tcon_spec.zones.weights import PHASE_BITS, SCALE_BITS, Axis

FINE_WIDTH = 32  # of a position, in the units of a step
FIELD = 16  # bits of each weight, and of each level, in a word of them
SUM_WIDTH = 17
WEIGHTS_LATENCY, SCALE_LATENCY, RESCALE_LATENCY = 3, 4, 3


def _by_leds(axis: Axis, **_: object) -> str:
    return str(axis.leds)


def place_signal(axis: Axis) -> Signal:
    return unsigned(bits_for(axis.leds - 1) + PHASE_BITS)


def cell_signal(axis: Axis) -> Signal:
    return unsigned(bits_for(axis.leds + axis.reach))


def wire_stride(stride: Signal, step: Signal, lanes: int) -> None:
    """The distance that `lanes` points cover."""
    low = (lanes - 1).bit_length()
    wire(stride, *filter(len, (constant(0, FINE_WIDTH - len(step) - low), step, constant(0, low))))


@module(variant=_by_leds)
def zone_place(
    clock: Clock,
    restart: Signal,
    advance: Signal,
    origin: Signal,
    stride: Signal,
    place: Signal,
    axis: Axis,
) -> Instances:
    """Steps along an axis in 512ths of a pitch, and saturates at the far edge.

    Latency: 2 clocks.
    """
    fine, low, edge, last = unsigned(FINE_WIDTH), STEP_BITS - PHASE_BITS, axis.leds, axis.last_place
    high = low + len(place)

    @always(clock.edge)
    def walk() -> None:
        if restart:
            fine.next = origin
        elif advance:
            fine.next = fine + stride
        if fine[FINE_WIDTH:STEP_BITS] >= edge:
            place.next = last
        else:
            place.next = fine[high:low]

    return instances()


@module(variant=_by_leds)
def zone_weights(
    clock: Clock, valid: Signal, place: Signal, last_tap: Signal, weights: Signal, axis: Axis
) -> Instances:
    """The weights of the LEDs around the position `place`, the first in the low bits.

    `last_tap` is the index of the last of those LEDs, plus one. `weights` holds unless `valid`.
    Latency: 1 clock to `last_tap`, and 3 to `weights`.
    """
    top = PHASE_BITS + len(last_tap)
    ahead, phase, word = unsigned(top), unsigned(PHASE_BITS), unsigned(len(weights))
    lead = 2 * axis.reach + 1 << PHASE_BITS - 1
    words = tuple(
        sum(weight << FIELD * tap for tap, weight in enumerate(row))
        for row in axis.weights.tolist()
    )

    @always_comb
    def look_ahead() -> None:
        ahead.next = place + lead

    @always(clock.edge)
    def split() -> None:
        last_tap.next = ahead[top:PHASE_BITS]
        phase.next = ahead[PHASE_BITS:]

    has_phase = flag()
    delay(clock, valid, has_phase, 1, name="valid_delay")
    rom(clock, has_phase, phase, word, words, variant=f"zone_weights_{axis.taps}")
    delay(clock, word, weights, 1, name="rom_register")
    return instances()


@module(variant=_by_leds)
def zone_scale(clock: Clock, valid: Signal, place: Signal, scale: Signal, axis: Axis) -> Instances:
    """The normalising factor for positions where an edge cuts off some LEDs. Latency: 4 clocks."""
    words, last, middle = tuple(axis.scales.tolist()), axis.last_place, axis.last_place // 2
    deepest, index_bits = len(words) - 1, bits_for(len(words) - 1)
    from_edge, index, word = unsigned(len(place)), unsigned(index_bits), unsigned(len(scale))

    @always(clock.edge)
    def measure() -> None:
        from_edge.next = last - place if place > middle else place
        if from_edge > deepest:
            index.next = deepest
        else:
            index.next = from_edge[index_bits:]

    name = f"zone_scales_{axis.taps}_{min(axis.leds, axis.taps)}"
    has_index = flag()
    delay(clock, valid, has_index, 2, name="valid_delay")
    rom(clock, has_index, index, word, words, variant=name)
    delay(clock, word, scale, 1, name="rom_register")
    return instances()


def scale_signal(axis: Axis) -> Signal:
    return unsigned(bits_for(int(axis.scales.max())))


@module(variant=lambda scale, **_: str(len(scale)))
def zone_rescale(clock: Clock, total: Signal, scale: Signal, light: Signal) -> Instances:
    """A weighted sum times its normalising factor, clamped to full light. Latency: 3 clocks."""
    width = SUM_WIDTH + len(scale) - (SCALE_BITS + 1)
    product, is_over = unsigned(width), flag()
    zone_product(clock, total, scale, product, SCALE_BITS + 1)

    @always_comb
    def compare() -> None:
        is_over.next = product[width:FIELD] != 0

    @always(clock.edge)
    def clamp() -> None:
        light.next = FULL_LEVEL if is_over else product[FIELD:]

    return instances()
