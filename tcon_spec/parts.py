"""Timing requirements of the external parts."""

from tcon_spec.blocks import blocks_built
from tcon_spec.settings import Settings

EEPROM_POWER_UP_S = 100e-6  # tPUP of Microchip's AT24CSW04X
EEPROM_RETRIES = 50  # a power-up time apart, so together they outlast a write cycle of 5 ms

_FAST_MODE_KHZ = 400


def part_notes(settings: Settings) -> list[str]:
    """Notes on settings that are outside the named parts' specifications."""
    khz = settings.gamma.i2c_khz
    if khz <= _FAST_MODE_KHZ or "gamma_i2c" not in blocks_built(settings):
        return []
    return [
        f"gamma.i2c_khz={khz} needs a gamma buffer that takes Fast-mode Plus. TI's BUF16821 takes "
        f"{_FAST_MODE_KHZ} kHz, and more only in high-speed mode, which is never entered"
    ]
