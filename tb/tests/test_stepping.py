"""Stepping, from KR20090031199A, and the user's brightness."""

from typing import Any

from models.stepping import Stepping
from tb.bench import Bench
from tb.catalog import block_test, design_test
from tb.domains import Domain, drive, reset
from tb.expected import worked_examples as examples
from tb.needs import (
    A_POLICY,
    EVERY_GREY,
)
from tb.pictures import counted, flat
from tb.sequences.algorithms import (
    AT_ONCE,
    NO_DWELL,
    UNDIMMED,
    Rng,
    after_the_dwell,
    as_shipped,
    duties,
    held_at,
    settled,
    shown,
    size_of,
)
from tb.sequences.any_build import (
    duty_of_black,
)
from tcon_spec.design import Design

MODULES = ["tcon_stepping", "tcon_divider"]
_QUALITY = 3  # in the policy register
_LATENCY = 24
GREY_OF_REGION = 30, 128, 220


async def _duties_of_targets(
    bench: Bench, targets: list[int], step_frames: int
) -> list[int | None]:
    """Up to three different targets, each the level of one region."""
    levels = (*dict.fromkeys(targets), 0, 0)[:3]
    await bench.apply(
        backlight=held_at(0) | NO_DWELL | {"levels": levels, "step_frames": step_frames}
    )
    greys = [GREY_OF_REGION[levels.index(target)] for target in targets]
    return await duties(bench, [flat(size_of(bench), grey) for grey in greys])


@design_test(modules=MODULES, needs=["regions"])
async def test_targets_give_the_worked_duties(bench: Bench, rng: Rng) -> None:
    for targets, expected in examples.STEPS:
        bench.reset("pixel")
        await bench.ready()
        assert await _duties_of_targets(bench, targets, examples.STEP_FRAMES) == expected


@design_test(modules=MODULES, needs=["regions"])
async def test_a_target_that_meets_the_duty_stops_it(bench: Bench, rng: Rng) -> None:
    targets = [200, 100, 175, 175, 100, 100]
    assert await _duties_of_targets(bench, targets, 4) == [200, 175, 175, 175, 157, 138]


@design_test(modules=MODULES, needs=["regions"])
async def test_fewer_step_frames_in_mid_step_do_not_overshoot(bench: Bench, rng: Rng) -> None:
    assert await _duties_of_targets(bench, [1, 255, 255, 255], 254) == [1, 2, 3, 4]
    assert await _duties_of_targets(bench, [255, 255], 2) == [255, 255]


@block_test("tcon_stepping", modules=MODULES)
async def test_steps_of_every_length(dut: Any, design: Design, rng: Rng) -> None:
    """Whole frames would take too long to reach the end of the longest."""
    domain, model = Domain(dut.clk, dut.rst_n), Stepping()
    drive(dut, start=0)
    await reset([domain])
    runs = [(255, 255, 1), (0, 255, 256), (255, 130, 131)]
    runs += [(100, 10, 4), (100, 4, 1), (10, 10, 4), (10, 2, 1)]  # cut to the frames done, or fewer
    # 0 acts as 1, also in the middle of a ramp.
    runs += [(200, 0, 2), (20, 9, 4), (20, 0, 1), (90, 0, 1), (30, 3, 4)]
    runs += rng.integers((0, 1, 1), (256, 256, 4), (100, 3)).tolist()
    for target, step_frames, frames in runs:
        policy = int(rng.integers(_QUALITY + (frames < 4)))
        drive(dut, target=target, regs_backlight_step_frames=step_frames)
        drive(dut, regs_backlight_policy=policy)
        for _ in range(frames):
            drive(dut, start=1)
            await domain.tick()
            drive(dut, start=0)
            await domain.tick(_LATENCY)
            assert int(dut.busy.value) == 0
            assert int(dut.duty.value) == model.duty(target, step_frames, policy == _QUALITY)


@design_test(modules=MODULES, needs=[A_POLICY])
async def test_each_policy_steps_down_and_only_quality_rises_at_once(
    bench: Bench, rng: Rng
) -> None:
    """Text on black, then a cut to white. At 40 dB white may lose two levels: duty 251."""
    size = size_of(bench)
    text, white = counted(size, 0, {60: 50}), flat(size, 255)
    for policy, lowest, full in (
        ("quality", 128, 251),
        ("threshold", 26, 255),
        ("regions", 128, 255),
    ):
        for step_frames in (1, 3) if policy in bench.build.blocks else ():
            await bench.apply(
                backlight=as_shipped(policy) | {"step_frames": step_frames} | NO_DWELL
            )
            frames = await shown(bench, [text] * (step_frames + 1) + [white] * (step_frames + 2))
            after_the_cut = [frame.duty for frame in frames[step_frames + 1 :]]
            assert after_the_cut[0] == lowest
            steps = 0 if policy == "quality" else step_frames - 1
            assert after_the_cut.index(full) == bench.design.lag + steps


@design_test(modules=["tcon_brightness"])
async def test_brightness_scales_the_floor_and_only_0_is_off(bench: Bench, rng: Rng) -> None:
    black, policy = flat(size_of(bench), 0), bench.design.settings.backlight.policy
    lowest = duty_of_black(bench)
    for pwm in ("locked", "free"):
        for brightness, duty in ((1, 1), (51, round(lowest / 5)), (0, 0), (255, lowest)):
            await bench.apply(backlight={"brightness": brightness, "pwm": pwm, "pwm_hz": 9000})
            frame = await settled(bench, black)
            assert frame.duty == frame.code == duty
        for duty in (100, 255):
            await bench.apply(backlight=UNDIMMED | {"brightness": duty})
            assert (await settled(bench, black)).duty == duty
        await bench.apply(backlight={"policy": policy})
        await after_the_dwell(bench, black)


@design_test(modules=["tcon_brightness"], needs=["regions", "channel_map", EVERY_GREY])
async def test_brightness_scales_the_pin_and_not_the_pixels(bench: Bench, rng: Rng) -> None:
    grey = flat(size_of(bench), 128)
    await bench.apply(backlight=held_at(179) | AT_ONCE)
    # The first two products fall a hair to either side of a half.
    by_nearness = sorted(range(2, 255), key=lambda each: abs(179 * each % 255 - 127.5))
    for brightness in (*by_nearness[:2], *rng.integers(2, 256, 4).tolist()):
        await bench.apply(backlight={"brightness": brightness})
        frame = await settled(bench, grey)
        assert frame.duty == round(179 * brightness / 255)
        assert (frame.pixels == examples.LEVELS_AT_179[128]).all()
