"""Sends a clip's frames to a bench, and hands what left the pins to the results."""

import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from models.pipeline import with_last_repeated
from scoreboards.observed import Pixels
from tb.bench import Bench, CheckFailed, ShownFrame
from tb.harness.layout import Stimulus, Trace
from tcon_flow.generate import verilog_for
from tcon_flow.inputs.request import RunRequest
from tcon_flow.results import Check, RunResult, RunWriter
from tcon_flow.sim.choice import choose_entry, choose_simulator, reprogrammed, run_clocks
from tcon_flow.simulators.designs import build_harness, complete, connected
from tcon_flow.simulators.simulation import WAVES_FILE, Simulation, SimulationFailed
from tcon_flow.simulators.tools import find_tool
from tcon_spec.design import Design
from tcon_spec.errors import InputError, ToolError


def run_sim(
    request: RunRequest, simulator: str = "auto", entry: str = "auto", waves: bool = False
) -> RunResult:
    """Decoding, simulation, checking and writing each have their own thread or process."""
    clip = request.open()
    build = request.build or clip.design
    if build != clip.design:
        is_free = request.settings.video.timing is None
        clip = replace(clip, design=reprogrammed(build, clip.design, is_free))
    clocks = run_clocks(clip.design, clip.count)
    simulator = choose_simulator(simulator, clocks)
    entry = choose_entry(entry, simulator, clocks, own_rtl=request.rtl is not None)
    find_tool("iverilog" if simulator == "icarus" else "c++")

    with (
        RunWriter(request, clip, simulator, entry) as writer,
        tempfile.TemporaryDirectory(prefix="tcon-") as scratch,
    ):
        engine = "icarus" if simulator == "icarus" else "compiled"
        simulation = Simulation(engine, request.rtl or verilog_for(build), Path(scratch), waves)
        command = _build(simulation, build, entry, request.rtl)
        if waves:
            Path(scratch, WAVES_FILE).symlink_to(writer.folder.reserve(WAVES_FILE).absolute())

        def add(frame: ShownFrame) -> None:
            model = frame.expected
            # A test pattern runs on by itself, for longer than the clip.
            if model.source is not None and frame.index < clip.count:
                duty = frame.code if frame.duty is None else frame.duty
                oled = model.low, model.high
                writer.add(model.source, frame.pixels, duty, frame.references, oled, model.duty)

        bench = play_clip(simulation, command, build, clip.design, clip.frames(), add)
        scoreboards = [
            scoreboard for scoreboard in bench.checker.scoreboards if scoreboard.comparisons
        ]
        return writer.finish(map(Check.of, scoreboards))


def play_clip(
    simulation: Simulation,
    command: list[str],
    build: Design,
    design: Design,
    frames: Iterable[Pixels],
    on_frame: Callable[[ShownFrame], object],
    taps: Iterable[Callable[[Stimulus | Trace], None]] = (),
) -> Bench:
    """Stops at the first frame that fails. The bench's scoreboards hold the verdict."""

    async def play(bench: Bench) -> None:
        await bench.power_on(design)
        # The frame buffer holds the last pictures until others push them out.
        for frame in with_last_repeated(frames, design.decision_delay - design.lag):
            if design.settings.video.test_pattern == "off":
                await bench.send(frame)
            else:
                await bench.watch(1)
        await bench.finish()

    try:
        with suppress(CheckFailed), connected(simulation, command, design) as transport:
            bench = Bench(build, transport, np.random.default_rng(0))
            bench.keeps_history = False
            bench.taps += taps
            bench.checker.on_frame.append(on_frame)
            complete(play(bench))
    except SimulationFailed as error:
        raise ToolError(str(error)) from error
    return bench


def _build(simulation: Simulation, build: Design, entry: str, own_rtl: Path | None) -> list[str]:
    try:
        return build_harness(simulation, build, entry)
    except ToolError as error:
        if own_rtl and " on tcon_" in str(error).partition("\n")[0]:  # the compiler ran
            raise InputError(
                f"--rtl {own_rtl} does not compile for these settings: {error}"
            ) from None
        raise
