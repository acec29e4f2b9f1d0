"""What a design with zones settles, and what it refuses."""

import pytest

from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings
from tcon_spec.programming import writes_for
from tcon_spec.zones.leds import channel_of_each_led


def design(*overrides):
    return design_for(load_settings("zone-dimming", overrides=overrides))


@pytest.mark.parametrize(
    ("wiring", "channels"),
    [
        ("rows", (0, 1, 2, 3, 4, 5)),
        ("serpentine", (0, 1, 2, 5, 4, 3)),
        ("columns", (0, 2, 4, 1, 3, 5)),
        ("serpentine-columns", (0, 3, 4, 1, 2, 5)),
    ],
)
def test_each_wiring_of_three_leds_by_two(wiring, channels):
    settings = design("zones.columns=3", "zones.rows=2", f"leds.wiring={wiring}").settings
    assert channel_of_each_led(settings) == channels


def test_1152_zones_need_two_chains_to_fit_the_blanking():
    uhd = "video.timing=3840x2160@60", "video.links=4", "zones.columns=48", "zones.rows=24"
    assert (design().settings.leds.chains, design(*uhd).settings.leds.chains) == (1, 2)
    with pytest.raises(InputError, match=r"leds\.chains: loading the LEDs takes"):
        design(*uhd, "leds.chains=1")


@pytest.mark.parametrize("links", [1, 2, 4])
def test_sclk_is_as_fast_as_25_mhz_allows(links):
    built = design(f"video.links={links}")
    assert (
        2 * built.led_half_period >= built.raster.clock_hz / 25e6 > 2 * (built.led_half_period - 1)
    )


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ("backlight.policy=regions", "backlight.policy: with zones"),
        ("backlight.compensation=luma", "backlight.compensation: with zones"),
        ("backlight.psnr=49", "use 48 or less"),
        ("build.all_blocks=true", "build.all_blocks: with zones"),
        ("oled.sharpen=1", "oled.sharpen: with zones"),
        ("leds.channels=0,1,2", "one for each of 384 LEDs"),
        ("leds.channels=0,1,1", "more than one LED is on channel 1"),
        ("video.links=4 zones.rounds=7", "the zone solver needs"),
        ("video.links=4 zones.columns=64 zones.spread=1.5", "a line needs"),
    ],
)
def test_what_cannot_work_is_refused(overrides, cause):
    with pytest.raises(InputError, match=cause):
        design(*overrides.split())


@pytest.mark.parametrize("override", ["zones.rows=8", "leds.current=3", "zones.enabled=false"])
def test_the_grid_and_the_chips_are_wired_in(override):
    with pytest.raises(InputError, match="generate it"):
        writes_for(design(), design(override))
