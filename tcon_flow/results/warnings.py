"""Warnings about visible artefacts, each with a setting that reduces the artefact."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tcon_flow.report.words import counted
from tcon_flow.results.rows import Rows
from tcon_spec.blocks import STAGES
from tcon_spec.curves import Reals
from tcon_spec.design import Design
from tcon_spec.profiles import DEFAULT_PROFILE, PROFILES
from tcon_spec.settings import SETTING_FIELDS, Settings

# Slightly above the default profile's own limits. They do not come from viewer trials.
VISIBLE_GREYS = 40
VISIBLE_CIEDE2000 = 12
VISIBLE_FLASH = 20
_SEVERE_GREYS = 2 * VISIBLE_GREYS  # a warning, even for one frame
_VISIBLE_SWING = 8  # grey levels
_PULSE_FRAMES = 120  # a swing that repeats within this many frames is a pulse

_DEFAULT = PROFILES[DEFAULT_PROFILE].backlight


def warnings_for(design: Design, rows: Rows, drifts: Sequence[int]) -> tuple[str, ...]:
    """drifts: for each frame, the brightening of its static pixels minus their darkening."""
    settings, found = design.settings.effective(), []
    for column, visible, what in (
        ("greys_lost", VISIBLE_GREYS, "parts are shown up to {:.0f} grey levels too dark"),
        ("ciede2000", VISIBLE_CIEDE2000, "colours shift by a CIEDE2000 of up to {:.1f}"),
    ):
        values = rows[column]
        severe = np.flatnonzero((values > _SEVERE_GREYS) & (column == "greys_lost"))
        if (frames := np.union1d(_lasting(values > visible, design.lag), severe)).size:
            worst = int(frames[values[frames].argmax()])
            found.append(
                f"{what.format(values[worst])} in {counted(len(frames), 'frame')}, worst in "
                f"frame {worst}; {'; '.join(_remedies(design, rows, worst))}"
            )
    is_compensated = (
        settings.backlight.policy != "off" and settings.backlight.compensation != "none"
    )
    frames = np.flatnonzero(rows["flash"] > VISIBLE_FLASH)
    if frames.size and is_compensated and not _deliberate_changes(settings):
        worst = int(np.nanargmax(rows["flash"]))
        found.append(
            f"still areas flash by up to {rows['flash'][worst]:.0f} grey levels in "
            f"{counted(len(frames), 'frame')}, worst in frame {worst}; {_flash_remedy(settings)}"
        )
    duties = rows["mean_level" if "mean_level" in rows else "duty"]
    if pulse := _first_pulse(drifts, duties, design.lag + 1):
        first, last = pulse
        remedies = _pulse_remedies(settings, duties[first - 1 : last + 1])
        found.append(
            f"static areas pulse, first in frames {first} to {last}; {'; '.join(remedies)}"
        )
    return tuple(found)


def _lasting(is_visible: np.ndarray, lag: int) -> np.ndarray:
    """The frames of artefacts that outlast the lag."""
    if len(is_visible) <= lag:
        return np.array([], int)
    starts = np.flatnonzero(sliding_window_view(is_visible, lag + 1).all(axis=1))
    return np.unique(starts[:, None] + np.arange(lag + 1))


def _first_pulse(drifts: Sequence[int], duties: Reals, start: int) -> tuple[int, int] | None:
    """The frames from one swing to the next in the same direction, with a reversal between."""
    latest: dict[int, int] = {}  # where the last swing in each direction began
    for way, run in groupby(range(start, len(drifts)), lambda n: int(np.sign(drifts[n]))):
        frames = list(run)
        if way * sum(drifts[n] for n in frames) <= _VISIBLE_SWING:
            continue
        last, latest[way] = latest.get(way), frames[0]
        if last is not None and frames[0] - last <= _PULSE_FRAMES:
            # An object that flashes whenever it appears is absent while the duty reverses.
            steps = np.diff(duties[last - 1 : frames[0] + 1])
            if latest.get(-way, 0) > last or steps.min() < 0 < steps.max():
                return last, frames[-1]
    return None


def _remedies(design: Design, rows: Rows, frame: int) -> Iterator[str]:
    settings = design.settings.effective()
    backlight, deliberate = settings.backlight, _deliberate_changes(settings)
    if backlight.policy != "off":
        changes = [
            f"backlight.{key}={getattr(_DEFAULT, key)}"
            for key, differs in (
                ("policy", backlight.policy != _DEFAULT.policy),
                ("compensation", backlight.compensation != _DEFAULT.compensation),
                ("clip_limit", backlight.clip_limit > _DEFAULT.clip_limit),
            )
            if differs
        ]
        rounding = 1 << 8 - settings.panel.bits  # grey levels in one step of the panel
        is_late = design.lag and rows["greys_lost"][frame] > backlight.clip_limit + rounding
        if changes:
            yield f"try {' with '.join(changes)}"
        elif is_late and not deliberate:
            yield "try frame_buffer.enabled=true, since the backlight lags the picture"
        elif backlight.clip_limit:
            yield f"try backlight.clip_limit={backlight.clip_limit // 2}"
        if backlight.policy != "quality":
            yield "under this policy a higher backlight.floor helps"
    yield from deliberate


def _flash_remedy(settings: Settings) -> str:
    """The smaller the backlight's largest step, the smaller the flash."""
    backlight = settings.backlight
    advice = f"try backlight.floor={max(160, (backlight.floor + 256) // 2)}"
    can_delay = backlight.compensation != "gamma" and not settings.zones.enabled
    if can_delay and backlight.delay_quarters < _DEFAULT.delay_quarters:
        advice += f" with backlight.delay_quarters={_DEFAULT.delay_quarters}"
    return advice


def _pulse_remedies(settings: Settings, duties: Reals) -> Iterator[str]:
    dwell = settings.backlight.dwell_frames
    if np.ptp(duties) and dwell < 255:
        longer = _DEFAULT.dwell_frames if dwell < _DEFAULT.dwell_frames else 2 * dwell
        yield f"try backlight.dwell_frames={min(255, longer)}"
    yield from _deliberate_changes(settings)


def _deliberate_changes(settings: Settings) -> list[str]:
    # A stage whose setting is a choice has no milder value.
    strengths = (name for stage in STAGES if stage.used(settings) for name in stage.off)
    names = [name for name in strengths if "range" in SETTING_FIELDS[name].metadata]
    if settings.color.method != "off":
        names.append("color.curve" if settings.color.curve else "color.offset")
    return [f"a milder {' or '.join(names)} changes the picture less"] if names else []
