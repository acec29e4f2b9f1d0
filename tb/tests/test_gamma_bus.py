"""In the whole design, the duty and the gamma references move together, whatever the bus does."""

from dataclasses import replace
from typing import Any

from cocotbext.tcon.wire.gamma_parts import SpiGammaDacs
from models.gamma_references import references
from tb.bench import Bench
from tb.builds import baseline_for, can_run, tightest_timing
from tb.catalog import DEFAULT_BUILD_ONLY, design_test, small
from tb.needs import (
    EVERY_GREY,
    Need,
)
from tb.pictures import flat
from tb.sequences.algorithms import NO_DWELL, Rng, as_shipped, size_of
from tb.sequences.any_build import (
    also_on_icarus,
)
from tcon_spec.design import Design
from tcon_spec.settings import Gamma
from tcon_spec.timing import Timing

_MODULES = ["tcon_gamma", "tcon_gamma_step", "tcon_gamma_writer", "tcon_decision"]
_DIMMING = as_shipped("threshold") | {"compensation": "gamma", "step_frames": 1} | NO_DWELL
_DUTY_OF = {255: 255, 200: 150, 128: 56}  # ceil(255 (grey / 255) ** 2.2)
_STORE_BYTES, _UPDATE_BYTES = 34, 4
_INTERNAL = {"spi_reference": "internal"}
_FAST = 24  # more lines of blanking, with which a whole I2C write fits


def _timing(build: Design, gamma: Gamma, more_lines: int) -> Timing:
    """With no more lines, the bus is slow."""
    timing = tightest_timing(build, gamma)
    return replace(timing, v_back=timing.v_back + more_lines)


def _needs(bus: str, **gamma: Any) -> list[Need | str]:
    def holds_the_frame(build: Design) -> bool:
        if (baseline := baseline_for(build)) is None:
            return False
        settings = baseline.settings.changed(gamma={"bus": bus, **gamma})
        timing = _timing(build, settings.gamma, _FAST)
        return can_run(build, settings.changed(video={"timing": timing}))

    room = Need("counters that hold a frame with a whole gamma write", holds_the_frame)
    return ["threshold", f"gamma_{bus}", EVERY_GREY, room]


_test = also_on_icarus("gamma-dimming", modules=_MODULES, needs=_needs("i2c"))


async def _set_up(bench: Bench, more_lines: int = 0, **gamma: Any) -> None:
    timing = _timing(bench.build, replace(bench.design.settings.gamma, **gamma), more_lines)
    await bench.apply(backlight=_DIMMING, gamma=gamma, video={"timing": timing})


async def _show(bench: Bench, *greys: int) -> list[int | None]:
    """The duty of each frame, which must have come with its own references."""
    await bench.send(*(flat(size_of(bench), grey) for grey in greys))
    await bench.flush()
    frames = bench.frames[-len(greys) :]
    for frame in frames:
        if frame.references_known:
            assert frame.references == references(bench.design.settings, frame.code)
    return [frame.duty for frame in frames]


async def _check_lag(bench: Bench, lag: int, transfers_for_each: int) -> None:
    greys = [200, 128, 255, 128, 128, 128, 128]
    transfers, latches = len(bench.transfers), len(bench.latches)
    assert await _show(bench, *greys) == ([255] * lag + [_DUTY_OF[g] for g in greys])[: len(greys)]
    assert len(bench.transfers) - transfers == 4 * transfers_for_each  # none while it stands
    for latch in bench.latches[latches:]:
        for frame in bench.frames[-len(greys) :]:
            lines = frame.observed.line_starts
            assert not lines[0] <= latch.time < lines[-1] + bench.design.raster.active
    assert not await bench.errors()


