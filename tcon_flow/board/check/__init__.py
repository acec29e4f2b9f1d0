"""Compares a bitstream with what the bridge needs. Nothing here reads the Verilog's parameters."""

from collections.abc import Mapping

from tcon_flow.board.bridge import Bridge
from tcon_flow.board.check.chip import Chip
from tcon_flow.board.check.clock_tree import clock_differences
from tcon_flow.board.check.pad_settings import pad_differences
from tcon_flow.board.pads import Pad


def differences(bridge: Bridge, pads: Mapping[str, Pad], unpacked: str) -> list[str]:
    """One line for each difference. `unpacked` is the text that ecpunpack makes of a bitstream."""
    chip = Chip(bridge.part.device, unpacked)
    floats = "power" in bridge.design.blocks
    return [*clock_differences(chip, bridge, pads), *pad_differences(chip, pads, floats)]
