"""Black frames take over from lost video, and give way to it again. See docs/panel.md."""

from itertools import product
from typing import Any

import numpy as np

from tb.bench import Bench
from tb.catalog import DEFAULT_BUILD_ONLY, design_test, small
from tb.pictures import noise
from tb.sequences.algorithms import UNDIMMED, Rng, shown, size_of
from tb.sequences.any_build import carried, fitted
from tb.sequences.panel import LOST_VIDEO, SAFE, scans

_MARKS: dict[str, Any] = {
    "modules": ["tcon_fail_safe", "tcon_black_frames", "tcon_panel"],
}
_test = design_test(**_MARKS)


async def _running(bench: Bench, rng: Rng, lost_after: int = 4) -> int:
    """Turn it on under valid video. Returns when the core saw the last frame end, at its pins."""
    await bench.apply(backlight=UNDIMMED)
    bench.stage(video={"fail_safe": True, "lost_after": lost_after}, panel=SAFE["panel"])
    await bench.send(*(noise(size_of(bench), rng) for _ in range(3)))
    await bench.errors()
    raster = bench.design.raster
    return bench.frames[-1].observed.sync + (raster.height + 1) * raster.h_total + raster.active


async def _lost(bench: Bench, rng: Rng) -> int:
    """Returns the first clock of a black frame that is yet to come."""
    await _running(bench, rng, 1)
    frame = bench.design.raster.frame_clocks
    await bench.idle(2 * frame)
    await bench.flush()
    return scans(bench, bench.now - 2 * frame, black=True)[-1] + 2 * frame


@design_test(modules=[*_MARKS["modules"], "tcon_panel_timing"])
async def test_black_frames_begin_after_the_set_time_and_alternate(bench: Bench, rng: Rng) -> None:
    raster = bench.design.raster
    for lost_after in (4, 1, 3):
        ended = await _running(bench, rng, lost_after)
        assert not (await bench.read("status"))["lost"]
        await bench.idle((lost_after + 3) * raster.frame_clocks)
        assert await bench.errors() == LOST_VIDEO and (await bench.read("status"))["lost"]
        firsts = scans(bench, ended, black=True)
        assert 0 <= firsts[0] - ended - lost_after * raster.frame_clocks < 8
        assert np.diff(firsts).tolist() == [raster.frame_clocks] * 3
        load = bench.design.load_delay_lines * raster.h_total + raster.active + 2
        latched = bench.wave("pol").at(np.array(firsts[:3]) + load).tolist()
        assert latched in ([0, 1, 0], [1, 0, 1])
        await bench.idle(raster.frame_clocks)
        assert await bench.errors() == set(), "the flag is for the start of a loss"


@design_test(**_MARKS, simulators=["compiled"])
async def test_the_longest_wait(bench: Bench, rng: Rng) -> None:
    ended, frame = await _running(bench, rng, 130), bench.design.raster.frame_clocks
    await bench.idle(131 * frame)
    await bench.flush()
    assert (scans(bench, ended, black=True)[0] - ended) // frame == 130


@_test
async def test_with_it_off_a_loss_only_shows_in_the_status(bench: Bench, rng: Rng) -> None:
    await bench.apply(video={"fail_safe": False})
    await bench.send(noise(size_of(bench), rng))
    await bench.errors()
    await bench.idle(6 * bench.design.raster.frame_clocks)
    assert await bench.errors() == set() and (await bench.read("status"))["lost"]
    assert scans(bench, bench.frames[-1].observed.sync, black=True) == []


@_test
async def test_a_frame_is_shown_in_full_or_not_at_all(bench: Bench, rng: Rng) -> None:
    """It starts in a black frame's blanking, its lead-in line, its picture, or just after that."""
    raster = bench.design.raster
    picture = carried(bench, noise(size_of(bench), rng))
    rows = {
        -8: True,
        -2: None,
        -1: None,
        1: False,
        raster.height - 2: False,
        raster.height + 2: True,
    }
    for row, is_shown in rows.items():
        black = await _lost(bench, rng)
        await bench.idle(black + row * raster.h_total - bench.now)
        await bench.send(picture, picture, at_once=True)
        assert not (await bench.read("status"))["lost"]
        first, second = bench.frames[-2:]
        assert len(first.pixels) in (0, raster.height) and np.array_equal(second.pixels, picture)
        assert is_shown in (None, bool(len(first.pixels)))
        assert scans(bench, second.observed.sync, black=True) == []