@_test
async def test_a_slow_bus_stores_during_the_picture_at_lag_2(bench: Bench, rng: Rng) -> None:
    await _set_up(bench)
    bench.gamma.stretch(25, count=1000)  # or it would be over before so small a picture starts
    await _check_lag(bench, lag=2, transfers_for_each=2)
    store = bench.transfers[-2]
    assert len(store.data) == _STORE_BYTES
    assert len(bench.wave("out_de", store.start, store.end).rises)


@_test
async def test_a_fast_bus_writes_all_in_blanking_at_lag_1(bench: Bench, rng: Rng) -> None:
    await _set_up(bench, _FAST, address=0x75)
    await _check_lag(bench, lag=1, transfers_for_each=2)
    assert not bench.wave("out_de", bench.transfers[-2].start, bench.transfers[-1].end).values.any()


@design_test(modules=_MODULES, needs=_needs("spi"))
async def test_spi_writes_both_parts_in_blanking_at_lag_1(bench: Bench, rng: Rng) -> None:
    await _set_up(bench, _FAST, bus="spi")
    await _check_lag(bench, lag=1, transfers_for_each=16 + 2)


@design_test(modules=_MODULES, needs=_needs("spi", spi_khz=800))
async def test_slow_spi_stores_a_frame_ahead_at_lag_2(bench: Bench, rng: Rng) -> None:
    await _set_up(bench, bus="spi", spi_khz=800)
    await _check_lag(bench, lag=2, transfers_for_each=16 + 2)


@design_test(modules=_MODULES, needs=[*_needs("spi", spi_khz=800, **_INTERNAL)])
async def test_parts_on_their_internal_reference_get_its_command_first(
    bench: Bench, rng: Rng
) -> None:
    for khz, more_lines, lag in ((10_000, _FAST, 1), (800, 0, 2)):
        await _set_up(bench, more_lines, bus="spi", spi_khz=khz, spi_reference="external")
        await _show(bench, 255, 255, 255)
        dacs, earlier = SpiGammaDacs(), len(bench.transfers)
        await _set_up(bench, more_lines, **_INTERNAL)
        await _show(bench, 255, 255, 255)
        *_, latch = map(dacs.take, bench.transfers[earlier:])
        assert latch and latch.codes == references(bench.design.settings, 255)
        await _check_lag(bench, lag, transfers_for_each=16 + 2)


@design_test(
    designs=small("gamma-dimming", (32, 4), gamma={"power_up_ms": 2.0}),
    suite="nightly",
    simulators=("icarus", "verilator", "compiled"),
)
async def test_the_duty_stays_full_until_the_part_has_powered_up(bench: Bench, rng: Rng) -> None:
    released, written = bench.now + 16, len(bench.transfers)
    bench.reset("pixel", clocks=16)
    await bench.ready(gamma=False)
    duties = await _show(bench, *[128] * 5)
    first = bench.transfers[written].start
    assert first - released >= bench.design.clocks(2e-3)
    early = [frame.duty for frame in bench.frames[-5:] if frame.observed.sync < first]
    assert len(early) >= 2 and set(early) == {255} and duties[-1] != 255


async def _fails_once(bench: Bench, error: str, old: int, new: int) -> None:
    """The fault is set. It costs one frame, in which the old duty and references stay."""
    late = bench.design.lag + 1
    assert await _show(bench, *[new] * (late + 1)) == [_DUTY_OF[old]] * late + [_DUTY_OF[new]]
    assert await bench.errors() == {error}


async def _refuse_each(bench: Bench, places: list[int]) -> None:
    old = 255
    for turn, byte in enumerate(places):
        new = (128, 200)[turn % 2]
        bench.gamma.nack(byte)
        await _fails_once(bench, "gamma_nack", old, new)
        old = new


@_test
async def test_a_nack_costs_one_frame_on_either_bus_speed(bench: Bench, rng: Rng) -> None:
    for more_lines in (0, _FAST):
        await _set_up(bench, more_lines)
        await _show(bench, 255, 255, 255)
        await _refuse_each(bench, [int(rng.integers(34)), 37])


