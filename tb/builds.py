"""Designs that run on a build other than their own: with fewer blocks, or smaller frames."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from tcon_spec.design import Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.profiles import PROFILES
from tcon_spec.revisions import AS_IN_FORMAT_1
from tcon_spec.settings import Gamma, Settings
from tcon_spec.timing import Timing
from tcon_spec.zones.rules import HIGHEST_PSNR

SMALL_SIZE = 64, 16
SHORT_POWER_UP_MS = 0.05

# The block behind each choice, in the order in which they stand in for one another.
_POLICIES = {name: name for name in ("quality", "threshold", "regions")}
_COLOR_METHODS = {name: f"color_{name}" for name in ("table", "interpolate", "formula")}
_GAMMA_BUSES = {name: f"gamma_{name}" for name in ("i2c", "spi")}
_LEVEL_MAPS = {"channel": "channel_map", "luma": "luma_gain"}


@dataclass(frozen=True)
class _Guest(Design):
    built: frozenset[str]

    @property
    def blocks(self) -> frozenset[str]:  # type: ignore[override]
        return self.built


def running_on(build: Design, design: Design) -> Design:
    """Blocks that are idle still take their time between frames, and still write the gamma bus."""
    return design if design.blocks == build.blocks else _Guest(design.settings, build.blocks)


def within(build: Design, settings: Settings) -> Settings:
    """Each algorithm that the build lacks gives way to one of its kind that it has, or is off."""
    blocks, backlight = build.blocks, settings.backlight

    def built(wanted: str, block_of: Mapping[str, str], otherwise: str) -> str:
        choices = [choice for choice, block in block_of.items() if block in blocks]
        return wanted if wanted in (*choices, otherwise) else next(iter(choices), otherwise)

    def if_built(block: str, value: Any, otherwise: Any = 0) -> Any:
        return value if block in blocks else otherwise

    bus = built(settings.gamma.bus, _GAMMA_BUSES, "")
    moves_references = bus and backlight.compensation == "gamma"
    compensation = (
        "gamma" if moves_references else built(backlight.compensation, _LEVEL_MAPS, "none")
    )
    method = built(settings.color.method, _COLOR_METHODS, "off")
    return settings.changed(
        backlight={
            "policy": built(backlight.policy, _POLICIES, "off"),
            "compensation": compensation,
            "psnr": min(backlight.psnr, if_built("zones", HIGHEST_PSNR, backlight.psnr)),
        },
        gamma={"bus": bus or settings.gamma.bus},
        contrast={"strength": if_built("contrast", settings.contrast.strength)},
        color={"method": method, "curve": None if method == "formula" else settings.color.curve},
        panel={"bits": if_built("frc", settings.panel.bits, 8)},
        oled={
            "max_shift": if_built("oled_range", settings.oled.max_shift),
            "sharpen": if_built("sharpen", settings.oled.sharpen),
        },
        frame_buffer={"enabled": if_built("frame_buffer", settings.frame_buffer.enabled, False)},
    )


def can_run(build: Design, settings: Settings) -> bool:
    """Whether the build's blocks, wiring and registers allow these settings."""
    from tcon_spec.programming import register_words  # slow to import, and few tests need it

    try:
        register_words(build, running_on(build, design_for(settings)))
    except InputError:
        return False
    return True


@cache
def baseline_for(build: Design) -> Design | None:
    """What tests start from on this build: the shared design's settings, as far as they go.

    Frames are SMALL_SIZE, so this is None for a build that takes only smaller ones.
    """
    own, shared = build.settings, PROFILES["full"]
    wired = replace(own.video, timing=None, test_pattern="off", bypass=False)
    settings = replace(shared, video=wired, build=own.build, boot=own.boot, power=own.power)
    settings = replace(settings, zones=own.zones, leds=own.leds).changed(
        backlight={"pwm_invert": own.backlight.pwm_invert},
        gamma={"power_up_ms": SHORT_POWER_UP_MS},
        frame_buffer={"latency": own.frame_buffer.latency},
    )
    settings = within(build, settings.changed(**AS_IN_FORMAT_1))
    for timing in (tightest_timing(build, settings.gamma), _inset(build.raster.timing)):
        if timing and can_run(build, candidate := settings.changed(video={"timing": timing})):
            return running_on(build, design_for(candidate))
    return None


def tightest_timing(build: Design, gamma: Gamma) -> Timing:
    """A small picture, with the least blanking that the build's blocks and this bus allow."""
    shared = PROFILES["full"]
    settings = replace(build.settings, drive=shared.drive, gamma=gamma).changed(
        video={"timing": None},
        backlight={"pwm": "locked", "pwm_multiple": shared.backlight.pwm_multiple},
        panel={"vt_curve": None},
    )
    if "zones" in build.blocks:  # their own tests make room for the solver
        settings = settings.changed(backlight={"policy": "off"})
    return design_for(settings, SMALL_SIZE).raster.timing


def dimming_zones(settings: Settings, size: tuple[int, int], rounds: int) -> Design:
    """With the zones on, in the shortest frames that give the solver its time."""
    backlight = {"policy": "quality", "compensation": "channel"}
    video = {"timing": None, "bypass": False}
    return design_for(
        settings.changed(video=video, backlight=backlight, zones={"rounds": rounds}), size
    )


def _inset(timing: Timing) -> Timing | None:
    """A small picture in the build's own totals, which its counters are sure to hold."""
    width, height = SMALL_SIZE
    if timing.width < width or timing.height < height:
        return None
    h_front, v_back = timing.h_front + timing.width - width, timing.v_back + timing.height - height
    return replace(timing, width=width, h_front=h_front, height=height, v_back=v_back)
