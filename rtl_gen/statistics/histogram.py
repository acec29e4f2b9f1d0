from myhdl import always, always_seq, concat

from rtl_gen.common.adder import add_up
from rtl_gen.common.delay import delay
from rtl_gen.common.ram import RamPort, ram
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    reset_to,
    unsigned,
    wire,
)
from rtl_gen.statistics.luma import LUMA_LATENCY, luma
from rtl_gen.streams import Video

_BANK_LATENCY = 3


class Bins(Bundle):
    """A complete frame's counts, one per clock from grey level 255 down. `last` marks level 0."""

    def __init__(self, count_bits: int) -> None:
        self.valid = flag()
        self.last = flag()
        self.grey = unsigned(8)
        self.count = unsigned(count_bits)


@module
def histogram_bank(
    clock: Clock,
    de: Signal,
    grey: Signal,
    scanning: Signal,
    clearing: Signal,
    scan_grey: Signal,
    count: Signal,
) -> Instances:
    """Counts one grey level per clock into 256 bins, or reads and clears the bin `scan_grey`.

    A count takes four clocks to reach the RAM, so each input is compared with the previous three. A
    match with the nearest two raises the increment. A match with the third, which is being written,
    forwards the write data. `clearing` must cover a scan and its last four clocks. Latency: 3
    clocks to `count`.
    """
    width = len(count)
    write = RamPort(8, width)
    grey0, grey1, grey2 = unsigned(8), unsigned(8), unsigned(8)
    valid0, valid1, valid2 = flag(), flag(), flag()
    same_as_last, same_as_second, collides, collided = flag(), flag(), flag(), flag()
    step = unsigned(2)
    word, written1, written2 = unsigned(width), unsigned(width), unsigned(width)

    # Read-modify-write of a count. Equal inputs that are still in the pipeline are added too.
    @always(clock.edge)
    def update() -> None:
        valid0.next = de or scanning
        grey0.next = scan_grey if scanning else grey

        valid1.next = valid0
        grey1.next = grey0
        same_as_last.next = valid1 and grey1 == grey0
        same_as_second.next = valid2 and grey2 == grey0
        collides.next = write.enable and write.address == grey0
        written1.next = write.data

        valid2.next = valid1
        grey2.next = grey1
        step.next = concat(same_as_last or same_as_second, same_as_last == same_as_second)
        collided.next = collides
        written2.next = written1
        count.next = word

        write.enable.next = valid2
        write.address.next = grey2
        if clearing:
            write.data.next = 0
        elif collided:
            write.data.next = written2 + step
        else:
            write.data.next = count + step

    ram(clock, write, valid0, grey0, word, name="bins")
    return instances()


@module
def histogram(
    clock: Clock, source: Video, steps: Bundle, bins: Bins, busy: Signal, standard: int | None
) -> Instances:
    """A 256-bin histogram of each frame, with one RAM for each value that arrives in a clock.

    `steps_scan` clears it, and with `steps_measure` the counts are also output as `bins`. Latency:
    up to 265 clocks from the scan to the last bin.
    """
    lanes = range(source.lanes)
    if standard is None:
        de, greys = source.de, [source.channel(lane, color) for color in range(3) for lane in lanes]
    else:
        de, greys = flag(), [unsigned(8) for _ in lanes]
        delay(clock, source.de, de, LUMA_LATENCY, reset=True, name="de_delay")
        for lane in lanes:
            luma(clock, source.pixel(lane), greys[lane], standard)
    scanning, reporting, scan_grey = flag(), flag(), unsigned(8, reset=255)
    counts = [unsigned(len(bins.count) - (len(greys) - 1).bit_length()) for _ in greys]
    for index, count in enumerate(counts):
        histogram_bank(clock, de, greys[index], scanning, busy, scan_grey, count, name="bank")
    total, tree_latency = add_up(clock, counts)
    wire(bins.count, total)
    arriving = flag()
    delay(
        clock, scanning, arriving, _BANK_LATENCY + tree_latency - 1, reset=True, name="scan_delay"
    )
    arrived = flag()
    reset_to(bins.grey, 255)

    @always_seq(clock.edge, clock.rst_n)
    def scan() -> None:
        if steps.scan:
            scanning.next = 1
            busy.next = 1
            reporting.next = steps.measure
        elif scan_grey == 0:
            scanning.next = 0
        elif arrived and not arriving:
            busy.next = 0
        if scanning:
            scan_grey.next = scan_grey - 1
        arrived.next = arriving
        bins.valid.next = arriving and reporting
        bins.last.next = bins.grey == 1
        if bins.valid:
            bins.grey.next = bins.grey - 1

    return instances()
