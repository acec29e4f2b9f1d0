"""The cocotb module that runs block tests one after another, each in a fork of the simulator.

The forks are made as cocotb imports this, before time 0. Each then goes on as an ordinary run, and
is spared the imports, which take longer than most block tests do.
"""

import atexit
import gc
import json
import math
import os
import resource
import signal
import sys

from tb.catalog import find
from tb.cocotb_modules.block_test import block

__all__ = ["block"]


def _serve() -> None:
    """Answers each line of the input with how its run ended. Returns only in a fork."""
    with os.fdopen(int(os.environ["TCON_REPLIES"]), "w") as replies:
        for line in sys.stdin:
            request = json.loads(line)
            find(request["address"])  # imports the test's file, once for all its runs
            # Else a fork copies every page that the collector visits. No simulator callback
            # exists yet, so nothing that needs finalising is frozen.
            gc.freeze()
            if (child := os.fork()) == 0:
                atexit.register(os._exit, 0)  # its results are written by then
                os.environ.update(request["environment"])
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                if limit := request["cpu_limit"]:
                    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit + 1))
                signal.alarm(math.ceil(request["seconds"]))
                return
            _, status, usage = os.wait4(child, 0)
            ending = os.waitstatus_to_exitcode(status), usage.ru_utime + usage.ru_stime
            print(json.dumps(ending), file=replies, flush=True)
    os._exit(0)


_serve()
