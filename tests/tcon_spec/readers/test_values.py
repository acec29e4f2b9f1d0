"""Numbers in `--set` and in settings files."""

import pytest

from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import load_settings


@pytest.mark.parametrize(
    "override",
    [
        "power.unprepare_ms=1,000",
        "power.enable_ms='1,500'",
        "panel.contrast=12,000",
        "panel.contrast=1,000.5",
        "backlight.pwm_hz=20,000",
        "backlight.pwm_hz=1,200",
        "power.ref_clk_hz=25,000,000",
    ],
)
def test_a_comma_that_may_separate_thousands_is_refused(override):
    with pytest.raises(InputError, match=f"{override.partition('=')[0]}: .*thousands separator"):
        load_settings(overrides=[override])


@pytest.mark.parametrize(("text", "value"), [("0,125", 0.125), ("1,5", 1.5), ("1000,25", 1000.25)])
def test_any_other_comma_is_a_decimal_mark(text, value):
    assert load_settings(overrides=[f"power.enable_ms={text}"]).power.enable_ms == value


@pytest.mark.parametrize(("hertz", "clocks"), [(44_100, 3368), (50_000, 2970)])
def test_pwm_may_run_above_the_audio_band(tmp_path, hertz, clocks):
    (tmp_path / "a.toml").write_text(f'[backlight]\npwm = "free"\npwm_hz = {hertz}\n')
    assert design_for(load_settings(config=tmp_path / "a.toml")).pwm_period == clocks
