"""Prints the table of docs/speed.md that has each command's CPU time.

    python -m tcon_flow.benchmark.commands [COMMAND ...]

Run it in a checkout, since `check` needs the examples. Every row starts with the builds of
the rows above it cached, and no others.
"""

import os
import sys
import tempfile
from pathlib import Path

from tcon_flow.simulators.tools import first_errors, run_logged

_EXAMPLE = "examples/compliance/data_dimming.toml"
_SMALL, _LARGE = "--size 128x72 --frames 4", "--size 1920x1080 --frames 12"
_RUNS = (
    f"model pattern:subtitles {_SMALL}",
    f"model pattern:subtitles {_LARGE}",
    f"compare pattern:subtitles {_SMALL}",
    f"compare pattern:subtitles {_LARGE}",
    "generate --profile bypass",
    "generate --profile full --set video.links=4 --set frame_buffer.base_address=0",
    f"sim pattern:subtitles {_SMALL}",
    f"sim pattern:subtitles {_LARGE}",
    "handoff",
    "handoff --profile full --set video.links=4 --set frame_buffer.base_address=0",
    f"check {_EXAMPLE}",
    f"check {_EXAMPLE} --random-frames 200",
    "prove frc",
    "regress -k de_level",
    "regress --suite smoke",
)


def main(commands: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="tcon-") as scratch:
        log, environment = Path(scratch, "log"), {**os.environ, "TCON_CACHE": f"{scratch}/cache"}
        for number, run in enumerate(_RUNS):
            words = run.split()
            if commands and words[0] not in commands:
                continue
            words = [str(Path(word).absolute()) if word == _EXAMPLE else word for word in words]
            command = [sys.executable, "-m", "tcon_flow", *words, f"--out={scratch}/{number}"]
            before = sum(os.times()[2:4])
            if problem := run_logged(command, log, environment=environment):
                sys.exit(f"tcon {run} {problem}:\n{first_errors(log)}")
            print(f"| `{run}` | {sum(os.times()[2:4]) - before:.1f} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
