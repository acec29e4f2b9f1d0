"""How a job's test, seed and build reach the simulator's process."""

import os
import pickle
from pathlib import Path

from tb.catalog import Case, find
from tcon_spec.design import Design

_BUILD_FILE = "build.pickle"


def job_environment(case: Case, seed: int, build: Design, folder: Path) -> dict[str, str]:
    """`folder` is the simulator's working directory."""
    (folder / _BUILD_FILE).write_bytes(pickle.dumps(build))
    return {"TCON_CASE": case.address, "TCON_SEED": str(seed)}


def running_job() -> tuple[Case, int, Design]:
    """Called in the simulator's process."""
    build = pickle.loads(Path(_BUILD_FILE).read_bytes())
    return find(os.environ["TCON_CASE"]), int(os.environ["TCON_SEED"]), build
