"""Run a request through the models alone."""

from models.pipeline import run
from tcon_flow.inputs.request import RunRequest
from tcon_flow.results import MODEL, RunResult, RunWriter


def run_model(request: RunRequest) -> RunResult:
    clip = request.open()
    with RunWriter(request, clip, MODEL) as writer:
        for shown in run(clip.design, clip.frames()):
            assert shown.source is not None and shown.pixels is not None
            oled = shown.low, shown.high
            writer.add(
                shown.source, shown.pixels, shown.pin_duty, shown.references, oled, shown.duty
            )
        return writer.finish([])
