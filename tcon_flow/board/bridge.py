"""A board's design, part and panel wiring, checked against the part's limits."""

from dataclasses import dataclass, replace

from tcon_flow.board.clocks import FASTEST_OSCILLATOR_HZ, SLOWEST_INPUT_HZ, Clocks
from tcon_flow.board.devices import MOST_MBPS, Part
from tcon_flow.options.lane_rate import lane_mbps, too_fast
from tcon_spec.design import DEFAULT_TIMING, Design, design_for
from tcon_spec.errors import InputError
from tcon_spec.settings import Settings, Video
from tcon_spec.timing import NAMED_TIMINGS

LINKS = Video.__dataclass_fields__["links"].metadata["choices"]
# The settings of `video` that say how a link is wired.
WIRING = ("mapping", "mirror_slots", "clock_pattern", "de_active", "inverted_lanes", "link_order")


@dataclass(frozen=True)
class Bridge:
    design: Design
    panel: Video  # how the output is wired
    part: Part

    @property
    def clocks(self) -> Clocks:
        return Clocks(self.design.raster.clock_hz)


def panel_wiring(settings: Settings) -> Settings:
    """The panel takes the input's format. Swapped pairs and links belong to the input's traces."""
    return replace(settings, video=replace(settings.video, inverted_lanes=(), link_order=()))


def fewest_links(settings: Settings, part: Part) -> int:
    """The fewest whose rate the part's pads can carry, or else the most."""
    mbps = 7 * (settings.video.timing or NAMED_TIMINGS[DEFAULT_TIMING]).pixel_hz / 1e6
    return next((links for links in LINKS if mbps / links <= MOST_MBPS[part.speed]), LINKS[-1])


def bridge_for(settings: Settings, part: Part, panel: Video | None = None) -> Bridge:
    design = design_for(settings.changed(power={"ref_clk_hz": round(FASTEST_OSCILLATOR_HZ)}))
    build, rate = design.settings.build, lane_mbps(design)
    for key, is_wrong, cause in (
        ("build.all_blocks", build.all_blocks, "choose a profile other than full"),
        ("frame_buffer.enabled", "frame_buffer" in design.blocks, "a board has no memory for it"),
        ("build.bus", build.bus != "apb", "a board has no register bus; leave it at apb"),
        ("build.scan_test", build.scan_test, "an FPGA has no scan test"),
        ("video.timing", too_fast(design), too_fast(design)),
        (
            "video.timing",
            design.raster.clock_hz < SLOWEST_INPUT_HZ,
            f"the PLL needs a link's clock to be {SLOWEST_INPUT_HZ / 1e6:g} MHz or more",
        ),
    ):
        if is_wrong:
            raise InputError(f"{key}: {cause}")
    if rate > MOST_MBPS[part.speed]:
        enough = next(speed for speed, most in MOST_MBPS.items() if rate <= most)
        raise InputError(
            f"--speed {part.speed}: its pads take {MOST_MBPS[part.speed]} Mb/s a lane, and this "
            f"needs {rate:.1f}; use --speed {enough}, or more links"
        )
    return Bridge(design, panel or panel_wiring(design.settings).video, part)
