"""Fills a YoWASP tool's compilation cache under a lock.

The tool compiles itself unless its cache file is complete, and writes that file in place. A second
process would truncate the file while the first has it mapped, which causes a bus error.
"""

import subprocess
import sys
from functools import cache

from tcon_flow.simulators.tools import ending
from tcon_spec.errors import ToolError

# The lock is in YoWASP's own cache, which is what callers share. The writing process holds it, so
# it is released when that process ends, even if its parent was killed earlier.
_PROGRAM = """
import contextlib, importlib, os, sys
import filelock, platformdirs

package, entry = sys.argv[1:]
folder = os.environ.get("YOWASP_CACHE_DIR", platformdirs.user_cache_dir("YoWASP", appauthor=False))
lock = filelock.FileLock(os.path.join(folder, f"{package}.{entry}.lock"))
with contextlib.suppress(OSError):  # a cache that cannot be written cannot be cut short
    lock.acquire()
sys.exit(getattr(importlib.import_module(package), entry)(["--help"]))
"""


@cache
def ensure_compiled(package: str, entry: str) -> None:
    """Call this before running the tool `entry` of a package, or anything that runs it.

    The tool itself judges its cache file, so one that was deleted, left half written or made by
    another runtime is made again, under the lock.
    """
    result = subprocess.run(
        [sys.executable, "-P", "-c", _PROGRAM, package.replace("-", "_"), entry],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if result.returncode:
        cause = result.stderr.strip().splitlines()[-1:]
        raise ToolError("\n".join([f"{package} {ending(result.returncode)} as it started", *cause]))
