import shutil

import pytest

from tcon_flow.generate import verilog_for
from tcon_flow.handoff import folder
from tcon_flow.handoff.vectors import record
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES


@pytest.fixture(scope="session")
def design():
    settings = PROFILES["quality-dimming"].changed(video={"links": 2}, backlight={"floor": 40})
    return design_for(settings)


@pytest.fixture(scope="session")
def recording(design):
    return record(design, verilog_for(design))


@pytest.fixture
def recorded(recording, monkeypatch):
    """Spares a test the simulation that records the bench."""
    monkeypatch.setattr(folder, "record", lambda *_: recording)


@pytest.fixture(scope="session")
def handoff(design, recording, tmp_path_factory):
    out = tmp_path_factory.mktemp("handoff")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(folder, "record", lambda *_: recording)
        folder.write_handoff(design, out)
    return out


@pytest.fixture
def copy(handoff, tmp_path):
    return shutil.copytree(handoff, tmp_path / "copy")
