import pytest

from scoreboards.chip.called_for import checks_called_for, checks_of_run, fail_idle, is_idle
from scoreboards.chip.checker import Checker
from scoreboards.chip.recording import Recording
from tb.catalog import FULL, small
from tb.harness.layout import PINS
from tcon_spec.profiles import PROFILES

PLAIN = checks_called_for(small("bypass")) - {"bypass"}
IN_A_CLIP = PLAIN - {"scans", "uneven lines", "fail-safe", "first light"}


def scoreboards():
    return {one.name: one for one in Checker(FULL, Recording(PINS)).scoreboards}


def test_the_full_build_calls_for_every_scoreboard_but_bypass_and_those_of_zones():
    assert checks_called_for(FULL) == scoreboards().keys() - {"bypass", "zone-dimming", "leds"}


@pytest.mark.parametrize("profile", sorted(PROFILES.keys() - {"full"}))
def test_a_profile_calls_for_its_own_check_and_its_buses(profile):
    buses = {"gamma-dimming": {"gamma bus", "i2c timing"}, "zone-dimming": {"leds"}}.get(
        profile, ()
    )
    assert checks_called_for(small(profile)) - PLAIN == {profile, *buses}


def test_a_run_calls_for_what_its_settings_switch_on():
    build, design = small(), small("oled-care", gamma={"bus": "spi"})
    assert checks_of_run(build, design) - PLAIN == {"oled-care", "gamma bus"}
    bypassed = small("oled-care", video={"bypass": True})
    assert checks_of_run(bypassed, bypassed) == IN_A_CLIP - {"between frames"} | {"bypass"}


def test_power_sequencing_calls_for_its_check_in_every_run():
    build = small("bypass", power={"enabled": True})
    assert "power" in checks_called_for(build) & checks_of_run(build, build)


def test_a_pwm_check_that_saw_the_code_and_no_period_is_idle():
    pwm = scoreboards()["pwm"]
    pwm.compare("backlight_code", 255, 255)
    assert is_idle(pwm)
    fail_idle(pwm)
    assert str(pwm.mismatches[0]) == "pwm: PWM periods compared: expected at least 1, got 0"
    pwm.compared.pwm_periods += 1
    assert not is_idle(pwm)
