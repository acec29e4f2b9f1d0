"""A cut and its return, under each policy and compensation, as the duty's pin shows them."""

from itertools import product

from tb.bench import Bench
from tb.catalog import design_test
from tb.needs import A_POLICY
from tb.pictures import flat, tiled
from tb.sequences.algorithms import AT_ONCE, NO_DWELL, Rng, as_shipped, shown, size_of
from tb.sequences.any_build import has

# Its brightest luma, its brightest channel and its mean are far apart, so no two policies agree.
_DARK_COLOURS = [(150, 40, 20), (20, 32, 60), (12, 12, 12)]
_HELD = 4


async def _cut_and_return(bench: Bench) -> int:
    """The dark picture's duty. It must come after the dwell and `lag`, and go after `lag` alone."""
    white, dark = flat(size_of(bench), 255), tiled(size_of(bench), _DARK_COLOURS)
    fall = _HELD + max(0, bench.design.settings.backlight.dwell_frames - 1)
    frames = await shown(bench, [white] * _HELD + [dark] * fall + [white] * _HELD)
    codes = [frame.code for frame in frames[bench.design.lag :]]
    bright, dimmed = codes[0], codes[fall]
    assert dimmed <= max(128, bench.design.settings.backlight.floor) < bright
    assert codes == ([bright] * fall + [dimmed] * _HELD + [bright] * _HELD)[: len(codes)]
    return dimmed


@design_test(modules=["tcon_policies", "tcon_decision"], needs=[A_POLICY])
async def test_the_policy_sets_the_duty_and_the_compensation_only_its_lag(
    bench: Bench, rng: Rng
) -> None:
    duties: dict[str, int] = {}
    for policy, compensation in product(
        ("threshold", "regions", "quality"), ("none", "gamma", "luma", "channel")
    ):
        backlight = as_shipped(policy) | {"compensation": compensation, "floor": 1} | AT_ONCE
        if has(bench, backlight=backlight):
            await bench.apply(backlight=backlight | {"hold": "none"} | NO_DWELL)
            duty = await _cut_and_return(bench)
            assert duties.setdefault(policy, duty) == duty
    assert len(set(duties.values())) == len(duties) > 0


@design_test(modules=["tcon_decision"], needs=[A_POLICY, "frame_buffer"])
async def test_with_the_frame_buffer_the_duty_moves_with_the_picture(
    bench: Bench, rng: Rng
) -> None:
    await bench.apply(frame_buffer={"enabled": True}, backlight={"hold": "none"} | AT_ONCE)
    assert bench.design.lag == 0
    await _cut_and_return(bench)
