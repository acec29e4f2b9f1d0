"""Each RAM, ROM and shift register alone, word by word."""

from collections import deque
from typing import Any

from cocotb.clock import Clock
from numpy.random import Generator

from tb.catalog import FULL, block_test, small
from tb.domains import PERIOD_PS, drive, random_bits, started
from tb.expected.table_words import TABLES, table_words
from tb.expected.zone_words import zone_rom_words
from tcon_spec.design import Design


async def _clock_in(dut: Any, **levels: int) -> None:
    drive(dut, **levels)
    await dut.clk.rising_edge
    await dut.clk.falling_edge


@block_test("tcon_ram_*")
async def test_a_ram_keeps_its_words_and_its_output(
    dut: Any, design: Design, rng: Generator
) -> None:
    """What a macro that replaces it must do too."""
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    depth, width = map(int, dut._name.removeprefix("tcon_ram_").split("x"))
    places = {0, depth - 1, *(1 << bit for bit in range((depth - 1).bit_length()))}
    first = {place: random_bits(rng, width) for place in places}
    for words in (first, {place: word ^ (1 << width) - 1 for place, word in first.items()}):
        for place, word in words.items():
            await _clock_in(
                dut, write_enable=1, write_address=place, write_data=word, read_enable=0
            )
            await _clock_in(dut, write_enable=0, write_data=word ^ 1)
        for place, word in words.items():
            await _clock_in(dut, read_enable=1, read_address=place)
            assert int(dut.read_data.value) == word, place
            await _clock_in(dut, read_enable=0, read_address=place ^ 1)
            assert int(dut.read_data.value) == word, f"{place} was not held"


_THREE_PIECES = small("zone-dimming", (200, 100), zones={"columns": 28, "rows": 16, "tiles": 4})


@block_test("tcon_large_ram", designs={"three-pieces": _THREE_PIECES}, needs=["zones"])
@block_test("tcon_large_ram", needs=["zones"])
async def test_a_large_ram_keeps_the_words_at_the_ends_of_its_pieces(
    dut: Any, design: Design, rng: Generator
) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    if hasattr(dut, "rst_n"):
        await _clock_in(dut, rst_n=0, write_enable=0)
        await _clock_in(dut, rst_n=1)
    zones = design.settings.zones
    depth = 2 * zones.count * zones.tiles_each_way**2
    edges = {place + side for place in range(0, depth, 1024) for side in (0, 1023)}
    places = {depth - 1, *edges, *(1 << bit for bit in range(20))}
    words = {place: random_bits(rng, len(dut.data)) for place in sorted(places) if place < depth}
    for mask in (0, (1 << len(dut.data)) - 1):
        for place, word in words.items():
            await _clock_in(dut, write_enable=1, write_address=place, write_data=word ^ mask)
            await _clock_in(dut, write_enable=0, write_data=~(word ^ mask) & 0xFF)
        read = []
        for place in [*words, 0, 0, 0, 0]:
            await _clock_in(dut, address=place)
            read.append(dut.data.value)
        assert [int(word) ^ mask for word in read[4:]] == list(words.values())


async def test_a_rom_holds_the_words_of_the_model(dut: Any, design: Design, rng: Generator) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    name = dut._name.removeprefix("tcon_rom_")
    if name == "reciprocal":
        words = [0, *(((1 << 18) + grey) // (2 * grey) for grey in range(1, 256))]
    else:
        words = table_words(name, design.settings)
    for address, word in enumerate(words):
        await _clock_in(dut, enable=1, address=address)
        assert int(dut.data.value) == word, address
    await _clock_in(dut, enable=0, address=next(n for n, w in enumerate(words) if w != words[-1]))
    assert int(dut.data.value) == words[-1]


@block_test("tcon_rom_zone_*", needs=["zones"])
@block_test("tcon_rom_led_*", needs=["zones"])
async def test_a_rom_of_the_zones_holds_its_words(dut: Any, design: Design, rng: Generator) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    words = zone_rom_words(dut._name.removeprefix("tcon_rom_"), design)
    for address, word in enumerate(words):
        await _clock_in(dut, enable=1, address=address)
        assert int(dut.data.value) == word, address
    await _clock_in(dut, enable=0, address=0)
    assert int(dut.data.value) == words[-1]


for _name in (*TABLES, "reciprocal"):
    block_test(f"tcon_rom_{_name}", designs={_name: FULL})(test_a_rom_holds_the_words_of_the_model)


@block_test("tcon_delay_*", simulators=["icarus"], slow=True)
async def test_a_delay_is_as_long_as_its_name_says(
    dut: Any, design: Design, rng: Generator
) -> None:
    Clock(dut.clk, PERIOD_PS, "ps").start(start_high=False)
    width, clocks = map(int, dut._name.split("_")[2].split("x"))
    if hasattr(dut, "rst_n"):
        await _clock_in(dut, rst_n=0, source=(1 << width) - 1)
        for _ in range(clocks):
            assert int(dut.delayed.value) == 0
            await _clock_in(dut, rst_n=1)
    words = [0, (1 << width) - 1, *(random_bits(rng, width) for _ in range(8))]
    seen = []
    for word in words + [0] * clocks:
        dut.source.value = word
        await dut.clk.rising_edge
        seen.append(dut.delayed.value)
        await dut.clk.falling_edge
    assert [int(word) for word in seen[clocks:]] == words


@block_test("tcon_axis_fifo_1184", designs={"split": small("bypass", (1920, 1080))})
@block_test("tcon_axis_fifo_*")
async def test_a_queue_of_beats_keeps_their_order_from_empty_to_full_and_round(
    dut: Any, design: Design, rng: Generator
) -> None:
    clock, depth = await started(dut), int(dut._name.rpartition("_")[2])
    waiting: deque[int] = deque()
    fullest = 0
    for clocks, gives, takes in ((depth + 8, 1, 0), (depth, 0.6, 0.6), (2 * depth, 0, 0.7)):
        for _ in range(clocks):
            level, is_taken = int(dut.level.value), rng.random() < takes
            if is_taken and dut.head_valid.value:
                assert int(dut.head_pixels.value) == waiting.popleft()
            if is_given := level < depth and rng.random() < gives:
                waiting.append(random_bits(rng, len(dut.tail_pixels)))
                drive(dut, tail_pixels=waiting[-1])
            drive(dut, tail_valid=is_given, head_ready=is_taken)
            fullest = max(fullest, len(waiting))
            await clock.tick()
    assert fullest == depth + 2 and not waiting and not dut.head_valid.value
