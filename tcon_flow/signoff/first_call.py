"""Makes the first call of a YoWASP tool safe beside others.

Such a tool compiles itself unless its cache file is whole, and writes that file in place. A second
first call would cut the file short while the first has it mapped, and so kill it with a bus error.
"""

import subprocess
import sys
from functools import cache

from tcon_flow.simulators.tools import ending
from tcon_spec.errors import ToolError

# The lock lies in YoWASP's own cache, which is what callers share. The process that writes holds
# it, so it ends with that process and not with a parent that was killed first.
_PROGRAM = """
import contextlib, importlib, os, sys
import filelock, platformdirs

package, entry = sys.argv[1:]
folder = os.environ.get("YOWASP_CACHE_DIR", platformdirs.user_cache_dir("YoWASP", appauthor=False))
lock = filelock.FileLock(os.path.join(folder, f"{package}.{entry}.lock"))
with contextlib.suppress(OSError):  # a cache that cannot be written cannot be cut short
    lock.acquire()
sys.exit(getattr(importlib.import_module(package), entry)(["--version"]))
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
