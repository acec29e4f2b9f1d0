"""The words of zone dimming's ROMs, laid out as in docs/zone-arithmetic.md."""

from collections.abc import Iterable

import numpy as np

from tcon_spec.design import Design
from tcon_spec.zones import solver, tables
from tcon_spec.zones.leds import chains_of, channel_of_each_led, chips_in_chain
from tcon_spec.zones.weights import axis_of


def zone_rom_words(name: str, design: Design) -> list[int]:
    settings = design.settings
    zones, panel = settings.zones, settings.panel
    curves = np.array([solver.ERROR_CURVE, solver.SLOPE_CURVE]).T[1:] + 1
    words: dict[str, Iterable[int]] = {
        "zone_light": tables.knees(panel, zones, design.raster) << 18 | tables.gains(panel),
        "zone_roots": tables.roots(panel),
        "zone_greys": tables.greys_of_roots(panel),
        "zone_logarithms": solver.LOGARITHMS,
        "zone_powers": solver.POWERS,
        "zone_curves": curves @ (1, 256),
        "zone_steepness": solver.STEEPNESS,
        "zone_floors": solver.LOWEST_DRIVES,
        "zone_shifts": np.pad(solver.STAGE_SHIFTS, ((0, 0), (0, 2))).ravel(),
        "led_wiring": _wiring(design),
        "led_control": _control(settings.leds.current),
    }
    for axis in (axis_of(zones, leds) for leds in (zones.columns, zones.rows)):
        rows = (row.astype("<u2").tobytes() for row in axis.weights)
        words[f"zone_weights_{axis.taps}"] = [int.from_bytes(row, "little") for row in rows]
        words[f"zone_scales_{axis.taps}_{min(axis.leds, axis.taps)}"] = axis.scales
    return [int(word) for word in words[name]]


def _wiring(design: Design) -> Iterable[int]:
    settings, zones = design.settings, design.settings.zones
    row_bits, column_bits = (max(1, (n - 1).bit_length()) for n in (zones.rows, zones.columns))
    rows, columns = np.divmod(np.arange(zones.count), zones.columns)
    channels = np.zeros((chains_of(settings), 48 * chips_in_chain(settings)), np.int64)
    channels.put(channel_of_each_led(settings), (1 << row_bits | rows) << column_bits | columns)
    return channels.T[::-1].ravel().tolist()  # type: ignore[no-any-return]


def _control(current: int) -> Iterable[int]:
    fields = "1", "10010110", "0" * 389, "01001", "1" * 21, f"{current:03b}" * 3, "1" * 336
    bits = int("".join(fields), 2)
    return (bits >> 16 * word & 0xFFFF for word in range(49))
