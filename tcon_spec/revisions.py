"""How earlier Verilog, and the settings that were stored with it, differ from today's."""

from typing import Any

# 1 is the first release, 2 added `color.offset_above`, and 3 came with format 2 of the settings.
REVISION = 3

# The settings that came with format 2, each at the value that gives the earlier behaviour.
AS_IN_FORMAT_1: dict[str, dict[str, Any]] = {
    "backlight": {"clip_limit": 255, "dwell_frames": 0},
    "gamma": {"spi_reference": "external"},
    "video": {"fail_safe": False},
    "panel": {"dc_balance": False},
}
