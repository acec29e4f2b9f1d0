"""A backlight that is on in reset, or that comes on early or late after it, fails."""

import tempfile
from functools import cache
from pathlib import Path

import pytest

from tb.bench import CheckFailed
from tb.catalog import FULL
from tb.monitors.tampering import flip, force, tapped
from tb.pictures import flat
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.designs import run_scenario
from tcon_flow.simulators.simulation import Simulation

WHITE = flat((FULL.raster.width, FULL.raster.height), 255)


def run(*tampers):
    async def scenario(bench):
        await bench.send(WHITE, WHITE)
        await bench.flush()
        tapped(bench, *tampers)
        bench.began = bench.now
        bench.reset("pixel", clocks=40)
        await bench.ready()
        await bench.send(WHITE, WHITE)

    with tempfile.TemporaryDirectory() as folder:
        return run_scenario(Simulation("compiled", verilog_for(FULL), Path(folder)), FULL, scenario)


@cache
def times():
    bench = run()
    assert bench.checker.scoreboard("first light").performed["first_light"] == 2
    return bench.began, int(bench.wave("backlight_code", bench.began + 20).rises[0])


@pytest.mark.parametrize("pin", ["pwm", "backlight_code"])
def test_light_in_reset_fails(pin):
    with pytest.raises(CheckFailed, match=f"first light: {pin} in reset"):
        run(flip(pin, times()[0] + 20))


@pytest.mark.parametrize("pin", ["pwm", "backlight_code"])
def test_light_a_clock_early_fails(pin):
    with pytest.raises(CheckFailed, match=f"{pin} while the backlight is off"):
        run(flip(pin, times()[1] - 1))


@pytest.mark.parametrize("pin", ["pwm", "backlight_code"])
def test_light_a_clock_late_fails(pin):
    lit = times()[1]
    with pytest.raises(CheckFailed, match="pwm: "):
        run(force(pin, 0, lit, lit + 1))
