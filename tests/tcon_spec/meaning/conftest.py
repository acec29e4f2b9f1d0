"""The hardware and the models both take these figures from tcon_spec, so no simulation can find one
wrong. Each is checked here against what its settings mean in seconds, volts, light or bytes."""

import pytest

from tcon_spec.design import Design
from tcon_spec.profiles import PROFILES


@pytest.fixture(scope="session")
def made():
    """A design with every block. It is unchecked, since the checks use the figures under test."""

    def make(timing, links=1, **sections):
        return Design(
            PROFILES["full"].changed(video={"timing": timing, "links": links}, **sections)
        )

    return make
