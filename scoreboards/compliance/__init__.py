"""A compliance suite for each patent, for any implementation of it. See docs/compliance.md.

It judges by the algorithms in real numbers, with stated error bounds, and not by the integer
models of this project's own hardware.
"""

from scoreboards.compliance.judge import judge
from scoreboards.compliance.recording import Recording
from scoreboards.compliance.sequences import sequences_for
from scoreboards.compliance.suite import run_suite
from scoreboards.compliance.verdict import Verdict

__all__ = ["Recording", "Verdict", "judge", "run_suite", "sequences_for"]