@design_test(modules=_MODULES, simulators=("compiled",), needs=_needs("i2c"))
async def test_a_nack_at_every_byte_is_flagged_and_tried_again(bench: Bench, rng: Rng) -> None:
    await _set_up(bench)
    await _refuse_each(bench, list(range(_STORE_BYTES + _UPDATE_BYTES)))


@_test
async def test_stretching_is_followed_up_to_its_limit(bench: Bench, rng: Rng) -> None:
    await _set_up(bench, stretch_limit_us=50)
    limit = bench.design.clocks(50e-6)
    bench.gamma.stretch(15, count=_STORE_BYTES + _UPDATE_BYTES)
    assert await _show(bench, 128, 128, 128) == [255, 255, 56] and not await bench.errors()
    for byte, old, new in ((5, 128, 200), (_STORE_BYTES + 1, 200, 128)):
        bench.gamma.stretch(limit + 40, byte)
        await _fails_once(bench, "gamma_bus", old, new)


@also_on_icarus("gamma-dimming", modules=_MODULES, needs=_needs("i2c"), slow=False)
async def test_an_update_stretched_past_the_blanking_is_given_up(bench: Bench, rng: Rng) -> None:
    await _set_up(bench)
    bench.gamma.stretch(bench.design.gamma_window, _STORE_BYTES + 2)
    assert await _show(bench, *[128] * 3) == [255] * 3
    assert (await _show(bench, 128, 128))[-1] == 56 and await bench.errors() == {"gamma_bus"}


@_test
async def test_a_stuck_sda_is_cleared_and_one_that_stays_keeps_the_duty(
    bench: Bench, rng: Rng
) -> None:
    await _set_up(bench)
    bench.gamma.hold_sda(9)
    assert await _show(bench, 128, 128, 128) == [255, 255, 56]
    assert await bench.errors() == {"gamma_bus"}
    bench.gamma.hold_sda(10_000)
    assert await _show(bench, *[200] * 4) == [56] * 4 and await bench.errors() == {"gamma_bus"}
    bench.gamma.heal()
    assert (await _show(bench, *[200] * 3))[-1] == 150


async def _reset_at(bench: Bench, rng: Rng, bits: list[int]) -> None:
    """Each bit counts from the start of the store that follows a reset."""
    bit_clocks = sum(bench.design.i2c_phases)
    released, written = bench.now + 16, len(bench.transfers)
    bench.reset("pixel", clocks=16)
    await bench.ready()
    to_store = bench.transfers[written].start - released
    for bit in bits:
        cut = 16 + to_store + bit * bit_clocks + int(rng.integers(bit_clocks))
        bench.reset("pixel", clocks=16)
        bench.gamma.hold_sda(int(rng.integers(1, 10)), after=cut + 4)
        await bench.idle(cut)
        bench.reset("pixel", clocks=16)
        await bench.ready()
        assert await bench.errors() == {"gamma_bus"}
        assert bench.latches[-1].codes == references(bench.design.settings, 255)
    await _set_up(bench)
    assert await _show(bench, 128, 128, 128) == [255, 255, 56] and not await bench.errors()


@also_on_icarus("gamma-dimming", modules=_MODULES, needs=[DEFAULT_BUILD_ONLY])
async def test_a_reset_in_a_write_with_sda_held_low_is_recovered_from(
    bench: Bench, rng: Rng
) -> None:
    await _reset_at(bench, rng, rng.integers(9 * _STORE_BYTES, size=3).tolist())


@design_test(
    modules=_MODULES,
    simulators=("compiled",),
    suite="nightly",
    seconds=1200,
    needs=[DEFAULT_BUILD_ONLY],
)
async def test_a_reset_at_every_bit_with_sda_held_low_is_recovered_from(
    bench: Bench, rng: Rng
) -> None:
    await _reset_at(bench, rng, list(range(9 * _STORE_BYTES)))
