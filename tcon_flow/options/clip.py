"""The options of the commands that take pictures or video."""

import argparse
from pathlib import Path

from tcon_flow.inputs import FITS, PATTERNS
from tcon_flow.inputs.request import RunRequest
from tcon_flow.inputs.samples import SAMPLES
from tcon_flow.options.common import add_settings, picture_size, positive, settings_from
from tcon_flow.rtl_folder import find_rtl, read_build


def add_clip_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="INPUT",
        help=f"pictures, a folder of pictures, a video, FILE:WxH:FORMAT for raw frames, "
        f"pattern:NAME ({', '.join(PATTERNS)}) "
        f"or sample:NAME ({', '.join(SAMPLES)})",
    )
    parser.add_argument(
        "--frames",
        type=positive,
        metavar="N",
        help="truncate the input to N frames, or repeat its last frame",
    )
    parser.add_argument("--size", type=picture_size, metavar="WxH", help="scale to this size")
    parser.add_argument(
        "--fit",
        choices=FITS,
        default=FITS[0],
        help=f"what --size does to a picture of another shape (default: {FITS[0]})",
    )
    parser.add_argument(
        "--rate",
        type=positive,
        metavar="HZ",
        help="repeat or drop a video's frames to play it at this rate (default: each frame once)",
    )
    add_settings(parser)


def request_from(arguments: argparse.Namespace, rtl: Path | None = None) -> RunRequest:
    """With `rtl`, the settings start from those that it was generated with."""
    rtl = find_rtl(rtl) if rtl else None
    build = read_build(rtl) if rtl else None
    base = build.settings.changed(video={"timing": None}) if build else None
    notes: list[str] = []
    return RunRequest(
        settings=settings_from(arguments, base, notes),
        inputs=tuple(arguments.inputs),
        out=arguments.out,
        frames=arguments.frames,
        size=arguments.size,
        fit=arguments.fit,
        rtl=rtl,
        rate=arguments.rate,
        notes=tuple(notes),
    )
