"""What zone dimming saves on still pictures, beside the optimum and one backlight.

python -m tcon_flow.benchmark.zone_savings [--size WxH] PICTURE...
"""

import argparse
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from models.pipeline import Output, run
from models.pixels import Pixels
from models.zones.light import displayed
from models.zones.optimum import optimum
from tcon_flow.inputs.pictures import read_picture
from tcon_spec.design import design_for
from tcon_spec.profiles import PROFILES
from tcon_spec.settings import Settings
from tcon_spec.zones.spread import FULL_LEVEL


class Savings(NamedTuple):
    """Each from 0 to 1, once settled. The first two have no clip limit."""

    optimum: float
    zones_unlimited: float
    zones: float
    one_backlight: float
    psnr: float  # the lower of the two runs with zones
    greys_lost: float  # under the limit


def savings_of(picture: Pixels) -> Savings:
    def settled(settings: Settings) -> tuple[Settings, Output]:
        design = design_for(settings, (picture.shape[1], picture.shape[0]))
        return design.settings, list(run(design, [picture] * (design.lag + 1)))[-1]

    usual, saved, sights = PROFILES["zone-dimming"], [], []
    for settings, output in map(settled, (usual.changed(backlight={"clip_limit": 255}), usual)):
        assert output.levels is not None and output.pixels is not None
        saved.append(1 - float(output.levels.mean()) / FULL_LEVEL)
        sights.append(displayed(settings, picture, output.pixels, output.levels))
    return Savings(
        1 - float(optimum(usual, picture).mean()),
        saved[0],
        saved[1],
        1 - settled(PROFILES["quality-dimming"])[1].duty / 255,
        min(sight.psnr for sight in sights),
        sights[1].greys_lost,
    )


def table_row(name: str, each: list[Savings]) -> str:
    """As docs/zone-dimming.md has it: mean savings, and the worst picture's losses."""
    mean = Savings(*np.mean(each, axis=0))
    cells = (
        f"{mean.optimum:.1%}",
        f"{mean.zones_unlimited:.1%} ({mean.zones_unlimited / mean.optimum:.1%})",
        f"{mean.one_backlight:.1%}",
        f"{mean.zones:.1%} ({mean.zones / max(mean.one_backlight, 1e-3):.2f}×)",
        f"{min(one.psnr for one in each):.1f} dB",
        f"{max(one.greys_lost for one in each):.0f}",
    )
    return f"| {name} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", nargs="+", type=Path)
    parser.add_argument("--size", type=lambda text: tuple(map(int, text.split("x"))))
    arguments, each = parser.parse_args(), []
    for path in arguments.pictures:
        picture = read_picture(path)
        if arguments.size:
            picture = np.asarray(
                Image.fromarray(picture).resize(arguments.size, Image.Resampling.LANCZOS)
            )
        each.append(savings_of(picture))
        print(table_row(str(path), each[-1:]), flush=True)
    print(table_row("All", each))


if __name__ == "__main__":
    main()
