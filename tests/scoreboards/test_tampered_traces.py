"""Each scoreboard fails when a good run's trace is tampered with, and names the place."""

import tempfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from tb.bench import CheckFailed
from tb.catalog import FULL
from tb.harness.layout import PINS, PIXEL_COLUMN, REPLY_COLUMN, UNKNOWN_BIT
from tb.monitors.tampering import flip, flip_column, force, tapped
from tb.pictures import noise
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES
from tcon_spec.registers import register_map

RASTER = FULL.raster


def run(profile, tamper=None, bus="i2c"):
    """Four frames of a profile on the default build. `tamper` gets each block and its clocks."""
    chosen = PROFILES[profile]
    sections = {
        name: vars(getattr(chosen, name)) for name in ("backlight", "contrast", "color", "oled")
    }
    design = design_for(FULL.settings.changed(**sections, gamma={"bus": bus}))

    async def scenario(bench):
        await bench.flush()
        tapped(bench, *filter(None, [tamper]))
        rng, size = np.random.default_rng(1), (RASTER.width, RASTER.height)
        await bench.send(*(noise(size, rng, 0, top) for top in (120, 180, 90, 200)))
        await bench.flush()
        bench.polls = {name: await bench.access(name) for name in ("crc", "errors", "backlight")}

    with tempfile.TemporaryDirectory() as folder:
        simulation = Simulation("compiled", verilog_for(FULL), Path(folder))
        return run_scenario(simulation, FULL, scenario, design=design)


good = cache(run)


def failure(profile, *tampers, bus="i2c"):
    with pytest.raises(CheckFailed) as caught:
        run(profile, lambda *block: [tamper(*block) for tamper in tampers], bus)
    return str(caught.value)


def first_line(profile="bypass", frame=2):
    return int(good(profile).frames[frame].observed.line_starts[0])


@pytest.mark.parametrize(
    "profile", [name for name in PROFILES if name not in ("full", "zone-dimming")]
)
def test_one_wrong_bit_in_one_pixel_fails_the_profiles_own_scoreboard(profile):
    frame = good(profile).frames[2]
    red, green, blue = frame.pixels[3, 11].tolist()
    tamper = flip_column(PIXEL_COLUMN + 1, frame.observed.line_starts[3] + 5)
    assert failure(profile, tamper).startswith(
        f"{profile}: output at frame 2, pixel (11, 3): "
        f"expected {(red, green, blue)}, got {(red, green, blue ^ 1)}"
    )


