"""A panel's measured curves, made monotonic and converted to the form that the settings hold."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator
from scipy.optimize import isotonic_regression

from tcon_spec.curves import Reals
from tcon_spec.errors import InputError
from tcon_spec.readers.spread import spread_profile
from tcon_spec.readers.tables.columns import Table
from tcon_spec.readers.tables.forms import WANTED, read_table_file
from tcon_spec.readers.text import read_bytes

_WHITES = {
    1: "fractions",
    63: "6-bit codes",
    100: "percentages",
    255: "8-bit codes",
    1020: "10-bit codes",
    1023: "10-bit codes",
    4095: "12-bit codes",
    65535: "16-bit codes",
}
_GREYS = np.arange(256)

# A dip is noise up to a share of the curve's whole span plus a share of the height reached.
_LIGHT_NOISE = (0.003, 0.03)
_VT_NOISE = (0.02, 0.0)


def read_curve(key: str, path: Path, choice: str | None, notes: list[str]) -> Any:
    """The value of the setting `key`. A note says which columns it came from."""
    data, own_notes = read_bytes(path), list[str]()
    try:
        curve = _curve_of(key, read_table_file(key, data, choice, own_notes), own_notes)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    notes += [f"{path}: {note}" for note in own_notes]
    return curve


def _curve_of(key: str, table: Table, notes: list[str]) -> Any:
    if key == "panel.curve" and not table.named:
        first, second = map(_looks_like_greys, table.values.T)
        table = table.swapped() if second > first else table
    shape: dict[str, Any] = {
        "panel.curve": _light_curve,
        "panel.vt_curve": _vt_curve,
        "color.curve": _color_curve,
        "zones.profile": spread_profile,
    }
    if table.is_scaled:
        return shape[key](table, notes)
    pairs = zip(WANTED[key], table.sources, strict=True)
    taken = "took " + ", ".join(f"{column.name} from {source}" for column, source in pairs)
    try:
        curve = shape[key](table, notes)
    except InputError as error:
        raise InputError(f"{error} (it {taken})") from None
    notes.append(taken)
    return curve


def _light_curve(table: Table, notes: list[str]) -> tuple[float, ...]:
    """T(0) to T(255), from rows of grey and luminance."""
    greys, light = table.values.T
    greys = _to_8_bits(greys, notes)
    if not _rises(greys, light):
        raise InputError("the luminance must rise from black to white")
    greys, light = _monotonic(greys, light, table.rows, _LIGHT_NOISE, notes)
    if greys[0] > 0:
        notes.append("there is no row for grey 0, so black is taken to give no light")
        greys, light = np.r_[0, greys], np.r_[min(0, light[0]), light]
    light = _normalised(light)
    # Between sparse rows a panel follows a power law, so interpolate with that taken out.
    inner = (light > 0) & (light < 1)
    powers = np.log(light[inner]) / np.log(greys[inner] / 255)
    power = float(np.clip(np.median(powers), 1, 3)) if inner.any() else 1.0
    curve = PchipInterpolator(greys, light ** (1 / power))(_GREYS).clip(0, 1) ** power
    return (0.0, *_tidied(curve)[1:-1].tolist(), 1.0)


def _vt_curve(table: Table, notes: list[str]) -> tuple[tuple[float, float], ...]:
    """Points of volts and transmittance, close enough for straight lines between them."""
    volts, light = np.abs(table.values[:, 0]), table.values[:, 1]  # a cell ignores polarity
    if volts.max() > 1000 or (volts.max() > 40 and re.search("mV|milli", table.first_heading)):
        notes.append("the voltages are read as millivolts")
        volts = volts / 1000
    if volts.max() > 40:
        raise InputError(f"{volts.max():g} V is too high for a cell; put the volts first")
    normally_black = _rises(volts, light)
    if np.ptp(light) == 0:
        raise InputError("the transmittance never changes")
    rising = light if normally_black else -light
    in_order = rising[np.argsort(volts)]
    volts, rising = _monotonic(volts, rising, table.rows, _VT_NOISE, notes)
    rising = _normalised(_with_level_ends(rising, in_order))
    # Voltages beyond the point where the cell saturates would only widen the references.
    used = slice(np.flatnonzero(rising == 0)[-1], np.flatnonzero(rising == 1)[0] + 1)
    knots = np.arange(len(volts[used]))
    steps = max(1, 256 // knots[-1])
    fine = np.interp(np.arange(steps * knots[-1] + 1) / steps, knots, volts[used])
    curve = np.r_[0, _tidied(PchipInterpolator(volts, rising)(fine))[1:-1], 1]
    curve = curve if normally_black else (1 - curve).round(12)
    return tuple(zip(fine.round(9).tolist(), curve.tolist(), strict=True))


def _color_curve(table: Table, notes: list[str]) -> tuple[tuple[int, ...], ...]:
    """256 rows of 10-bit red, green and blue, from rows of grey and three values."""
    greys = _to_8_bits(table.values[:, 0], notes)
    if greys.min() > 0:
        raise InputError("add a row for grey 0")
    codes = _to_10_bits(table, notes)
    order = np.argsort(greys)
    if np.array_equal(greys[order], _GREYS):  # a complete table is used unchanged
        curve = codes[order]
        if (falls := np.flatnonzero((np.diff(curve, axis=0) < 0).any(axis=1))).size:
            row = table.rows[order][falls[0] + 1]
            notes.append(f"the table turns back at row {row}; it is used unchanged")
    else:
        channels = [_monotonic(greys, c, table.rows, _LIGHT_NOISE, notes) for c in codes.T]
        curve = np.array([PchipInterpolator(*channel)(_GREYS) for channel in channels]).T
    return tuple(map(tuple, np.floor(curve.round(6) + 0.5).astype(int).tolist()))


def _looks_like_greys(values: Reals) -> int:
    """0 for no, 1 if they end on a white, 2 if that is 255."""
    return int(values.min() >= 0 and values.max() in _WHITES) * (1 + int(values.max() == 255))


def _to_8_bits(greys: Reals, notes: list[str]) -> Reals:
    if greys.max() in (64, 256, 1024, 4096):  # counted from 1, or in round steps to one past white
        white = greys.max() - 1
        notes.append(f"grey {white + 1:g} is read as white")
        greys = greys - 1 if greys.min() == 1 else np.minimum(greys, white)
    white = greys.max()
    if white not in _WHITES or not 0 <= greys.min() <= white / 4:
        raise InputError(
            f"the greys run from {greys.min():g} to {white:g}; measure from black (0) "
            "to white (255, or 1, 63, 100, 1023, 4095 or 65535)"
        )
    if white != 255:
        notes.append(f"the greys end at {white:g}, so they are read as {_WHITES[white]}")
    return (greys * 255 / white).round(9)


def _to_10_bits(table: Table, notes: list[str]) -> Reals:
    codes = table.values[:, 1:]
    if table.is_scaled:
        return codes
    for white in (1, 100, 255, 4095, 65535):
        if (0.85 * white if white > 1 else 0) <= codes.max() <= white and codes.min() >= 0:
            notes.append(f"the colour values are read as {_WHITES[white]}")
            return np.minimum(codes * (1020 / white if white <= 255 else 1024 / (white + 1)), 1023)
    if (outside := np.argwhere((codes < 0) | (codes > 1023))).size:
        row, column = outside[0]
        raise InputError(
            f"row {table.rows[row]}: {codes[row, column]:g} is not a 10-bit code, 0 to 1023"
        )
    if codes.max() < 512:
        notes.append(f"white is only {codes.max():g}, read as a 10-bit code of 1023")
    return codes


def _rises(x: Reals, y: Reals) -> bool:
    return bool(y[x.argmax()] > y[x.argmin()])


def _monotonic(
    x: Reals,
    y: Reals,
    rows: NDArray[np.int64],
    noise: tuple[float, float],
    notes: list[str],
) -> tuple[Reals, Reals]:
    """Sorted points that never fall. Repeats are averaged, and noise is smoothed out."""
    order = np.lexsort((-y, x))  # so that repeats which disagree show as a dip
    x, y, rows = x[order], y[order], rows[order]
    points, group, repeats = np.unique(x, return_inverse=True, return_counts=True)
    if len(points) < 3:
        raise InputError(f"a curve needs at least 3 different points, not {len(points)}")
    reached = np.maximum.accumulate(y)
    dips = reached - y
    beyond = np.flatnonzero(dips > noise[0] * np.ptp(y) + noise[1] * (reached - y.min()))
    if beyond.size:
        at = beyond[0]
        peak = y[:at].argmax()
        raise InputError(
            f"row {rows[at]}: the curve turns back, to {abs(y[at]):g} from "
            f"{abs(y[peak]):g} in row {rows[peak]}; correct or remove the wrong row"
        )
    if dips.any():
        notes.append(
            f"smoothed out measurement noise; the largest dip is "
            f"{100 * dips.max() / np.ptp(y):.2g}% of the range, in row {rows[dips.argmax()]}"
        )
    return points, isotonic_regression(np.bincount(group, y) / repeats, weights=repeats).x


def _with_level_ends(smooth: Reals, measured: Reals) -> Reals:
    """Flatten each end of the curve where it is within that end's noise."""
    dips, span = np.maximum.accumulate(measured) - measured, np.ptp(smooth)
    levelled = smooth.copy()
    for end in (smooth[0], smooth[-1]):
        noise = dips[np.abs(measured - end) < span / 20].max(initial=span * 1e-12)
        plateau = np.abs(smooth - end) <= noise
        levelled[plateau] = np.median(smooth[plateau])
    return levelled


def _normalised(rising: Reals) -> Reals:
    return (rising - rising[0]) / (rising[-1] - rising[0])


def _tidied(rising: Reals) -> Reals:
    """Truncate to 12 places, so that rounding in a change of units cannot alter a duty."""
    return np.maximum.accumulate(np.floor(rising * 1e12 + 0.01) / 1e12).clip(0, 1)
