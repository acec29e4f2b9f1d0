"""The scoreboard of each profile that has one."""

from scoreboards.color_correction import ColorCorrection
from scoreboards.data_dimming import DataDimming
from scoreboards.gamma_dimming import GammaDimming
from scoreboards.oled_care import OledCare
from scoreboards.patent import PatentScoreboard
from scoreboards.quality_dimming import QualityDimming
from scoreboards.region_dimming import RegionDimming

SCOREBOARD_OF_PROFILE: dict[str, type[PatentScoreboard]] = {
    each.name: each
    for each in (
        GammaDimming,
        DataDimming,
        RegionDimming,
        ColorCorrection,
        OledCare,
        QualityDimming,
    )
}
