"""Drives chains of TLC5955 or TLC6C5748-Q1."""

from myhdl import always, always_comb, always_seq

from rtl_gen.common.rom import rom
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
    part,
    states,
    unsigned,
    wire,
)
from rtl_gen.zones.led_words import led_words
from tcon_spec.settings import Settings
from tcon_spec.zones.leds import CHANNELS, CHIP_BITS, chains_of, chips_in_chain

_FIRST_BIT = CHIP_BITS - 1
_FETCH_BITS = 15
_ENHANCED_PWM, _REPEAT = 1 << 3, 1 << 0


def _control_words(current: int) -> tuple[int, ...]:
    """Full dot correction and brightness, auto repeat, ES-PWM, and immediate update on LAT."""
    bits = 0x196 << 760 | (_ENHANCED_PWM | _REPEAT) << 366 | (1 << 21) - 1 << 345
    bits |= 0o111 * current << 336 | (1 << 336) - 1
    return tuple(bits >> 16 * word & 0xFFFF for word in range(CHANNELS + 1))


@module
def led_shifter(
    clock: Clock,
    regs: Bundle,
    request: Signal,
    refresh: Signal,
    words: Signal,
    rewind: Signal,
    fetch: Signal,
    pins: Bundle,
    settings: Settings,
) -> Instances:
    """Writes the control data twice and then the levels, and the levels again at each `request`.

    A request waits for the transfer under way. After `refresh`, the control data follows the next
    levels. GSCLK starts and `led_enable` rises with the first levels, and GSCLK pauses around LAT.
    Latency: 769 SCLK periods for each chip, plus 20.
    """
    state, Step = states("IDLE", "FETCH", "SHIFT", "REST", "LATCH", "HOLD")
    chains, last_chip = chains_of(settings), chips_in_chain(settings) - 1
    every_chain = (1 << chains) - 1
    timer, ticks, is_high = unsigned(len(regs.leds_half_period)), flag(), flag()
    slot, chips_left, controls_left = (
        unsigned(10),
        unsigned(bits_for(last_chip)),
        unsigned(2, reset=2),
    )
    is_wanted, is_stale, is_clocked, has_levels = flag(1), flag(), flag(), flag()
    starts_word, is_header, falls, moves = flag(), flag(), flag(), flag()
    shifted, tops, control = unsigned(len(words)), unsigned(chains), unsigned(16)
    is_data, is_marked, is_latching, is_gated = flag(), flag(), flag(), flag()
    control_words = _control_words(settings.leds.current)
    rom(clock, constant(1), part(slot, 4, 6), control, control_words, variant="led_control")
    wire(tops, *(part(shifted, 16 * chain + 15) for chain in reversed(range(chains))))

    @always_comb
    def decode() -> None:
        falls.next = ticks and is_high
        moves.next = ticks and is_high and state == Step.SHIFT

    @always_seq(clock.edge, clock.rst_n)
    def keep_time() -> None:
        ticks.next = timer <= 1
        timer.next = regs.leds_half_period if timer <= 1 else timer - 1
        if ticks:
            is_high.next = not is_high

    @always(clock.edge)
    def shift() -> None:
        starts_word.next = slot[4:] == 15
        is_header.next = slot == _FIRST_BIT
        if moves:
            shifted.next = words if starts_word else shifted << 1

    @always_seq(clock.edge, clock.rst_n)
    def advance() -> None:
        fetch.next = moves and starts_word
        rewind.next = 0
        if falls:
            is_clocked.next = state == Step.SHIFT
            is_data.next = state == Step.SHIFT and controls_left == 0 and not is_header
            is_marked.next = state == Step.SHIFT and controls_left != 0 and control[slot[4:]]
            is_latching.next = state == Step.LATCH
            is_gated.next = has_levels and state != Step.LATCH and state != Step.HOLD
            slot.next = slot - 1
            if state == Step.LATCH:
                state.next = Step.HOLD
            elif state == Step.HOLD:
                state.next = Step.IDLE
                if controls_left == 0:
                    has_levels.next = 1
                    controls_left.next = is_stale
                    is_stale.next = 0
                else:
                    controls_left.next = controls_left - 1
            elif state == Step.IDLE and (is_wanted or controls_left != 0):
                state.next = Step.FETCH
                slot.next = _FETCH_BITS
                chips_left.next = last_chip
                is_wanted.next = is_wanted and controls_left != 0
                rewind.next = 1
                fetch.next = 1
            elif state == Step.REST:
                state.next = Step.LATCH
            elif state != Step.IDLE and slot == 0:
                slot.next = _FIRST_BIT
                if state == Step.FETCH:
                    state.next = Step.SHIFT
                elif chips_left == 0:
                    state.next = Step.REST
                else:
                    chips_left.next = chips_left - 1
        if request:
            is_wanted.next = 1
        if refresh:
            is_stale.next = 1

    @always_seq(clock.edge, clock.rst_n)
    def drive_pins() -> None:
        pins.led_sclk.next = is_high and is_clocked
        pins.led_gsclk.next = is_high and is_gated
        pins.led_lat.next = is_latching
        pins.led_enable.next = has_levels
        if is_data:
            pins.led_sin.next = tops
        else:
            pins.led_sin.next = every_chain if is_marked else 0

    return instances()


@module
def led_driver(
    clock: Clock,
    regs: Bundle,
    drives: Bundle,
    sweep: Bundle,
    scale: Signal,
    request: Signal,
    refresh: Signal,
    pins: Bundle,
    settings: Settings,
) -> Instances:
    """Sends the levels of the `sweep` to the LED driver chips. Latency: the shifter's."""
    words, rewind, fetch = unsigned(16 * chains_of(settings)), flag(), flag()
    led_words(clock, drives, sweep, scale, rewind, fetch, words, settings)
    led_shifter(clock, regs, request, refresh, words, rewind, fetch, pins, settings)
    return instances()
