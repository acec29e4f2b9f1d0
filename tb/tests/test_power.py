"""Power sequencing, and the backlight's switch. `PowerOrder` checks every edge."""

from tb.bench import Bench
from tb.catalog import TestFunction, design_test, small
from tb.pictures import flat, noise
from tb.power_cycle import PowerCycle
from tb.sequences.algorithms import UNDIMMED, Rng, size_of
from tb.sequences.panel import SAFE, SEQUENCED, scans, sequenced
from tb.sequences.panel_soak import PanelSoak

_MODULES = ["tcon_power", "tcon_power_sequencer", "tcon_clock_watch", "tcon_cdc_clamp*"]
_DEFAULT_DELAYS = small("bypass", power={"enabled": True}, build={"reset": "sync"})


def _test(function: TestFunction) -> TestFunction:
    """On a build of its own, and on any of a user's that has the block."""
    design_test(designs=SEQUENCED, modules=_MODULES, simulators=["compiled"])(function)
    return design_test(modules=_MODULES, needs=["power"], simulators=["compiled"])(function)


async def _lit(bench: Bench, rng: Rng) -> PowerCycle:
    await bench.apply(**SAFE)
    cycle = PowerCycle(bench, noise(size_of(bench), rng, 0, 150))
    await cycle.begin()
    bench.set_power(True)
    await cycle.until("backlight_enable", 1)
    await bench.errors()
    return cycle


async def _end(bench: Bench, cycle: PowerCycle, times_lit: int) -> None:
    await bench.idle(cycle.order.lag + 1)
    await bench.flush()
    assert cycle.order.cycles == times_lit


@design_test(designs=SEQUENCED, modules=_MODULES, simulators=["compiled"])
async def test_each_delay_is_the_set_one(bench: Bench, rng: Rng) -> None:
    """With no test key, at 4.8 MHz: 0.3, 0.5, 0.4 and 1 ms."""
    cycle = PowerCycle(bench, noise(size_of(bench), rng))
    await cycle.begin()
    raster, start = bench.design.raster, bench.now
    bench.set_power(True)
    lit = await cycle.until("backlight_enable", 1)
    bench.set_power(False)
    bench.set_power(True, after=5)
    await cycle.until("backlight_enable", 1)
    on, off, on_again = bench.wave("panel_power", start).edges
    dark = bench.wave("backlight_enable", start).falls[0]
    clock = bench.recording.pins.any_high(["ssc", "ssc_late"], start, bench.now)
    first = scans(bench, on, black=False)[0]
    picture_ends = first + (raster.height + 1) * raster.h_total + raster.active
    assert 1440 <= clock.rises[0] - on < 1440 + raster.frame_clocks + 16
    assert 0 < first - clock.rises[0] < 8, "the signals start with a frame"
    for clocks, wanted in (
        (clock.falls[0] - dark, 1920),
        (off - clock.falls[0], 480),
        (on_again - off, 4800),
    ):
        assert 0 <= clocks - wanted < 8
    assert abs(lit - picture_ends - 2400) < 16
    await _end(bench, cycle, 2)


@_test
@design_test(designs={"default-delays": _DEFAULT_DELAYS}, modules=_MODULES, slow=True)
async def test_it_goes_up_and_down_in_order(bench: Bench, rng: Rng) -> None:
    cycle = PowerCycle(bench, noise(size_of(bench), rng))
    await cycle.up_and_down()
    status = await bench.read("status")
    assert cycle.order.cycles == 1 and (status["powered"], status["lit"]) == (0, 0)


