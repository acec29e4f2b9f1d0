"""The peak memory of a whole `tcon sim`, which runs in a process of its own for that."""

import os
import resource
import subprocess
import sys

from tcon_flow.simulators.tools import python_path
from tcon_spec.errors import TconError


def peak_mib(words: list[str]) -> float:
    """Python's peak plus the simulator's, so the vectors that they share count twice."""
    result = subprocess.run(
        [sys.executable, "-P", "-m", __name__, "sim", *words],
        capture_output=True,
        text=True,
        env={**os.environ, "PYTHONPATH": python_path()},
    )
    if result.returncode:
        raise TconError(f"the run for memory failed:\n{(result.stdout + result.stderr).strip()}")
    return float(result.stdout.split()[-1])


def _main() -> int:
    from tcon_flow.cli import main

    status = main()
    unit = 1 << (20 if sys.platform == "darwin" else 10)
    who = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
    print(sum(resource.getrusage(one).ru_maxrss for one in who) / unit)
    return status


if __name__ == "__main__":
    sys.exit(_main())
