"""Whatever the registers and the source do, a valid commit takes effect and the picture returns."""

from typing import Any

import numpy as np

from models.pixels import Pixels
from tb.bench import Bench
from tb.catalog import design_test
from tb.pictures import noise
from tb.sequences.algorithms import Rng, size_of
from tb.sequences.any_build import carried
from tb.sequences.panel import SAFE, scans
from tb.sequences.panel_soak import PanelSoak
from tb.sequences.recovery import WITHOUT_MEMORY, Recovery
from tcon_spec.programming import register_words

_MODULES = ["tcon_commit_deadline", "tcon_frame_control", "tcon_timing_check", "tcon_framer"]
_MARKS: dict[str, Any] = {"modules": _MODULES, "simulators": ["compiled"]}
_test = design_test(**_MARKS)


async def _unchecked(bench: Bench, rng: Rng) -> tuple[Recovery, Pixels]:
    await bench.apply(**WITHOUT_MEMORY)
    bench.stage(**SAFE)
    picture = carried(bench, noise(size_of(bench), rng, 0, 160))
    await bench.send(picture, picture)
    await bench.errors()
    await bench.finish()
    return Recovery(bench), picture


def _word(bench: Bench, register: str, **fields: int) -> tuple[str, int]:
    """The register's valid word, with these fields changed."""
    word = register_words(bench.build, bench.design)[register]
    for field in bench.layout[register].fields:
        if field.name in fields:
            word = word & ~field.mask | fields[field.name] << field.low & field.mask
    return register, word


async def _commit(bench: Bench, *words: tuple[str, int]) -> None:
    for register, word in words:
        await bench.access(register, word)
    await bench.access("control", 1)


async def _clocks_pending(bench: Bench, start: int) -> int:
    await bench.flush()
    pending = bench.wave("commit_pending", start)
    assert pending.values.tolist()[-1] == 0
    return int(pending.falls[-1] - pending.rises[-1])


@_test
async def test_a_pattern_with_one_line_of_blanking_can_be_put_right(bench: Bench, rng: Rng) -> None:
    recovery, picture = await _unchecked(bench, rng)
    raster = bench.design.raster
    await _commit(bench, _word(bench, "total", last_line=raster.height), ("source", 1))
    await bench.send(picture, picture)
    assert await bench.errors() >= {"timing", "panel"}
    start = bench.now
    await bench.idle(bench.stage() + 4 * raster.frame_clocks)
    assert (
        3 * raster.frame_clocks
        <= await _clocks_pending(bench, start)
        < 3 * raster.frame_clocks + 200
    )
    await recovery.await_picture(picture, 4)
    await bench.errors()
    await bench.send(picture)
    assert await bench.errors() == set()


@_test
async def test_with_de_stuck_high_the_panel_goes_black_and_commits_go_on(
    bench: Bench, rng: Rng
) -> None:
    recovery, picture = await _unchecked(bench, rng)
    frame, start = bench.design.raster.frame_clocks, bench.now
    counted = 1 << bench.build.raster.h_total.bit_length()
    await bench.access("interrupt", 1)
    bench.stage(after=200, backlight={"brightness": 0})
    await bench.send(picture[:1], line_clocks={0: counted + 6 * frame})
    assert await _clocks_pending(bench, start) < min(counted + frame, 3 * frame) + 200
    assert bench.pin("irq") and bench.pin("backlight_code") == 0
    assert await bench.errors() >= {"line", "height", "lost"}
    assert len(scans(bench, start, black=True)) >= 3
    bench.stage(backlight={"brightness": 255})
    await recovery.await_picture(picture, 5)


@_test
async def test_a_frame_with_no_end_is_cut_for_a_commit(bench: Bench, rng: Rng) -> None:
    """The lines come as far apart as they may, so that the line counter does not fill first."""
    recovery, picture = await _unchecked(bench, rng)
    raster = bench.design.raster
    await _commit(bench, _word(bench, "total", last_clock=-1), _word(bench, "size", lines=-1))
    await bench.send(picture, picture)
    start, rows = bench.now, 4 * raster.v_total
    bench.stage(after=raster.h_total)
    await bench.send(np.resize(picture, (rows, *picture.shape[1:])), h_blank=2 * raster.h_total)
    assert await _clocks_pending(bench, start) < 3 * raster.frame_clocks + 200
    assert "height" in await bench.errors()
    assert set(np.diff(bench.wave("out_de", start).times[1:])[::2]) == {raster.active}
    await recovery.await_picture(picture, 5)


