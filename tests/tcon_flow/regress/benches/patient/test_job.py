"""A test that, the first time, says where it runs and waits to be killed."""

import json
import os
import time
from pathlib import Path

from cocotb.triggers import Timer

from tb.catalog import block_test


@block_test("tcon_pwm", seeded=True)
async def test_waits_once(dut, design, rng):
    note = Path(os.environ["NOTE"])
    if not note.exists():
        draft = note.with_suffix(f".{os.getpid()}")
        draft.write_text(json.dumps({"worker": os.environ.get("WORKER"), "pid": os.getpid()}))
        if os.environ["COCOTB_RANDOM_SEED"] == "2":
            draft.rename(note)
            time.sleep(600)
    await Timer(1, "ns")
    Path("comparisons.json").write_text(json.dumps({"draw": int(rng.integers(10**6))}))
