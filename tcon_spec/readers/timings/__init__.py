"""Video timings and LVDS link settings, with a module for each file format."""

from tcon_spec.readers.timings.forms import read_mode
from tcon_spec.readers.timings.mode import Mode
from tcon_spec.readers.timings.table import (
    link_from_table,
    property_name,
    timing_from_table,
    timing_to_table,
)

__all__ = [
    "Mode",
    "link_from_table",
    "property_name",
    "read_mode",
    "timing_from_table",
    "timing_to_table",
]
