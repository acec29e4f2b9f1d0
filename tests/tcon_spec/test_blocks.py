import pytest

from tcon_spec.blocks import BLOCKS, STAGES, blocks_used
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES
from tcon_spec.registers import register_map
from tcon_spec.settings import Settings

RELEASED_BITS = """threshold regions quality luma_gain channel_map gamma_i2c gamma_spi contrast
color_table color_formula color_interpolate frc oled_range sharpen frame_buffer eeprom power zones
zone_curve"""
SWITCHABLE = [name for name, block in BLOCKS.items() if block.on or block.off]


def test_released_bits_stay():
    assert [BLOCKS[name].bit for name in RELEASED_BITS.split()] == list(range(19))


@pytest.mark.parametrize("name", SWITCHABLE)
def test_the_declared_settings_turn_a_block_on_and_off(name):
    on = Settings().with_values(BLOCKS[name].on)
    assert name in blocks_used(on) - blocks_used(Settings())
    assert not blocks_used(on.with_values(BLOCKS[name].off))
    assert blocks_used(on.changed(video={"bypass": True}).effective()) <= {"frame_buffer"}


def test_every_stage_calls_for_a_check():
    assert [stage.name for stage in STAGES if not stage.check] == []


def test_bypass_overrides_the_released_fields_with_their_off_codes():
    bypassed = {
        f"{register.name}.{field.name}": field.bypassed
        for register in register_map(design_for(PROFILES["full"])).registers
        for field in register.fields
    }
    zero = "backlight.policy backlight.compensation contrast.strength oled.max_shift oled.sharpen"
    expected = dict.fromkeys([*zero.split(), "color.method", "color.six_bit"], 0)
    expected |= {"backlight.step_frames": 1, "backlight.brightness": None, "buffer.enable": None}
    assert bypassed.items() >= expected.items()
