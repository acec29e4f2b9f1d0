"""Which patent each block comes from, and the settings that leave it out."""

from typing import NamedTuple

from tcon_spec.design import Design


class Patent(NamedTuple):
    subject: str
    blocks: frozenset[str]
    leave_out: tuple[str, ...]  # each is a `--set`


def _patent(subject: str, blocks: str, leave_out: str) -> Patent:
    return Patent(subject, frozenset(blocks.split()), tuple(leave_out.split()))


PATENTS = {
    "KR20090031199A": _patent(
        "Dimming from a histogram, with moving gamma references",
        "threshold gamma_i2c gamma_spi frame_buffer",
        "backlight.policy=off backlight.compensation=none frame_buffer.enabled=false",
    ),
    "CN101388183A": _patent(
        "Dimming from a histogram, with compensated pixels",
        "threshold luma_gain channel_map frame_buffer",
        "backlight.policy=off backlight.compensation=none frame_buffer.enabled=false",
    ),
    "CN100435202C": _patent(
        "Dimming by regions of brightness, with a contrast stretch",
        "regions contrast",
        "backlight.policy=off contrast.strength=0",
    ),
    "KR20030092562A": _patent(
        "Colour correction with FRC, loaded from ROM or EEPROM",
        "color_table color_formula color_interpolate frc eeprom",
        "color.method=off panel.bits=8 boot.source=rom",
    ),
    "KR101936679B1": _patent(
        "OLED range compression and sharpening",
        "oled_range sharpen",
        "oled.max_shift=0 oled.sharpen=0",
    ),
}


def patent_rows(design: Design) -> list[dict[str, str]]:
    return [
        {
            "Patent": number,
            "Subject": patent.subject,
            "Its blocks in this build": ", ".join(sorted(patent.blocks & design.blocks)) or "none",
            "To leave it out": ", ".join(f"`{setting}`" for setting in patent.leave_out),
        }
        for number, patent in PATENTS.items()
    ]
