"""The whole design comes up from its ROM or from an EEPROM, with no CPU."""

from pathlib import Path
from typing import Any

from tb import expected
from tb.bench import Bench
from tb.builds import running_on
from tb.catalog import DEFAULT_BUILD_ONLY, design_test, small
from tb.needs import (
    EEPROM_BOOT,
)
from tb.pictures import noise
from tb.sequences.algorithms import (
    UNDIMMED,
    Rng,
    after_the_dwell,
    as_shipped,
    settled,
    shown,
    size_of,
)
from tcon_spec.design import Design, design_for
from tcon_spec.programming import eeprom_image, writes_for

_MODULES = ["tcon_eeprom_boot", "tcon_eeprom_reader", "tcon_settings_store"]
_test = design_test(modules=_MODULES, needs=[DEFAULT_BUILD_ONLY])  # whose registers the image sets

# Written by release 1.0.0. Later releases must boot it, so it is never regenerated.
_FORMAT_1 = Path(expected.__file__).with_name("eeprom_format_1.bin")
_FORMAT_1_SETTINGS: dict[str, dict[str, Any]] = {
    "backlight": {
        "policy": "regions",
        "compensation": "luma",
        "floor": 40,
        "delay_quarters": 0,  # its bits were free, and written as 0
        "brightness": 204,
        "step_frames": 1,
        "levels": (100, 100, 100),
        "hold": "none",
    },
    "color": {"method": "interpolate", "intervals": 8, "frc": "spatial"},
    "oled": {"max_shift": 9, "sharpen": 5},
}
_NO_TABLES = small("bypass", (32, 4), boot={"source": "eeprom"})


def _changed(build: Design, **sections: dict[str, Any]) -> Design:
    return design_for(build.settings.changed(**sections))


async def _reboot(bench: Bench) -> tuple[bool, set[str]]:
    """Whether the image was loaded, and the errors."""
    bench.reset("pixel")
    await bench.ready()
    return bool((await bench.read("status"))["eeprom_loaded"]), await bench.errors()


async def _duty(bench: Bench, rng: Rng) -> int | None:
    """Show a picture, which the scoreboards check under the settings that should be in force."""
    picture = noise(size_of(bench), rng)
    picture[::2] = 255  # which the ROM's policy hardly dims
    return (await settled(bench, picture)).duty


@_test
async def test_an_image_of_format_1_boots(bench: Bench, rng: Rng) -> None:
    bench.eeprom.load(_FORMAT_1.read_bytes(), _changed(bench.build, **_FORMAT_1_SETTINGS))
    assert await _reboot(bench) == (True, set())
    assert await _duty(bench, rng) == 100 * 204 // 255


@_test
async def test_a_bad_eeprom_leaves_the_rom_settings_and_is_flagged(bench: Bench, rng: Rng) -> None:
    good = _FORMAT_1.read_bytes()
    corrupt = good[:-5] + bytes([good[-5] ^ 1]) + good[-4:]  # so every record is written first
    for image in (None, b"", good[:4] + b"\x02" + good[5:], corrupt):
        if image is None:
            bench.eeprom.remove()
        else:
            bench.eeprom.load(image)
        assert await _reboot(bench) == (False, {"eeprom"})
        assert await _duty(bench, rng) in range(240, 256)  # the image would give 80
    # Nothing of that image stays in the shadow registers for the host's first commit.
    await bench.apply(backlight={"brightness": 100}, color={"method": "interpolate"})
    assert await _duty(bench, rng) in range(94, 101) and not await bench.errors()


@_test
async def test_video_is_shown_and_writes_are_refused_while_it_loads(bench: Bench, rng: Rng) -> None:
    bench.eeprom.load(_FORMAT_1.read_bytes(), _changed(bench.build, **_FORMAT_1_SETTINGS))
    bench.reset("pixel")
    await bench.idle(bench.checker.rom_clocks + bench.build.work_clocks)
    assert (await bench.read("status"))["booting"]
    assert (await bench.access("backlight", 0)).refused
    picture = noise(size_of(bench), rng)
    first, *_ = await shown(bench, [picture] * 8)
    assert first.duty == 255 and (await after_the_dwell(bench, picture)).duty == 80
    assert not await bench.errors()


@design_test(modules=_MODULES, needs=[EEPROM_BOOT])
async def test_an_image_sets_another_timing_unless_it_is_corrupt(bench: Bench, rng: Rng) -> None:
    design = running_on(
        bench.build, _changed(bench.design, backlight=UNDIMMED | {"brightness": 90})
    )
    image = eeprom_image(writes_for(bench.build, design, bench.build))
    bench.eeprom.load(image[:-1] + bytes([image[-1] ^ 1]))
    assert await _reboot(bench) == (False, {"eeprom"})
    bench.eeprom.load(image, design)
    assert await _reboot(bench) == (True, set())
    await bench.idle(bench.build.pwm_period)
    assert await _duty(bench, rng) == 90


@design_test(modules=[*_MODULES, "tcon_eeprom_tries"], needs=[EEPROM_BOOT])
@design_test(designs={"no-tables": _NO_TABLES}, simulators=["icarus"], slow=True)
async def test_a_part_that_answers_late_is_still_read(bench: Bench, rng: Rng) -> None:
    """With no ROM to copy, only its own wait keeps the first try from a part with no power."""
    bench.eeprom.nack(count=3)
    assert await _reboot(bench) == (True, set())


@design_test(simulators=("compiled",), suite="nightly", needs=[DEFAULT_BUILD_ONLY])
async def test_the_whole_image_that_generate_writes_boots(bench: Bench, rng: Rng) -> None:
    design = _changed(
        bench.build,
        panel={"gamma": 2.6},
        backlight=as_shipped("threshold") | {"compensation": "gamma", "step_frames": 1},
        color={"method": "table", "offset": (-8, 4, 10)},
    )
    bench.eeprom.load(eeprom_image(writes_for(design, design)), design)
    assert await _reboot(bench) == (True, set())
    assert (await settled(bench, noise(size_of(bench), rng, high=180))).duty in range(27, 128)


@design_test(
    designs=small("color-correction", (32, 4), color={"method": "table"}),
    simulators=("icarus", "verilator", "compiled"),
)
async def test_a_reset_brings_back_the_rom_tables(bench: Bench, rng: Rng) -> None:
    picture = noise(size_of(bench), rng)
    await bench.apply(color={"offset": (-20, 20, 20), "frc": "off"})
    changed = await settled(bench, picture)
    bench.reset("pixel")
    await bench.ready()
    again = await settled(bench, picture)
    assert again.design == bench.build and (again.pixels != changed.pixels).any()
    assert not await bench.errors()
