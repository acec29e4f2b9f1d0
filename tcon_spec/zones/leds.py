"""Chains of TLC5955 or TLC6C5748-Q1: which channel each LED is on, and how long an update takes."""

from tcon_spec.settings import Settings
from tcon_spec.timing import ceil_div

CHANNELS = 48  # of a chip
CHIP_BITS = 769
SHORTEST_HALF_PERIOD_S = 20e-9
MOST_CHAINS = 16
MILLIAMPS = (3.2, 8.0, 11.2, 15.9, 19.1, 23.9, 27.1, 31.9)  # by `leds.current`
RESPONSES_WAITED = 1.5  # a row of LEDs changes this many cell time constants after its middle line
_SPARE_BITS = 24  # the time to fetch the first word, and to latch


def chains_of(settings: Settings) -> int:
    return settings.leds.chains or 1


def chips_in_chain(settings: Settings) -> int:
    highest = max(settings.leds.channels, default=settings.zones.count - 1)
    return ceil_div(highest // CHANNELS + 1, chains_of(settings))


def channel_of_each_led(settings: Settings) -> tuple[int, ...]:
    """In raster order. Channels are numbered along chain 0 from the nearest chip, then chain 1."""
    zones, wiring = settings.zones, settings.leds.wiring
    if settings.leds.channels:
        return settings.leds.channels

    def channel(row: int, column: int) -> int:
        by_column = wiring.endswith("columns")
        run, along, length = (
            (column, row, zones.rows) if by_column else (row, column, zones.columns)
        )
        turned = wiring.startswith("serpentine") and run % 2
        return run * length + (length - 1 - along if turned else along)

    return tuple(channel(*divmod(led, zones.columns)) for led in range(zones.count))


def row_counter_bits(rows: int) -> int:
    """With no video the row counter runs on, and each wrap refreshes the chips."""
    return rows.bit_length() + 2


def response_us(settings: Settings) -> int:
    return round(1000 * RESPONSES_WAITED * settings.panel.response_ms)


def update_bits(settings: Settings) -> int:
    """In periods of SCLK."""
    return CHIP_BITS * chips_in_chain(settings) + _SPARE_BITS