@_test
async def test_each_timing_value_that_cannot_work_is_flagged(bench: Bench, rng: Rng) -> None:
    """Beside each is the nearest value that can."""
    recovery, picture = await _unchecked(bench, rng)
    raster = bench.design.raster
    line, lines, half = raster.h_total, raster.v_total, raster.frame_clocks // 2
    fitting = [
        _word(bench, pin, start=0, stop=1) for pin in ("hs", "soe", "gsp", "gsc", "goe", "pol")
    ]
    widest = bench.build.raster.active
    roomy = _word(bench, "total", last_clock=-1)
    low_vs = _word(bench, "vs", start=1, stop=2)
    for register, field, bad, good, others in (
        ("size", "active", 0, 1, []),
        ("size", "active", widest + 1, widest, [roomy]),
        ("size", "lines", 0, 1, []),
        ("total", "last_clock", raster.active + 2, raster.active + 3, fitting),
        ("total", "last_clock", raster.active - 1, line, fitting),
        ("total", "last_line", raster.height, raster.height + 1, [low_vs]),
        ("vs", "start", lines, lines - 1, []),
        ("vs", "stop", lines, lines - 1, []),
        ("pwm", "period", 255, 256, []),
        ("pwm", "period", half + 1, half, []),
        *((pin, "start", line, line - 1, []) for pin in ("pol", "gsc")),
        *((pin, "stop", line, line - 1, []) for pin in ("hs", "goe")),
    ):
        for value in (bad, good):
            await _commit(bench, _word(bench, register, **{field: value}), *others)
            await bench.wait("the commit", lambda: not bench.pin("commit_pending"), 8 * half, 512)
            await bench.errors()
            await bench.idle((raster.height + 6) * line)  # a late HS fits in the rows of a picture
            assert ("timing" in await bench.errors()) == (value == bad), (register, field, value)
        await bench.idle(bench.stage(commit=False))
    bench.commit()
    await recovery.await_picture(picture, 8)


@_test
async def test_pol_alternates_when_it_is_set_past_the_line(bench: Bench, rng: Rng) -> None:
    _, picture = await _unchecked(bench, rng)
    raster = bench.design.raster
    await _commit(bench, _word(bench, "pol", start=-1))
    await bench.send(picture)
    start = bench.now
    await bench.send(picture, picture)
    assert await bench.errors() == {"timing", "panel"}
    latches = [
        first + raster.active + 2 + raster.h_total * np.arange(1, raster.height)
        for first in scans(bench, start, black=False)
    ]
    one, other = (bench.wave("pol").at(times) for times in latches)
    assert (np.diff(one) != 0).all() and (one != other).all()


@_test
async def test_where_no_black_frame_can_be_scanned_the_backlight_goes_off(
    bench: Bench, rng: Rng
) -> None:
    recovery, picture = await _unchecked(bench, rng)
    await _commit(bench, _word(bench, "size", lines=0))
    await bench.send(*[picture] * 2)
    await bench.flush()
    assert bench.pin("backlight_code")
    await bench.send(*[picture] * 4)
    start = bench.now
    await bench.send(picture)
    await bench.flush()
    off = int(bench.build.settings.backlight.pwm_invert)
    assert bench.wave("pwm", start).values.tolist() == [off] and not bench.pin("backlight_code")
    assert len(bench.wave("pol", start).edges) and not scans(bench, start, black=True)
    bench.stage()
    await recovery.await_picture(picture, 5)


@_test
async def test_a_pwm_period_from_a_longer_frame_does_not_outlast_a_commit(
    bench: Bench, rng: Rng
) -> None:
    _, picture = await _unchecked(bench, rng)
    raster = bench.design.raster
    for step in range(3):
        await _commit(bench, ("frame", 2**32 - 1), _word(bench, "pwm", period=-1, free=1))
        await bench.send(picture, picture, late=step * raster.frame_clocks // 3)
        start = bench.now
        await bench.idle(bench.stage(backlight={"brightness": 128}) + 3 * raster.frame_clocks)
        await bench.flush()
        committed = int(bench.wave("commit_pending", start).falls[-1])
        rises = bench.wave("pwm", committed + raster.frame_clocks).rises
        assert len(rises) >= 3 and set(np.diff(rises)) <= set(range(raster.frame_clocks // 2))


@design_test(seeded=True, simulators=["compiled"], modules=_MODULES)
async def test_random_registers_and_sources(bench: Bench, rng: Rng) -> None:
    await bench.apply(**WITHOUT_MEMORY)
    await bench.apply(**SAFE)
    await bench.finish()
    await PanelSoak(bench, rng).run(120)
