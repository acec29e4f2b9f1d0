"""Conversion to and from base-2 logarithms, in sixteenths. Both directions round up."""

from myhdl import always, concat

from rtl_gen.common.delay import delay
from rtl_gen.common.rom import rom
from rtl_gen.hdl import (
    Clock,
    Instances,
    Signal,
    constant,
    ignore_bits,
    instances,
    module,
    part,
    unsigned,
)
from tcon_spec.zones.solver import LOGARITHMS, POWERS

LOG_WIDTH = 11
_SHIFTS = 32, 16, 8, 4, 2, 1
LOGARITHM_LATENCY, POWER_LATENCY = len(_SHIFTS) + 2, 3


@module(variant=lambda shift, **_: str(shift))
def zone_normalise(
    clock: Clock, value: Signal, exponent: Signal, raised: Signal, lowered: Signal, shift: int
) -> Instances:
    """One normaliser stage: shifts out and counts a run of leading zeros. Latency: 1 clock."""
    width = len(value)
    kept = width - shift

    @always(clock.edge)
    def normalise() -> None:
        if value[width:kept] == 0:
            raised.next = value << shift
            lowered.next = exponent - shift
        else:
            raised.next = value
            lowered.next = exponent

    return instances()


@module
def zone_logarithm(clock: Clock, value: Signal, logarithm: Signal) -> Instances:
    """The base-2 logarithm of a non-zero value, in sixteenths. Latency: 8 clocks."""
    width = len(value)
    values = [value, *(unsigned(width) for _ in _SHIFTS)]
    exponents = [constant(width - 1, 6), *(unsigned(6) for _ in _SHIFTS)]
    for n, shift in enumerate(_SHIFTS):
        zone_normalise(clock, values[n], exponents[n], values[n + 1], exponents[n + 1], shift)
    ignore_bits(values[-1], width - 6)
    ignore_bits(values[-1], 1, width - 1)
    fraction, exponent = unsigned(5), unsigned(6)
    top_bits = part(values[-1], width - 6, 5)
    rom(clock, constant(1), top_bits, fraction, LOGARITHMS, variant="zone_logarithms")
    delay(clock, exponents[-1], exponent, 1, name="exponent_delay")

    @always(clock.edge)
    def join() -> None:
        logarithm.next = concat(exponent, "0000") + fraction

    return instances()


@module(variant=lambda value, **_: str(len(value)))
def zone_power(clock: Clock, logarithm: Signal, value: Signal) -> Instances:
    """The antilogarithm times 32, where that fits the output. Latency: 3 clocks."""
    exponent_bits = len(logarithm) - 4
    fraction, exponent, partly = unsigned(6), unsigned(exponent_bits), unsigned(13)
    bytes_up = unsigned(exponent_bits - 3)
    rom(clock, constant(1), part(logarithm, 0, 4), fraction, POWERS, variant="zone_powers")
    delay(clock, part(logarithm, 4, exponent_bits), exponent, 1, name="exponent_delay")

    @always(clock.edge)
    def shift() -> None:
        partly.next = fraction << exponent[3:]
        bytes_up.next = exponent[exponent_bits:3]
        value.next = partly << concat(bytes_up, "000")

    return instances()
