"""`tcon patents`: one clip through each patent's build, under cocotb on Icarus."""

import io
import pickle
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stderr, suppress
from dataclasses import replace
from pathlib import Path

from models.seen.frame import LitFrame
from models.seen.scan import Change
from scoreboards.base import CheckFailed
from scoreboards.patent import PatentScoreboard
from tb.harness.sources import COLLISIONS
from tb.patents import JOB_FILE, RESULT_FILE
from tcon_flow.files.output import OutputFolder, exclusive
from tcon_flow.generate import verilog_for
from tcon_flow.inputs.request import Clip, RunRequest
from tcon_flow.options.common import print_notes
from tcon_flow.results import Check, RunResult, RunWriter
from tcon_flow.results.writer import RESULT_FILES
from tcon_flow.simulators.cocotb_run import build_for_cocotb, run_cocotb
from tcon_flow.simulators.simulation import Simulation
from tcon_flow.simulators.sources import files_under
from tcon_flow.simulators.tools import find_tool
from tcon_spec.profiles import PROFILES


def run_patents(
    asked: RunRequest, profiles: Sequence[str], jobs: int
) -> Iterator[tuple[str, RunResult]]:
    """Each profile's result in turn. It brings its own settings, and a folder under `out`."""
    find_tool("iverilog")
    runs = {}
    for profile in profiles:
        settings = PROFILES[profile].changed(video={"links": 2}, gamma={"power_up_ms": 0.01})
        request = replace(asked, settings=settings, out=asked.out / profile)
        runs[profile] = request, request.open()
    print_notes(dict.fromkeys(note for _, clip in runs.values() for note in clip.notes))
    with exclusive(asked.out):
        for request, clip in runs.values():
            OutputFolder(request.out).check(RESULT_FILES, clip.files, "patents")
        for request, clip in runs.values():  # no old verdict outlives a crash
            OutputFolder.prepare(request.out, clip.files, owner="patents")
        pool = ThreadPoolExecutor(jobs)
        try:
            boards = [pool.submit(_simulate, name, clip) for name, (_, clip) in runs.items()]
            for (profile, (request, clip)), board in zip(runs.items(), boards, strict=True):
                yield profile, _report(request, clip, board.result())
        finally:
            pool.shutdown(cancel_futures=True)


def _simulate(profile: str, clip: Clip) -> PatentScoreboard:
    rtl, width = verilog_for(clip.design), clip.design.raster.timing.width
    pictures = [frame[:, :width] for frame in clip.frames()]
    with tempfile.TemporaryDirectory(prefix="tcon-") as scratch:
        simulation = Simulation("icarus", rtl, Path(scratch))
        Path(scratch, JOB_FILE).write_bytes(pickle.dumps((profile, clip.design, pictures)))
        sources = [COLLISIONS, *files_under(rtl, "tcon_top")]
        command = build_for_cocotb(simulation, sources, "tcon_top")
        run_cocotb(simulation, command, "tcon_top", "tb.cocotb_modules.patent_clip")
        board: PatentScoreboard = pickle.loads(Path(scratch, RESULT_FILE).read_bytes())
    with suppress(CheckFailed):  # the report gives each check
        board.finish()
    return board


def _report(request: RunRequest, clip: Clip, board: PatentScoreboard) -> RunResult:
    # The writer would print the same notes again for each patent.
    writer = RunWriter(request, clip, "icarus", command="patents")
    with redirect_stderr(io.StringIO()), writer:
        for shown in board.shown:
            model, measured = shown.decision, shown.duty is not None
            duty = model.duty if shown.duty is None else shown.duty
            codes = tuple(code for code in shown.references or () if code is not None)
            pictures = board.padded(shown.picture), board.padded(shown.pixels)
            # The patents' profiles change the backlight as a frame starts.
            changes, references = (Change(0, duty / 255),), codes if len(codes) == 16 else None
            lit = LitFrame(*pictures, duty / 255, changes, references)
            writer.add(lit, duty, shown.references, (model.low, model.high), measured)
        checks = [
            Check(
                what,
                count,
                board.failures[what],
                tuple(m for m in board.mismatches if m.what == what),
            )
            for what, count in board.counts.items()
            if count
        ]
        checks[0] = replace(checks[0], skipped=dict(board.skipped))
        return writer.finish(checks, board.compared)
