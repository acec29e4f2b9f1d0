"""The builds that sign-off measures, and what each must reach."""

from dataclasses import dataclass
from pathlib import Path

from tcon_spec.design import Design, design_for
from tcon_spec.profiles import DEFAULT_PROFILE, PATENT_OF_PROFILE, PROFILES
from tcon_spec.timing import NAMED_TIMINGS

UHD, FULL_HD = "3840x2160@60", "1920x1080@60"


@dataclass(frozen=True)
class Target:
    profile: str
    timing: str
    links: int
    mhz: float
    most_luts: int | None = None

    @property
    def design(self) -> Design:
        video = {"timing": NAMED_TIMINGS[self.timing], "links": self.links}
        return design_for(PROFILES[self.profile].changed(video=video))

    def verilog(self) -> Path:
        from tcon_flow.generate import verilog_for

        return verilog_for(self.design)


FPGA_TARGETS = {
    **{name: Target(name, UHD, 4, 148.5) for name in (*PATENT_OF_PROFILE, DEFAULT_PROFILE)},
    "bypass": Target("bypass", UHD, 4, 148.5),
    "full": Target("full", FULL_HD, 2, 100.0),
    "quality-1080p": Target(DEFAULT_PROFILE, FULL_HD, 2, 74.25, most_luts=5000),
}
