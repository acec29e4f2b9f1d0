"""Which patent a set of settings describes, and whether the suite can judge it."""

from tcon_spec.errors import InputError
from tcon_spec.profiles import PATENT_OF_PROFILE, PROFILES
from tcon_spec.settings import Settings
from tcon_spec.timing import Timing

MAX_LAG = 4
_SMALLEST = 8  # pixels each way

# Settings that would add an algorithm to a patent's own. Each must keep the profile's value,
_FIXED = (
    *(
        "backlight.policy",
        "backlight.compensation",
        "backlight.brightness",
        "backlight.dwell_frames",
    ),
    *("contrast.strength", "color.method", "oled.max_shift", "oled.sharpen", "panel.bits"),
    *("zones.enabled", "video.bypass", "video.test_pattern", "backlight.delay_quarters"),
)
# except that a patent's own may take any value, or one of those given.
_FREE: dict[str, dict[str, tuple[str, ...]]] = {
    "gamma-dimming": {},
    "data-dimming": {"backlight.compensation": ("channel",)},
    "region-dimming": {"contrast.strength": ()},
    "color-correction": {"color.method": ("table", "interpolate"), "panel.bits": ()},
    "oled-care": {"oled.max_shift": (), "oled.sharpen": ()},
}


def profile_of(settings: Settings) -> str:
    """Refuses settings that mix a patent with anything else."""
    backlight = settings.backlight
    is_selected = {
        "gamma-dimming": backlight.policy == "threshold" and backlight.compensation == "gamma",
        "data-dimming": backlight.policy == "threshold",
        "region-dimming": backlight.policy == "regions",
        "color-correction": settings.color.method != "off",
        "oled-care": settings.oled.max_shift or settings.oled.sharpen,
    }
    profile = next((name for name, selected in is_selected.items() if selected), None)
    if profile is None:
        raise InputError(f"profile: only the patents have a suite; use {', '.join(_FREE)}")
    check_scope(settings, profile)
    return profile


def check_scope(settings: Settings, profile: str) -> None:
    for key in _FIXED:
        value, usual = settings.value(key), PROFILES[profile].value(key)
        others = _FREE[profile].get(key)
        if value != usual and others != () and value not in (others or ()):
            raise InputError(
                f"{key}: {value} is no part of {PATENT_OF_PROFILE[profile]}, and the suite judges "
                "that patent alone; remove the setting"
            )


def timing_of(settings: Settings) -> Timing:
    timing = settings.video.timing
    if timing is None:
        raise InputError(
            "video.timing: give the design's video mode, with a small frame, such as "
            '"0.0864 32 36 40 48 16 20 22 30 +hsync +vsync"'
        )
    if min(timing.width, timing.height) < _SMALLEST:
        raise InputError(f"video.timing: the sequences need {_SMALLEST}x{_SMALLEST} pixels or more")
    return timing
