"""Which blocks could have caused a failure, the likeliest first."""

import re

from scoreboards.base import Mismatch
from tb.diagnosis.evidence import Evidence

_FRAMER, _PANEL, _PATH = "tcon_frame_control", "tcon_panel", "tcon_pixel_path"
_LINK, _BUFFER, _REGISTERS = "tcon_lvds_receiver", "tcon_frame_buffer", "tcon_settings_store"
_BACKLIGHT, _POLICY, _PWM = "tcon_backlight", "tcon_policies", "tcon_pwm_lock"
_GAMMA, _BOOT, _ZONES = "tcon_gamma", "tcon_eeprom_boot", "tcon_zones"

# Each rule is a pattern for `scoreboard: check`, and its suspects. The first that matches is used.
# The status registers show the steps of a decision, so they explain whatever else went wrong.
_STEPS = (
    (r"readings: decision\.(target|knee)", (_POLICY, "tcon_histogram")),
    (r"readings: statistics\.(mode|mean)", (_POLICY, "tcon_histogram")),
    (r"readings: statistics\.oled", ("tcon_oled_apl",)),
    (r"readings: decision\.duty", (_POLICY, "tcon_decision")),
    (r"readings: decision\.pin", ("tcon_brightness",)),
)
_SYMPTOMS = (
    (r"leds: (levels|.*LED levels)|progress: .*LED", (_ZONES,)),
    (r"leds:", ("tcon_led_driver", _ZONES)),
    (r"power:|progress: the supply|.*(panel_power|backlight_enable)", ("tcon_power",)),
    (r"first light:|.*backlight_code", (_BACKLIGHT, _FRAMER)),
    (r"pwm:|pins: pwm|.*duty on pwm", (_PWM, _BACKLIGHT)),
    (r".*(tPUP|eeprom|EEPROM|booting)", (_BOOT, _REGISTERS)),
    (r"gamma bus:|i2c timing:|pins: spi|.*(gamma[ _]|references)", (_GAMMA, _BOOT)),
    (r"pins: AXI|.*errors\.(underrun|overrun|memory)", (_BUFFER,)),
    (r".*errors\.lock", (_LINK, _FRAMER)),
    (r".*errors\.(panel|lost|timing)|.*video_back", (_PANEL, _FRAMER)),
    (r".*errors\.(line|height|late|blanking)|readings: measured|framing:", (_FRAMER, _LINK)),
    (
        r"between frames:|commit wait:|.*(the commit|'s wait|frame_sync)",
        (_FRAMER, _REGISTERS),
    ),
    (r"error flags: events", ("tcon_events", _FRAMER)),
    (r"registers:|error flags:|pins: (prdata|irq)|progress: (an APB|read of)", (_REGISTERS,)),
    (r"syncs: (lines|clocks of DE|clocks to the first|out_de)", (_PANEL, _PATH, _FRAMER)),
    (r"progress: a frame", ("tcon_pattern", _FRAMER)),
    (r"progress: the last", (_FRAMER, _LINK)),
    (r"(syncs|panel \w+|scans|uneven lines|fail-safe|readings|pins):|.*black frame", (_PANEL,)),
    (r".*(dwell|duty|backlight|level (of|held)|greys shown)", (_POLICY,)),
)
# The modules that a build has only with one of these blocks.
_NEEDS = {
    _BUFFER: {"frame_buffer"},
    _BOOT: {"eeprom"},
    _GAMMA: {"gamma_i2c", "gamma_spi"},
    "tcon_power": {"power"},
}


def suspects(evidence: Evidence) -> list[str]:
    """A test's own assert says nothing of where, so then they are the modules that it aims at."""
    if not evidence.mismatches:
        return list(evidence.aims)
    first = evidence.mismatches[0]
    steps = (blocks for rule, blocks in _STEPS if any(_is(rule, m) for m in evidence.mismatches))
    symptoms = (blocks for rule, blocks in _SYMPTOMS if not first.pixel and _is(rule, first))
    found = next(steps, None) or next(symptoms, None) or _of_pixels(evidence, first)
    built = evidence.build.blocks
    return [name for name in found if name not in _NEEDS or _NEEDS[name] & built]


def _is(rule: str, mismatch: Mismatch) -> bool:
    return bool(re.match(rule, f"{mismatch.check}: {mismatch.what}"))


def _of_pixels(evidence: Evidence, mismatch: Mismatch) -> tuple[str, ...]:
    """Also for a check that has no rule. One that is of no frame leaves only the test's aims."""
    if (frame := evidence.frame_of(mismatch)) is None:
        return (_PATH, _LINK) if mismatch.pixel else evidence.aims
    settings = frame.design.settings
    if settings.video.test_pattern != "off":
        return "tcon_pattern", _PATH
    if settings.frame_buffer.enabled:
        return _BUFFER, _PATH
    if frame.expected.decision.drives is not None:
        return _ZONES, _PATH
    return (_PATH, _LINK) if frame.whole else (_PATH, _FRAMER)
