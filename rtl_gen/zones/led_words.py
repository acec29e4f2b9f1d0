from myhdl import always, always_seq, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.ram import FAR_READ_STAGES, look_up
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
    wire,
)
from rtl_gen.zones.grid import LEVEL_LATENCY, address_bits, zone_level
from rtl_gen.zones.led_scan import BANK_BITS, Sweep
from tcon_spec.settings import Settings
from tcon_spec.zones.leds import CHANNELS, chains_of, channel_of_each_led, chips_in_chain

_DRIVE_LATENCY = 1 + FAR_READ_STAGES


def _wiring(settings: Settings) -> tuple[int, ...]:
    """For each word in the order of sending: a 1 and its LED's address, or 0 if it has none."""
    row_bits, column_bits = address_bits(settings.zones)
    entries = {}
    for led, channel in enumerate(channel_of_each_led(settings)):
        row, column = divmod(led, settings.zones.columns)
        entries[channel] = (1 << row_bits | row) << column_bits | column
    length = CHANNELS * chips_in_chain(settings)
    return tuple(
        entries.get(chain * length + channel, 0)
        for channel in reversed(range(length))
        for chain in range(chains_of(settings))
    )


@module
def led_words(
    clock: Clock,
    drives: Bundle,
    sweep: Bundle,
    scale: Signal,
    rewind: Signal,
    fetch: Signal,
    words: Signal,
    settings: Settings,
) -> Instances:
    """At each `fetch`, the next level for every chain, times `scale` / 65536.

    With `rewind` it is the first, and `sweep` and `scale` are sampled for the whole transfer. An
    address of `drives` is the LED, then the bank. Latency: 14 clocks, and one for each chain.
    """
    wiring, chains = _wiring(settings), chains_of(settings)
    address_width, last, top = sum(address_bits(settings.zones)), len(wiring) - 1, len(words)
    index, left, is_reading = unsigned(bits_for(last)), unsigned(bits_for(chains)), flag()
    word, entry, drive = unsigned(address_width + 1), unsigned(address_width + 1), unsigned(8)
    rom(clock, constant(1), index, word, wiring, variant="led_wiring")
    delay(clock, word, entry, 1, name="rom_register")
    taken, taken_scale = Sweep(settings.zones.rows), unsigned(len(scale))
    led, bank, address = unsigned(address_width), unsigned(BANK_BITS), unsigned(len(drives.address))
    column_bits, is_dimmed, late_dimmed = address_bits(settings.zones)[1], flag(), flag()
    wire(address, led, bank)
    look_up(clock, drives, address, drive, "drives", stages=FAR_READ_STAGES)
    delay(clock, is_dimmed, late_dimmed, _DRIVE_LATENCY, name="dimmed_delay")
    is_wired, has_level, chosen, level = flag(), flag(), unsigned(8), unsigned(16)
    delay(clock, part(entry, address_width), is_wired, _DRIVE_LATENCY + 1, name="wired_delay")
    to_level = _DRIVE_LATENCY + LEVEL_LATENCY + 6
    delay(clock, is_reading, has_level, to_level, reset=True, name="level_delay")
    zone_level(clock, chosen, level)
    near_scale, product, halves = unsigned(len(scale)), unsigned(32), unsigned(17)
    ignore_bits(product, 15)
    ignore_bits(halves, 1)

    @always_seq(clock.edge, clock.rst_n)
    def read() -> None:
        if fetch:
            left.next = chains - 1
            is_reading.next = 1
        elif left != 0:
            left.next = left - 1
        else:
            is_reading.next = 0
        if rewind:
            index.next = 0
        elif is_reading and index != last:
            index.next = index + 1

    @always(clock.edge)
    def choose_frame() -> None:
        if rewind:
            taken.bank.next = sweep.bank
            taken.rows.next = sweep.rows
            taken.is_dimmed.next = sweep.is_dimmed
            taken.was_dimmed.next = sweep.was_dimmed
            taken_scale.next = scale
        led.next = entry[address_width:]
        if entry[address_width:column_bits] < taken.rows:
            bank.next = taken.bank
            is_dimmed.next = taken.is_dimmed
        else:
            bank.next = taken.bank - 1
            is_dimmed.next = taken.was_dimmed

    @always(clock.edge)
    def scale_level() -> None:
        if not is_wired:
            chosen.next = 0
        else:
            chosen.next = drive if late_dimmed else 255
        near_scale.next = taken_scale  # so that the multiplier may lie far from the settings
        product.next = level * near_scale
        halves.next = product[32:15] + 1

    if chains == 1:

        @always(clock.edge)
        def keep() -> None:
            if has_level:
                words.next = halves[17:1]

    else:

        @always(clock.edge)
        def line_up() -> None:
            if has_level:
                words.next = concat(halves[17:1], words[top:16])

    return instances()
