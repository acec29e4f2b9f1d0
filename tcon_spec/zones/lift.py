"""The constants of the fast path, which lifts LEDs for a new highlight."""

from tcon_spec.settings import Zones

RISE_SHIFT = 3  # the allowance for clipping shrinks by the rise >> this
_LATENCY = 24


def lift_clocks(zones: Zones) -> int:
    """The pass over the zones in each vertical blanking."""
    return (zones.rows + 1) * (zones.columns + 1) + _LATENCY
