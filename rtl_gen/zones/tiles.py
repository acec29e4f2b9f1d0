"""Tile statistics: the brightest sub-pixel, and a weighted count of those near its level."""

import math

from myhdl import always, always_comb, always_seq, concat

from rtl_gen.common.adder import add_up
from rtl_gen.common.delay import delay
from rtl_gen.common.large_ram import LARGE_RAM_LATENCY, large_ram
from rtl_gen.common.ram import RamPort, look_up
from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    bits_for,
    flag,
    ignore_bits,
    instances,
    module,
    part,
    unsigned,
    wire,
)
from rtl_gen.streams import Video
from rtl_gen.zones.logarithms import LOG_WIDTH, LOGARITHM_LATENCY, zone_logarithm
from tcon_spec.design import Design
from tcon_spec.timing import ceil_div
from tcon_spec.zones.tiling import sides_of

_TERM_WIDTH = 35
TILE_LATENCY = LARGE_RAM_LATENCY


def _most_sub_pixels(design: Design) -> int:
    """In a tile. A narrower picture may have as many lines as the registers can count."""
    zones, raster = design.settings.zones, design.raster
    lines = ceil_div(1 << raster.v_total.bit_length(), zones.rows * zones.tiles_each_way)
    return 3 * sides_of(zones, raster)[0].tile * lines


class Tiles(Bundle):
    """The tiles of the frame being solved, read by `index` in raster order."""

    def __init__(self, design: Design) -> None:
        zones = design.settings.zones
        self.across = unsigned(bits_for(zones.columns * zones.tiles_each_way))
        self.down = unsigned(bits_for(zones.rows * zones.tiles_each_way))
        self.index = unsigned(bits_for(zones.count * zones.tiles_each_way**2 - 1))
        self.peak = unsigned(8)
        self.weighted_count = unsigned(
            bits_for(math.ceil(16 * math.log2(_most_sub_pixels(design))) + 4)
        )


@module
def zone_term(clock: Clock, grey: Signal, term: Signal) -> Instances:
    """A sub-pixel's weight in the count: at least 8 * 2^(grey / 8). Latency: 1 clock."""

    @always(clock.edge)
    def shift() -> None:
        term.next = concat(True, grey[3:]) << grey[8:3]

    return instances()


@module
def zone_larger(clock: Clock, left: Signal, right: Signal, larger: Signal) -> Instances:
    """One node of a maximum tree. Latency: 1 clock."""

    @always(clock.edge)
    def compare() -> None:
        larger.next = left if left > right else right

    return instances()


def _brightest(clock: Clock, greys: list[Signal]) -> Signal:
    """With the latency of an adder tree."""
    while len(greys) > 1:
        pairs = [(greys[n], greys[min(n + 1, len(greys) - 1)]) for n in range(0, len(greys), 2)]
        greys = [unsigned(8) for _ in pairs]
        for (left, right), larger in zip(pairs, greys, strict=True):
            if left is right:
                delay(clock, left, larger, 1, name="odd_grey")
            else:
                zone_larger(clock, left, right, larger, name="larger")
    return greys[0]


@module
def zone_tile_walk(
    clock: Clock,
    regs: Bundle,
    steps: Bundle,
    coming: Signal,
    run: Bundle,
    tiles: Tiles,
    most: tuple[int, int],
) -> Instances:
    """Splits each line into runs, one for each tile that it crosses.

    `coming` is DE, a clock early. Tiles programmed too small cannot overflow the RAMs, because the
    last column and the last row of tiles take the remainder. Latency: none.
    """
    last_column, most_down = most[0] - 1, most[1]
    de, was_de, is_line_over, is_last_line = (flag() for _ in range(4))
    clocks_left, lines_left = (
        unsigned(len(regs.zone_tile_clocks)),
        unsigned(len(regs.zone_tile_lines)),
    )
    across, down = unsigned(len(tiles.across)), unsigned(len(tiles.down))
    row_start = unsigned(len(run.index))
    # `clocks_left` is 1; the column is not the last. Both are known a clock ahead, for speed.
    is_spent, has_room = flag(), flag()
    has_second_column, last_but_one = int(last_column > 0), max(last_column - 1, 0)

    @always_comb
    def cut() -> None:
        run.ends.next = de and (not coming or (is_spent and has_room))

    @always_seq(clock.edge, clock.rst_n)
    def along_line() -> None:
        de.next = coming
        was_de.next = de
        is_line_over.next = was_de and not de
        run.begins.next = run.ends or not de
        if run.ends or not de:
            clocks_left.next = regs.zone_tile_clocks
            is_spent.next = regs.zone_tile_clocks == 1
        else:
            clocks_left.next = clocks_left - 1
            is_spent.next = clocks_left == 2
        if not de:
            run.column.next = 0
            has_room.next = has_second_column
        elif run.ends:
            run.column.next = run.column + 1
            has_room.next = run.column != last_but_one
            across.next = run.column + 1

    @always_seq(clock.edge, clock.rst_n)
    def down_frame() -> None:
        is_last_line.next = lines_left == 1
        if steps.finish:
            run.opens.next = 1
            run.index.next = 0
            row_start.next = 0
            lines_left.next = regs.zone_tile_lines
            down.next = 0
        elif run.ends:
            run.index.next = run.index + 1
        elif was_de and not de and run.opens:
            down.next = down + 1
        elif is_line_over and is_last_line and down != most_down:
            run.opens.next = 1
            row_start.next = run.index
            lines_left.next = regs.zone_tile_lines
        elif is_line_over:
            run.opens.next = 0
            run.index.next = row_start
            lines_left.next = lines_left - 1
        if steps.decide:
            tiles.across.next = across
            tiles.down.next = down

    return instances()


