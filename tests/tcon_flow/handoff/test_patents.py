import pytest

from tcon_flow.handoff.patents import PATENTS
from tcon_spec.blocks import blocks_built
from tcon_spec.loading import load_settings
from tcon_spec.profiles import PATENT_OF_PROFILE, PROFILES

EXTRAS = ["frame_buffer.enabled=true", "boot.source=eeprom", "panel.bits=6"]


@pytest.mark.parametrize(("profile", "number"), PATENT_OF_PROFILE.items())
def test_a_patents_profile_is_made_of_its_blocks(profile, number):
    assert frozenset() < blocks_built(PROFILES[profile]) <= PATENTS[number].blocks


@pytest.mark.parametrize("number", PATENTS)
def test_the_guides_settings_leave_a_patent_out_of_every_profile(number):
    patent = PATENTS[number]
    for profile in PROFILES:
        changes = [*EXTRAS, "build.all_blocks=false", *patent.leave_out]
        assert not blocks_built(load_settings(profile, [], changes)) & patent.blocks
