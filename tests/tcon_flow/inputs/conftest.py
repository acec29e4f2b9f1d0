from pathlib import Path

import pytest

from tcon_flow.inputs.request import RunRequest
from tcon_spec.loading import load_settings


@pytest.fixture
def open_clip():
    def opened(*inputs, settings=(), **options):
        chosen = load_settings("bypass", overrides=settings)
        return RunRequest(chosen, tuple(map(str, inputs)), Path("unused"), **options).open()

    return opened