@module
def zone_tiles(
    clock: Clock,
    regs: Bundle,
    steps: Bundle,
    source: Video,
    tiles: Tiles,
    brightest: Bundle,
    design: Design,
) -> Instances:
    """Accumulates a frame's tiles in one bank, while the solver reads the previous frame's.

    Every line writes its tiles' running totals. `brightest_grey` is each clock's brightest
    sub-pixel, and `brightest_coming` its DE, a clock early. Latency: 4 clocks from `tiles_index`.
    """
    zones = design.settings.zones
    most = zones.columns * zones.tiles_each_way, zones.rows * zones.tiles_each_way
    greys = [source.channel(lane, color) for lane in range(source.lanes) for color in range(3)]
    terms = [unsigned(_TERM_WIDTH) for _ in greys]
    for index, term in enumerate(terms):
        zone_term(clock, greys[index], term, name="term")
    clock_sum, tree = add_up(clock, terms)
    clock_peak, coming = brightest.grey, brightest.coming
    delay(clock, _brightest(clock, greys), clock_peak, 1, name="peak_delay")
    delay(clock, source.de, coming, tree, reset=True, name="de_delay")

    column_bits, index_bits = bits_for(most[0] - 1), len(tiles.index)
    run = Bundle(begins=flag(), ends=flag(), opens=flag())
    run.column, run.index = unsigned(column_bits), unsigned(index_bits)
    zone_tile_walk(clock, regs, steps, coming, run, tiles, most)

    width = max(len(clock_sum), _TERM_WIDTH + bits_for(_most_sub_pixels(design) - 1))
    run_sum, line_sum, tile_sum = (unsigned(width) for _ in range(3))
    run_peak, line_peak, tile_peak = (unsigned(8) for _ in range(3))
    lines, above, opens = RamPort(column_bits, width + 8), unsigned(width + 8), flag()
    look_up(clock, lines, run.column, above, "lines", most[0])
    delay(clock, run.opens, opens, 2, name="opens_delay")
    delay(clock, run.ends, lines.enable, 3, reset=True, name="ends_delay")
    delay(clock, run.column, lines.address, 3, name="column_delay")
    wire(lines.data, tile_sum, tile_peak)
    top = width + 8

    @always(clock.edge)
    def gather() -> None:
        run_sum.next = clock_sum if run.begins else run_sum + clock_sum
        if run.begins or clock_peak > run_peak:
            run_peak.next = clock_peak
        line_sum.next = run_sum
        line_peak.next = run_peak
        tile_sum.next = line_sum if opens else line_sum + above[top:8]
        tile_peak.next = line_peak if opens or line_peak > above[8:] else above[8:]

    count_bits, to_write = len(tiles.weighted_count), LOGARITHM_LATENCY + 1
    logarithm, weighted_count, alone = (
        unsigned(LOG_WIDTH),
        unsigned(count_bits),
        unsigned(LOG_WIDTH),
    )
    late_peak, peak, index = unsigned(8), unsigned(8), unsigned(index_bits)
    store, bank, spare_bank = RamPort(index_bits + 1, count_bits + 8), flag(), flag(1)
    zone_logarithm(clock, tile_sum, logarithm)
    delay(clock, tile_peak, late_peak, LOGARITHM_LATENCY - 1, name="tile_peak_delay")
    delay(clock, late_peak, peak, 2, name="stored_peak_delay")
    delay(clock, lines.enable, store.enable, to_write, reset=True, name="store_delay")
    delay(clock, run.index, index, 3 + to_write, name="index_delay")
    wire(store.address, index, spare_bank)
    wire(store.data, weighted_count, peak)
    ignore_bits(logarithm, LOG_WIDTH - count_bits, count_bits)
    ignore_bits(alone, LOG_WIDTH - count_bits, count_bits)

    @always(clock.edge)
    def relate() -> None:
        alone.next = concat(late_peak, False) + 48  # the logarithm of the peak's own term
        weighted_count.next = logarithm[count_bits:] - alone[count_bits:]

    @always_seq(clock.edge, clock.rst_n)
    def turn() -> None:
        if steps.decide:
            bank.next = spare_bank
            spare_bank.next = bank

    address, word = unsigned(index_bits + 1), unsigned(count_bits + 8)
    wire(address, tiles.index, bank)
    large_ram(clock, store, address, word, 2 * most[0] * most[1], name="tiles")
    wire(tiles.peak, part(word, 0, 8))
    wire(tiles.weighted_count, part(word, 8, count_bits))
    return instances()
