"""Cover points on the video that left, and on the pins of the panel's drivers."""

from tb.coverage.group import Group, choices
from tb.coverage.seen import Seen
from tcon_spec.drive import drive_pulses
from tcon_spec.settings import Panel, Video

_DRIVE_PINS = ("ssp", "soe", "gsp", "gsc", "goe", "pol", "ssc")

_video = Group(
    "video",
    links=choices(Video, "links"),
    mapping=choices(Video, "mapping"),
    pattern=choices(Video, "test_pattern"),
    bypass=(False, True),
    lag=(0, 1, 2),
)
_panel = Group(
    "panel",
    inversion=choices(Panel, "inversion"),
    first_pol=(0, 1),
    pin=_DRIVE_PINS,
    inverted=(False, True),
    crosses=[("inversion", "first_pol"), ("pin", "inverted")],
)


def sample_output(seen: Seen) -> None:
    video, drive = seen.settings.video, seen.settings.drive
    _video.sample(
        links=video.links,
        mapping=video.mapping,
        pattern=video.test_pattern,
        bypass=video.bypass,
        lag=seen.design.lag,
    )
    pol_start = drive_pulses(drive, seen.design.raster)["pol"].start
    _panel.sample(inversion=seen.settings.panel.inversion, first_pol=seen.pin("pol", pol_start))
    for pin in _DRIVE_PINS:
        _panel.sample(pin=pin, inverted=getattr(drive, f"{pin}_invert"))
