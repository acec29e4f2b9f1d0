"""Proves that two folders of Verilog are the same circuit, module by module.

python -m tcon_flow.signoff.equivalence BEFORE AFTER

Registers, RAMs and instances must keep their names. Each is cut out, and Yosys proves that all that
reaches it is the same, clocks and resets included. So this suits a change of text, not of state.
"""

import argparse
import re
import shutil
import sys
import tempfile
from collections.abc import Collection
from pathlib import Path

from tcon_flow.handoff.modules import read_module
from tcon_flow.signoff import tools
from tcon_spec.errors import TconError

_VERDICT = re.compile(r"^MODULE (\w+)$|^SAT proof finished - (no )?model found", re.MULTILINE)
_CUT = (
    "proc",
    "rename -hide w:* t:$dff t:$adff %u %co1:+[Q] %d",  # so that a register has one name
    *("memory_collect", "memory_map -rom-only", "opt_clean"),
    *("expose -evert-dff t:$dff t:$adff", "expose -evert t:$mem_v2 c:u_*", "opt_clean -purge"),
)


def differences(before: Path, after: Path, only: Collection[str] | None = None) -> dict[str, str]:
    """The cause for each module that was not proved equivalent."""
    names = [{path.stem for path in rtl.glob("*.v")} for rtl in (before, after)]
    found = dict.fromkeys(names[0] ^ names[1], "only one folder has it")
    shared = sorted(name for name in names[0] & names[1] if only is None or name in only)
    for name in shared:
        old, new = (read_module(rtl, name) for rtl in (before, after))
        if (old.ports, set(old.instances), old.memory) != (
            new.ports,
            set(new.instances),
            new.memory,
        ):
            found[name] = "its ports, instances or RAM differ"
    wanted = [name for name in shared if name not in found]
    proved = _proved(before, after, wanted)
    return found | {name: "its logic differs" for name in wanted if name not in proved}


def _proved(before: Path, after: Path, names: list[str]) -> set[str]:
    script = []
    with tempfile.TemporaryDirectory() as scratch:
        for side, rtl in (("gold", before), ("gate", after)):
            shutil.copytree(rtl, Path(scratch, side), ignore=shutil.ignore_patterns("*.json"))
            script += [f"read_verilog -lib {side}/*.v"]
            script += [f"read_verilog -overwrite {side}/{name}.v" for name in names]
            script += [*_CUT, f"design -stash {side}"]
        for name in names:
            script += ["design -reset", f"log MODULE {name}"]
            script += [f"design -copy-from {side} -as {side} {name}" for side in ("gold", "gate")]
            script += ["miter -equiv -flatten gold gate miter", "opt -keepdc -fast miter"]
            script += ["sat -prove trigger 0 miter"]
        log = tools.run_yosys(Path(scratch), script).read_text(errors="replace")
    events = _VERDICT.findall(log)
    return {name for (name, _), (_, none) in zip(events[::2], events[1::2], strict=True) if none}


def _main() -> int:
    parser = argparse.ArgumentParser(description="Prove two folders of Verilog the same.")
    parser.add_argument("before", type=Path)
    parser.add_argument("after", type=Path)
    arguments = parser.parse_args()
    count = len(list(arguments.after.glob("*.v")))
    if not count:
        parser.error(f"{arguments.after} has no Verilog")
    found = differences(arguments.before, arguments.after)
    for name, cause in sorted(found.items()):
        print(f"{name}: {cause}")
    print(f"{len(found)} modules differ" if found else f"All {count} modules are the same")
    return int(bool(found))


if __name__ == "__main__":
    try:
        sys.exit(_main())
    except TconError as error:
        print(error, file=sys.stderr)
        sys.exit(error.exit_status)
