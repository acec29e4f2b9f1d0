"""Run a request through the models alone."""

from models.pipeline import run
from models.seen.frame import LitFrame
from models.zones.dimming import at_brightness
from tcon_flow.inputs.request import RunRequest
from tcon_flow.results import MODEL, RunResult, RunWriter


def run_model(request: RunRequest) -> RunResult:
    clip = request.open()
    with RunWriter(request, clip, MODEL) as writer:
        for shown in run(clip.design, clip.frames()):
            levels, brightness = shown.levels, clip.design.settings.backlight.brightness
            leds = None if levels is None else at_brightness(levels, brightness)
            lit, oled = LitFrame.of(shown, clip.design), (shown.low, shown.high)
            writer.add(lit, shown.pin_duty, shown.references, oled, leds=leds)
        return writer.finish([])
