"""No change of duty, period or frame rate ever cuts a PWM period short."""

from itertools import pairwise
from typing import Any

import cocotb
import numpy as np
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from scoreboards.observed import Wave
from tb.bench import Bench
from tb.block_benches.i2c_bus import Probe, now
from tb.catalog import block_test, design_test
from tb.domains import PERIOD_PS, drive, started
from tb.pictures import flat
from tb.sequences.algorithms import UNDIMMED, Rng, shown, size_of
from tb.sequences.any_build import (
    LONG_FRAMES,
    long_frames,
)
from tcon_spec.design import Design

_MODULES = ["tcon_pwm", "tcon_pwm_lock", "tcon_brightness"]
_test = design_test(modules=_MODULES)


def _clock_now() -> int:
    return int(get_sim_time("ps")) // PERIOD_PS


@block_test("tcon_pwm")
async def test_a_duty_changed_at_every_phase_leaves_each_period_old_or_new(
    dut: Any, design: Design, rng: Rng
) -> None:
    period = 257
    clock = await started(dut, period=period, level=100 * 255)
    await dut.out.falling_edge
    await dut.out.rising_edge
    start, times, levels = _clock_now(), [_clock_now()], [1]

    async def watch() -> None:
        while True:
            await dut.out.value_change
            times.append(_clock_now())
            levels.append(int(dut.out.value))

    cocotb.start_soon(watch())
    await clock.tick()
    duties = [100 * 255]
    changes: list[int] = []
    for phase in range(period):
        for duty in (0, 255**2, int(rng.integers(1, 255**2)))[:: 1 if phase % 2 else -1]:
            changes.append(start + period * (len(changes) + 1) + phase)
            await Timer((changes[-1] - _clock_now()) * PERIOD_PS, "ps")
            drive(dut, level=duty)
            duties.append(duty)
    await Timer(3 * period * PERIOD_PS, "ps")

    count = len(changes) + 2
    pin = Wave.from_steps(times, levels, _clock_now()).samples()[: count * period]
    # The duty is read on the clock before a period starts.
    starts = start + period * np.arange(count)
    in_force = np.array(duties)[np.searchsorted(changes, starts - 1, "right")]
    highs = -(-in_force * period // 255**2)
    np.testing.assert_array_equal(pin.reshape(count, period), np.arange(period) < highs[:, None])


@_test
async def test_brightness_moves_to_and_from_off_and_full_with_a_frame(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(backlight=UNDIMMED)
    white, levels = flat(size_of(bench), 255), [0, 255, 90, 0, 170, 255]
    for level in levels:
        bench.stage(backlight={"brightness": level}, after=int(rng.integers(400)))
        await bench.send(white)
    await shown(bench, [white])
    assert [frame.duty for frame in bench.frames] == [255, *levels]


@design_test(modules=_MODULES, needs=[LONG_FRAMES])
async def test_locked_periods_start_with_each_frame_at_any_multiple(bench: Bench, rng: Rng) -> None:
    await bench.apply(video={"timing": long_frames(bench.design)})
    raster = bench.design.raster
    for multiple in (2, 3, 7, raster.frame_clocks // 256):
        await bench.apply(backlight=UNDIMMED | {"brightness": 128, "pwm_multiple": multiple})
        *_, frame = await shown(bench, [flat(size_of(bench), 9)] * 4)
        sync = frame.observed.sync - raster.frame_clocks
        rises = bench.wave("pwm", sync - 1, frame.observed.sync + 1).rises - sync
        period = raster.frame_clocks // multiple
        assert rises.tolist() == [*range(0, multiple * period, period), raster.frame_clocks]


@design_test(modules=["tcon_pwm", "tcon_pwm_lock"], seeded=True, needs=[LONG_FRAMES])
async def test_early_and_late_frames_cut_no_period(bench: Bench, rng: Rng) -> None:
    await bench.apply(
        video={"timing": long_frames(bench.design)}, backlight=UNDIMMED | {"brightness": 100}
    )
    picture, period = flat(size_of(bench), 9), bench.design.pwm_period
    await bench.send(picture, picture)
    start = bench.now
    for shift in (1, -1, -2, 255, 256, -period, *rng.integers(-period, 2 * period, 5).tolist()):
        await bench.send(picture, late=shift)
    await shown(bench, [picture] * 2)
    pin = bench.wave("pwm", start)
    for rise, following in pairwise(pin.rises.tolist()):
        high = pin.between(rise, following).samples().sum()
        assert following - rise >= 256 and high == -(-100 * (following - rise) // 255)
    assert bench.frames[-1].observed.sync in pin.rises


@design_test(modules=_MODULES, needs=[LONG_FRAMES])
async def test_free_running_periods_ignore_the_frames(bench: Bench, rng: Rng) -> None:
    await bench.apply(video={"timing": long_frames(bench.design)})
    for hertz in (1500, 7001, 18_000):
        await bench.apply(backlight=UNDIMMED | {"pwm": "free", "pwm_hz": hertz, "brightness": 150})
        await bench.send(flat(size_of(bench), 200))
        await bench.send(flat(size_of(bench), 200))
        start = bench.now
        for level in (26, 203, 49):
            bench.stage(backlight={"brightness": level})
            await bench.send(flat(size_of(bench), 200), late=int(rng.integers(300)))
        await bench.flush()
        (clocks,) = set(np.diff(bench.wave("pwm", start).rises).tolist())
        assert 0 <= clocks - bench.design.raster.clock_hz / hertz < 1
        assert len(set(bench.wave("backlight_code", start).values.tolist())) >= 3


@block_test("tcon_pwm_lock", simulators=["icarus"])
async def test_an_early_frame_shortens_a_period_to_256_clocks_and_no_further(
    dut: Any, design: Design, rng: Rng
) -> None:
    period, early = 300, 44
    clock = await started(dut, regs_pwm_period=period, light_level=128 * 255)
    await Timer(design.pwm_period * PERIOD_PS, "ps")  # the first period is the build's
    pin, settling = Probe(dut.pwm), 3
    for rest, expected in ((256, 256), (255, period)):
        drive(dut, regs_frame_clocks=2 * period)
        for clocks in [*[2 * period] * settling, 2 * period - early]:
            await clock.pulse(dut.first)
            await clock.tick(clocks - 1)
        drive(dut, regs_frame_clocks=early + rest)
        start = now()
        await clock.pulse(dut.first)
        await clock.tick(2 * period)
        rises = pin.wave.rises
        assert np.diff(rises[rises > start])[0] == expected
