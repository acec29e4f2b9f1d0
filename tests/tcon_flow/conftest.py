import numpy as np
import pytest

from models.seen.frame import LitFrame
from scoreboards.base import Mismatch
from tcon_flow.inputs.request import RunRequest
from tcon_flow.results import Check, RunWriter
from tcon_spec.profiles import PROFILES


@pytest.fixture
def write_run(tmp_path):
    """Write results as a simulation would, with the input as the output."""

    def write(checks, inputs=("pattern:bars",), delivered=None, frames=None, out="out"):
        request = RunRequest(PROFILES["gamma-dimming"], inputs, tmp_path / out, frames, (32, 16))
        clip = request.open()
        with RunWriter(request, clip, "icarus") as writer:
            for frame in list(clip.frames())[:delivered]:
                writer.add(LitFrame(frame, np.array(frame), 1.0, ()), 255, [None] * 16)
            return writer.finish(checks)

    return write


@pytest.fixture
def failed_checks():
    early = Mismatch("pixels", "output", "(1, 2, 3)", "(1, 2, 4)", frame=1, pixel=(30, 2))
    late = Mismatch("pwm", "high time", "10", "<11>", frame=3, clock=900)
    return [Check("pwm", 16, 1, (late,)), Check("pixels", 2048, 7, (early,)), Check("i2c", 34, 0)]
