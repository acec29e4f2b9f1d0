"""Pictures, folders, video and patterns, as 8-bit RGB frames."""

from tcon_flow.inputs.ahead import read_ahead
from tcon_flow.inputs.opening import open_sources
from tcon_flow.inputs.patterns import PATTERNS
from tcon_flow.inputs.scaling import FITS, fitted
from tcon_flow.inputs.source import Size, Source, size_text

__all__ = [
    "FITS",
    "PATTERNS",
    "Size",
    "Source",
    "fitted",
    "open_sources",
    "read_ahead",
    "size_text",
]