@design_test(**_MARKS, simulators=["compiled"])
async def test_a_frame_may_meet_the_lead_in_on_any_clock(bench: Bench, rng: Rng) -> None:
    raster, picture, outcomes = bench.design.raster, noise(size_of(bench), rng), []
    black = await _lost(bench, rng)
    latency = int(bench.frames[-1].observed.line_starts[0]) - bench.frames[-1].observed.sync
    for early in range(8, 28):
        await bench.idle(black - raster.h_total - latency - early - bench.now)
        await bench.send(picture, at_once=True)
        await bench.idle(2 * raster.frame_clocks)
        await bench.flush()
        outcomes.append(len(bench.frames[-1].pixels))
        black = scans(bench, bench.now - raster.frame_clocks - 1, black=True)[-1]
        black += 2 * raster.frame_clocks
    assert outcomes == sorted(outcomes) and set(outcomes) == {0, raster.height}


@_test
async def test_a_wrong_mode_gives_black_until_a_complete_frame_has_come(
    bench: Bench, rng: Rng
) -> None:
    await _running(bench, rng, 2)
    picture, start = noise(size_of(bench), rng), bench.now
    await bench.send(*[picture[:-3]] * 6, at_once=True)
    assert await bench.errors() >= {"height", *LOST_VIDEO}
    assert [bool(len(frame.pixels)) for frame in bench.frames[-6:]] == [True] * 2 + [False] * 4
    assert len(scans(bench, start, black=True)) >= 4
    await bench.send(picture, picture, late=bench.design.raster.frame_clocks // 4, at_once=True)
    await bench.flush()
    assert [len(frame.pixels) for frame in bench.frames[-2:]] == [0, len(picture)]


@_test
async def test_a_frame_that_has_begun_in_time_is_let_finish(bench: Bench, rng: Rng) -> None:
    ended, raster = await _running(bench, rng), bench.design.raster
    await bench.idle(
        ended + 4 * raster.frame_clocks - raster.height * raster.h_total // 2 - bench.now
    )
    await bench.send(noise(size_of(bench), rng), at_once=True)
    assert await bench.errors() == set() and len(bench.frames[-1].pixels) == raster.height
    assert scans(bench, ended, black=True) == []


@_test
async def test_black_frames_cut_into_a_corrupt_one(bench: Bench, rng: Rng) -> None:
    ended, raster = await _running(bench, rng, 2), bench.design.raster
    picture = noise(size_of(bench), rng)
    await bench.send(picture[:3])
    await bench.idle(ended + 2 * raster.frame_clocks - 8 * raster.h_total - bench.now)
    await bench.send(picture[:-1], at_once=True)
    assert await bench.errors() >= LOST_VIDEO and 3 <= len(bench.frames[-1].pixels) <= 8


# With more latency, the core sees the frame end before its last line has left.
@design_test(designs={"bypass": small("bypass")}, modules=_MARKS["modules"])
async def test_a_black_frame_may_start_while_the_last_row_is_driven(bench: Bench, rng: Rng) -> None:
    raster, picture = bench.design.raster, noise(size_of(bench), rng)
    line, last = raster.h_total, raster.height - 1

    async def last_line_to_black(lead: int) -> int:
        ended = await _running(bench, rng, 2)
        # After a corrupt frame the next gets no grace period.
        await bench.send(picture[:3], early=8 * line)
        await bench.idle(ended + 2 * raster.frame_clocks - lead - bench.now)
        await bench.send(picture, at_once=True)
        await bench.errors()
        first = int(bench.frames[-1].observed.line_starts[0])
        return scans(bench, ended, black=True)[0] - first - last * line

    offset = await last_line_to_black(last * line) - last * line
    for gap in range(line, 2 * line + 1, line // 4):
        assert await last_line_to_black(gap - offset) == gap
        assert len(bench.frames[-1].pixels) == raster.height


@design_test(modules=["tcon_frame_crc"], simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_hidden_frame_that_stays_in_the_line_buffer_is_not_counted(
    bench: Bench, rng: Rng
) -> None:
    """Nor does it advance the FRC phase of the pictures after it."""
    await bench.apply(oled={"sharpen": 4}, panel={"bits": 6}, color={"frc": "temporal"})
    black_frame = await _lost(bench, rng)
    before, raster = await bench.read("frames"), bench.design.raster
    await bench.idle(black_frame + 2 * raster.h_total - bench.now)
    bench.lose_lock(after=raster.active + 1, clocks=raster.height * raster.h_total)
    await bench.send(noise(size_of(bench), rng), at_once=True)
    assert await bench.read("frames") == before
    await bench.flush()
    assert bench.frames[-1].was_covered
    for _ in range(3):
        await bench.send(noise(size_of(bench), rng))
    await bench.flush()
    assert len(bench.frames[-1].pixels) == raster.height


@design_test(modules=["tcon_fail_safe"], simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_reset_may_cut_the_first_line_after_a_black_frame(bench: Bench, rng: Rng) -> None:
    """That line has already moved the syncs from where the black frame had them."""
    for pause, after in product((-27, -7, 13, 33), (48, 88, 128)):
        await bench.ready()
        black_frame, raster = await _lost(bench, rng), bench.design.raster
        await bench.idle(black_frame + (raster.height + 2) * raster.h_total + pause - bench.now)
        bench.reset("pixel", after=after)
        await bench.send(noise(size_of(bench), rng), at_once=True)
    await bench.ready()
    (frame,) = await shown(bench, [noise(size_of(bench), rng)])
    assert frame.whole


@design_test(modules=["tcon_scan"], simulators=["compiled"])
async def test_a_valid_commit_under_a_black_frame_is_no_timing_error(
    bench: Bench, rng: Rng
) -> None:
    """It moves SOE from ahead of the scan to behind it, so that a line misses its pulse."""
    black_frame = await _lost(bench, rng)
    raster, flagged = bench.design.raster, set[str]()
    bench.checker.watch_only()
    for step in range(24):
        starts = (4, raster.active + 2)
        if bench.design.load_delay_lines:  # a stored row's SOE must follow its pixels
            starts = (raster.active, raster.active + 5)
        start = starts[step % 2]
        await bench.idle(bench.stage(commit=False, drive={"soe_start": start}) + 64)
        commit_at = black_frame + step * raster.h_total // 24
        await bench.idle((commit_at - bench.now) % raster.frame_clocks + raster.h_total)
        await bench.access("control", 1)
        await bench.idle(raster.frame_clocks)
        flagged |= await bench.errors()
    assert "timing" not in flagged and "blanking" in flagged


@design_test(**_MARKS, seeded=True, simulators=["compiled"])
async def test_pauses_corrupt_frames_and_commits_at_random(bench: Bench, rng: Rng) -> None:
    await bench.apply(fitted(bench, oled={"sharpen": 4}, color={"method": "formula"}, **SAFE))
    raster, start = bench.design.raster, bench.now
    for _ in range(50):
        if rng.random() < 0.2 and not bench.pin("commit_pending"):
            video = {"lost_after": int(rng.integers(1, 4)), "fail_safe": rng.random() < 0.9}
            panel = {"dc_balance": rng.random() < 0.8}
            await bench.idle(bench.stage(video=video, panel=panel) + 64)
        rows = raster.height if rng.random() < 0.7 else int(rng.integers(2, 2 * raster.height))
        blank = int(rng.integers(4, 2 * raster.h_total - 4)) if rng.random() < 0.3 else None
        late = int(rng.integers(4 * raster.frame_clocks)) * (rng.random() < 0.5)
        await bench.send(noise((raster.width, rows), rng), h_blank=blank, late=late, at_once=True)
        await bench.errors()
    assert len(scans(bench, start, black=True)) >= 5 and len(scans(bench, start, black=False)) >= 5