def test_a_good_run_counts_every_pixel_period_and_byte():
    bench = good("gamma-dimming")
    counts = {scoreboard.name: scoreboard.comparisons for scoreboard in bench.checker.scoreboards}
    assert counts["gamma-dimming"] >= 4 * RASTER.pixels
    assert counts["pwm"] >= 4 * FULL.settings.backlight.pwm_multiple
    assert counts["gamma bus"] >= sum(len(transfer.data) for transfer in bench.transfers) > 100
    compared = bench.checker.compared
    assert compared.pixels == sum(frame.pixels.size // 3 for frame in bench.frames)
    # The boot's commit falls in the first store, whose bytes therefore cannot be predicted.
    first, *others = bench.transfers
    assert len(bench.wave("commit_pending", first.start, first.end).falls) == 1
    assert compared.bus_bytes == sum(len(transfer.data) for transfer in others)
    assert compared.pwm_periods >= 4 * FULL.settings.backlight.pwm_multiple - 1  # the first is dark
    assert counts["pins"] == len(bench.frames)


def test_a_duty_that_comes_a_frame_late_fails():
    before, frame, after = good("data-dimming").frames[:3]
    late = force("backlight_code", before.code, frame.observed.sync, after.observed.sync)
    assert (
        f"data-dimming: backlight_code at frame 1, clock {frame.observed.sync}: "
        f"expected {frame.code}, got {before.code}"
    ) in failure("data-dimming", late)


def test_a_pwm_pulse_one_clock_too_long_fails():
    fall = good("data-dimming").wave("pwm").falls[5]
    assert failure("data-dimming", flip("pwm", fall)).startswith("pwm: a period at clock")


@pytest.mark.parametrize(
    ("pin", "offset", "message"),
    [
        ("out_hs", RASTER.hsync_start + 100 * RASTER.h_total, "syncs: out_hs"),
        ("out_vs", 7 * RASTER.h_total, "syncs: out_vs"),
        ("out_de", RASTER.active, "syncs: clocks of DE"),
        ("out_first", RASTER.h_total, "syncs: edges of out_first"),
        ("soe", RASTER.h_total + 5, "panel drive: "),
        ("commit_pending", 50, "registers: commit_pending"),
        ("frame_sync", RASTER.frame_clocks // 2, "framing: frame_sync with no video"),
    ],
)
def test_one_wrong_clock_on_a_pin_fails(pin, offset, message):
    assert message in failure("bypass", flip(pin, first_line() + offset))


def test_colour_in_blanking_fails():
    clock = first_line() + RASTER.active + 1
    message = failure("bypass", flip_column(PIXEL_COLUMN, clock))
    assert message.startswith(f"pins: out_pixels in blanking at clock {clock}")


def test_an_unknown_output_fails_and_is_named():
    def unknown(block, clocks):
        rows = clocks == first_line()
        block[rows, 1], block[rows, REPLY_COLUMN] = 1 << UNKNOWN_BIT - 32, PINS["goe"][0]

    assert (
        failure("bypass", unknown) == f"pins: goe at clock {first_line()}: expected 0 or 1, got X"
    )


def test_a_broken_axi_rule_fails():
    assert "4 KiB" in failure("bypass", force("axi_violation", 4, first_line(), 1 << 40))


def test_a_frame_that_never_leaves_fails():
    start = good("bypass").frames[2].observed.sync
    end = start + RASTER.frame_clocks

    def black(block, clocks):
        block[(start <= clocks) & (clocks < end), PIXEL_COLUMN:] = 0

    silenced = [force(pin, 0, start, end) for pin in ("out_de", "out_first")]
    assert "syncs: lines at frame 2: expected 16, got 0" in failure("bypass", black, *silenced)
    unseen = failure("bypass", black, *silenced, force("frame_sync", 0, start, end))
    assert "framing: a frame at clock" in unseen


def test_a_bus_that_never_answers_fails_within_a_bound():
    message = failure("bypass", force("replied", 0, first_line(), 1 << 40))
    assert message.startswith("progress: an APB reply")


@pytest.mark.parametrize(
    ("register", "message"),
    [
        ("crc", "readings: crc.value"),
        ("errors", "error flags: errors.line"),
        ("backlight", f"registers: read at {register_map(FULL)['backlight'].address:#06x}"),
    ],
)
def test_a_wrong_bit_in_a_register_fails(register, message):
    access = good("bypass").polls[register]
    assert failure("bypass", flip_column(REPLY_COLUMN, access.end)).startswith(message)


def test_an_interrupt_with_no_error_fails():
    assert failure("bypass", force("irq", 1, 0, 1 << 40)).startswith("error flags: irq")


class TestGammaBus:
    @staticmethod
    def transfer(length):
        """The last with so many bytes that is followed by a frame, and the falls of SCL in it."""
        bench = good("gamma-dimming")
        sync = bench.frames[-1].observed.sync
        found = [t for t in bench.transfers if len(t.data) == length and t.end < sync][-1]
        return found, bench.wave("gamma_scl", found.start, found.end).falls

    def test_one_wrong_bit_fails(self):
        _, falls = self.transfer(34)
        bit = 9 * 5 + 7
        message = failure("gamma-dimming", flip("gamma_sda", falls[bit] + 1, falls[bit + 1] + 1))
        assert "gamma bus: bytes" in message or "latched references" in message

    def test_bit_14_fails(self):
        _, falls = self.transfer(34)
        bit = 9 * 2 + 1
        tamper = force("gamma_sda", 1, falls[bit] + 1, falls[bit + 1] + 1)
        assert "gamma bus: bit 14" in failure("gamma-dimming", tamper)

    def test_a_low_time_one_clock_short_fails(self):
        _, falls = self.transfer(34)
        assert "i2c timing: tLOW" in failure("gamma-dimming", flip("gamma_scl", falls[3]))

    def test_an_update_that_is_left_out_fails(self):
        update, _ = self.transfer(4)
        idle = (force(pin, 1, update.start, update.end) for pin in ("gamma_scl", "gamma_sda"))
        assert "between frames: the gamma buffer's update" in failure("gamma-dimming", *idle)

    @staticmethod
    def update_repeated_at(time):
        update, _ = TestGammaBus.transfer(4)
        for pin in ("gamma_scl", "gamma_sda"):
            wave = good("gamma-dimming").wave(pin, update.start - 1, update.end + 1)
            for fall, rise in zip(wave.falls, wave.rises, strict=True):
                yield flip(pin, time + fall - update.start, time + rise - update.start)

    def test_an_update_during_the_picture_fails(self):
        tampers = self.update_repeated_at(first_line("bypass"))
        assert "expected in blanking, got in active video" in failure("bypass", *tampers)

    def test_a_write_while_the_duty_stands_still_fails(self):
        tampers = self.update_repeated_at(first_line("bypass") + RASTER.frame_clocks // 4)
        assert "expected none, got e8 0f" in failure("bypass", *tampers)

    def test_one_wrong_bit_on_spi_fails(self):
        bench = good("gamma-dimming", bus="spi")
        word = bench.transfers[-1]
        rises = bench.wave("spi_sclk", word.start, word.end).rises
        tamper = flip("spi_mosi", rises[25], rises[26])
        assert "gamma bus: bytes" in failure("gamma-dimming", tamper, bus="spi")
