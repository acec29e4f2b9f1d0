import json
from pathlib import Path

import pytest

from tb.catalog import FULL, small
from tcon_flow.cli import main
from tcon_flow.generate import generate, verilog_for
from tcon_flow.handoff.modules import read_module
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import read_stored_settings
from tcon_spec.profiles import DEFAULT_PROFILE, PROFILES
from tcon_spec.programming import read_eeprom_image, writes_for
from tcon_spec.registers import register_map

COMMITTED = Path(__file__).parents[2] / "verilog"
RELEASED = json.loads(Path(__file__).with_name("released-interface.json").read_text())


def contents(folder, pattern="*"):
    return {path.name: path.read_bytes() for path in folder.glob(pattern)}


def test_the_committed_verilog_is_fresh():
    fresh = verilog_for(design_for(PROFILES[DEFAULT_PROFILE]))
    assert contents(COMMITTED, "*.v") == contents(fresh, "*.v"), "run `make verilog`"


def test_the_same_settings_give_the_same_bytes(tmp_path, monkeypatch):
    generate(FULL, tmp_path / "first")
    monkeypatch.setenv("TCON_CACHE", str(tmp_path / "empty cache"))
    monkeypatch.setenv("PYTHONHASHSEED", "7")
    monkeypatch.chdir(tmp_path)
    generate(FULL, tmp_path / "second")
    assert contents(tmp_path / "first") == contents(tmp_path / "second")


def test_the_folder_holds_its_list_its_image_and_its_settings(tmp_path):
    design = small("bypass")
    generate(design, tmp_path)
    assert (tmp_path / "tcon.f").read_text().split() == sorted(contents(tmp_path, "*.v"))
    assert read_eeprom_image((tmp_path / "eeprom.bin").read_bytes()) == writes_for(design, design)
    assert read_stored_settings(tmp_path / "settings.json") == design.settings


def test_a_smaller_build_leaves_no_module_of_the_last(tmp_path):
    generate(FULL, tmp_path)
    generate(small("bypass"), tmp_path)
    assert contents(tmp_path, "*.v") == contents(verilog_for(small("bypass")), "*.v")


def test_an_edited_module_is_not_overwritten(tmp_path):
    generate(small("bypass"), tmp_path)
    (tmp_path / "tcon_pwm.v").write_text("// mine")
    with pytest.raises(InputError, match=r"tcon_pwm\.v is in the way"):
        generate(small("bypass"), tmp_path)
    assert (tmp_path / "tcon_pwm.v").read_text() == "// mine"


BLOCKS_OF = {
    "bypass": set(),
    "gamma-dimming": {"threshold", "gamma_writer", "i2c_master"},
    "data-dimming": {"threshold", "luma_gain"},
    "region-dimming": {"regions", "contrast"},
    "color-correction": {"color_formula", "frc"},
    "oled-care": {"oled_range", "sharpen"},
    "quality-dimming": {"quality", "channel_map"},
}
OPTIONAL = {"spi_master", "color_interpolate", "frame_buffer", "eeprom_boot"}.union(
    *BLOCKS_OF.values()
)


@pytest.mark.parametrize(("profile", "blocks"), [*BLOCKS_OF.items(), ("full", OPTIONAL)])
def test_a_build_holds_only_what_its_settings_use(profile, blocks):
    folder = verilog_for(small(profile))
    assert {name for name in OPTIONAL if (folder / f"tcon_{name}.v").exists()} == blocks


@pytest.mark.parametrize("top", RELEASED["ports"])
def test_released_ports_stay(top):
    ports = read_module(verilog_for(FULL), top).ports
    found = {f"{'out' if port.is_output else 'in'} {port.width} {port.name}" for port in ports}
    assert found >= set(RELEASED["ports"][top].split(", "))


def test_released_registers_stay():
    layout = register_map(FULL)
    found = {table.name: f"{table.address:#x}" for table in layout.tables}
    for register in layout.registers:
        for field in register.fields:
            found[f"{register.name}.{field.name}"] = f"{register.address:#x} bit {field.low}"
    assert found.items() >= RELEASED["registers"].items()


@pytest.mark.parametrize("top", RELEASED["ports"])
def test_no_input_is_added_without_its_setting(top):
    inputs = {port.name for port in read_module(verilog_for(FULL), top).ports if not port.is_output}
    assert inputs == {
        port.split()[2] for port in RELEASED["ports"][top].split(", ") if port[0] == "i"
    }


@pytest.mark.parametrize("command", ["generate", "handoff"])
def test_a_buffer_that_is_on_from_reset_needs_its_address(command, tmp_path, capsys):
    assert main([command, "--set", "frame_buffer.enabled=true", "--out", str(tmp_path / "ip")]) == 2
    assert "frame_buffer.base_address" in capsys.readouterr().err
    assert not list(tmp_path.rglob("*.v"))
