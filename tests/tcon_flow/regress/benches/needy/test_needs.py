from tb.catalog import block_test, small
from tb.needs import A_LEVEL_MAP


@block_test("tcon_line_p*")
async def test_a_family(dut, design, rng):
    assert dut._name == "tcon_line_pulse" and not design.blocks


@block_test("tcon_pwm", needs=[A_LEVEL_MAP])
async def test_a_block(dut, design, rng):
    raise AssertionError("it ran")


@block_test("tcon_quality")
async def test_a_module(dut, design, rng):
    raise AssertionError("it ran")


@block_test("tcon_pwm", designs=small("oled-care"))
async def test_its_own_build(dut, design, rng):
    raise AssertionError("it ran")
