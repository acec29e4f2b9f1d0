import shutil

import pytest

from tcon_flow.handoff.folder import write_handoff
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES


@pytest.fixture(scope="session")
def design():
    settings = PROFILES["quality-dimming"].changed(video={"links": 2}, backlight={"floor": 40})
    return design_for(settings)


@pytest.fixture(scope="session")
def handoff(design, tmp_path_factory):
    folder = tmp_path_factory.mktemp("handoff")
    write_handoff(design, folder)
    return folder


@pytest.fixture
def copy(handoff, tmp_path):
    return shutil.copytree(handoff, tmp_path / "copy")
