"""Each pixel stage against its declaration in tcon_spec/blocks.py."""

import numpy as np

from tb.bench import Bench
from tb.catalog import FULL, design_test
from tb.pictures import noise
from tb.sequences.algorithms import Rng, settled, shown, size_of
from tb.sequences.any_build import carried, fitted
from tcon_spec.blocks import STAGES
from tcon_spec.settings import by_section

_SYNC_TO_PIXEL_CLOCKS = 1  # from `frame_sync` to `out_de`, with no optional block
_FRAME_BUFFER_CLOCKS = 2


@design_test(modules=["tcon_pixel_path", "tcon_registers"])
async def test_bypass_turns_off_each_stage(bench: Bench, rng: Rng) -> None:
    picture = carried(bench, noise(size_of(bench), rng))
    on = {name: value for stage in STAGES for name, value in stage.on.items()}
    await bench.apply(fitted(bench, **by_section({**on, "video.bypass": True})))
    assert np.array_equal((await settled(bench, picture)).pixels, picture)


@design_test(modules=["tcon_pixel_path"])
async def test_the_latency_is_as_declared(bench: Bench, rng: Rng) -> None:
    build = bench.build
    (frame,) = await shown(bench, [noise(size_of(bench), rng)])
    clocks = int(frame.observed.line_starts[0]) - frame.observed.sync - _SYNC_TO_PIXEL_CLOCKS
    clocks -= build.lines_held * bench.design.raster.h_total
    clocks -= _FRAME_BUFFER_CLOCKS * ("frame_buffer" in build.blocks)
    # A declaration gives a stage's greatest latency, which it has when every block is built.
    assert clocks == build.stage_latency if build == FULL else clocks <= build.stage_latency