@_test
async def test_the_backlight_needs_a_complete_picture(bench: Bench, rng: Rng) -> None:
    cycle = await _lit(bench, rng)
    frame, corrupt = bench.design.raster.frame_clocks, noise(size_of(bench), rng)[:-1]
    status = await bench.read("status")
    assert (status["powered"], status["lit"]) == (1, 1)
    await bench.idle(2 * frame)
    await bench.flush()
    assert bench.pin("backlight_enable")
    await bench.idle(2 * frame)
    start = bench.now
    await bench.send(*[corrupt] * (2 + cycle.longest // frame // 4))
    status = await bench.read("status")
    assert (status["powered"], status["lit"]) == (1, 0) and scans(bench, start, black=True)
    assert bench.wave("backlight_enable", start).values.tolist() == [0]
    await cycle.until("backlight_enable", 1)
    await _end(bench, cycle, 2)


@_test
async def test_a_stopped_clock_turns_all_off_and_its_return_turns_all_on(
    bench: Bench, rng: Rng
) -> None:
    cycle = await _lit(bench, rng)
    millisecond = bench.build.settings.power.ref_clk_hz // 1000
    bench.stop_clock(millisecond // 8)
    await bench.idle(millisecond // 4)
    await cycle.until("backlight_enable", 1)
    assert "clock" not in await bench.errors() and bench.pin("panel_power")
    times_lit = len(bench.wave("backlight_enable", cycle.began).rises)
    start = bench.now
    bench.stop_clock(cycle.order.lag, after=int(rng.integers(40)))
    await bench.idle(cycle.order.lag - 8)
    await bench.flush()
    dark = int(bench.wave("backlight_enable", start).times[-1])
    gates = bench.wave("goe", dark, dark + 8).values[-1] ^ bench.build.settings.drive.goe_invert
    assert dark - start < millisecond and gates and not bench.pin("panel_power")
    await cycle.until("backlight_enable", 1)
    assert await bench.errors() >= {"clock", "panel"}
    await _end(bench, cycle, times_lit + 1)


@design_test(designs=SEQUENCED, modules=[*_MODULES, "tcon_gamma"], simulators=["compiled"])
async def test_the_gamma_buffer_is_written_again_after_each_power_up(
    bench: Bench, rng: Rng
) -> None:
    cycle = await _lit(bench, rng)
    await cycle.until("backlight_enable", 1)
    await bench.idle(bench.design.raster.frame_clocks)
    bench.set_power(False)
    await cycle.until("panel_power", 0)
    start = bench.now
    bench.set_power(True)
    await cycle.until("backlight_enable", 1)
    supplied = bench.wave("panel_power", start).rises[0]
    waited = bench.wave("gamma_scl_low", start).rises[0] - supplied
    assert waited > 1440 + 240, "the signals' delay, and then the part's own"
    await _end(bench, cycle, 2)


@design_test(modules=["tcon_pwm", "tcon_pwm_lock", "tcon_panel"])
@design_test(designs=SEQUENCED, simulators=["compiled"])
async def test_one_bit_turns_the_backlight_off_with_no_commit(bench: Bench, rng: Rng) -> None:
    await bench.apply(backlight=UNDIMMED)
    white, off = flat(size_of(bench), 255), int(bench.build.settings.backlight.pwm_invert)
    await bench.send(white, white)
    write = bench.post("override", 1, after=100)
    await bench.send(white, white)
    assert await bench.read("override") == {"backlight_off": 1} and write.access
    pwm = bench.wave("pwm", write.access.start)
    assert pwm.values.tolist() == [1 - off, off] and pwm.edges[0] <= write.access.end + 4
    assert bench.pin("backlight_code") == 0
    await bench.access("override", 0)
    await bench.send(white, white)
    await bench.flush()
    assert bench.frames[-1].duty == 255


async def _soak(bench: Bench, rng: Rng, frames: int) -> PanelSoak:
    await bench.finish()
    bench.checker.watch_only()
    await bench.access("power_test", 0)
    await bench.idle(64)
    soak = PanelSoak(bench, rng, is_sequenced=True)
    await soak.run(frames)
    return soak


@design_test(designs=SEQUENCED, modules=_MODULES, seeded=True, simulators=["compiled"])
async def test_power_and_clock_toggled_at_random(bench: Bench, rng: Rng) -> None:
    soak = await _soak(bench, rng, 200)
    assert soak.counts["power"] + soak.counts["stopped clock"] >= 3


@design_test(
    designs={"full": sequenced("full", boot={"source": "eeprom"})},
    suite="nightly",
    simulators=["compiled"],
    seconds=7200,
)
async def test_ten_thousand_frames_on_a_panel(bench: Bench, rng: Rng) -> None:
    soak = await _soak(bench, rng, 10_000)
    print(*(f"{count:6} {what}" for what, count in sorted(soak.counts.items())), sep="\n")
    worst = {"wait of a commit": soak.commits.longest, "DC": soak.panel.greatest_dc}
    for what, clocks in (worst | {"age of a lit row": soak.panel.oldest}).items():
        print(f"{clocks / bench.design.raster.frame_clocks:6.2f} frame times: greatest {what}")
    assert min(soak.counts.values()) >= 5 and soak.counts["recoveries"] >= 500
