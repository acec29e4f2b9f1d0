"""The entries of each table as the models have them, laid out as in docs/registers.md."""

from dataclasses import replace

import numpy as np

from models.color import color_codes
from models.gamma_references import positive_codes
from models.light_table import light_table
from tcon_spec.settings import Settings

TABLES = ("light", "color_curve", "knots", "references")


def table_words(name: str, settings: Settings) -> list[int]:
    curve = color_codes(replace(settings.color, method="table")) @ (1 << 20, 1 << 10, 1)
    words = {
        "light": light_table(settings.panel),
        "color_curve": curve,
        "knots": curve[np.minimum(255, np.arange(33) * 256 // settings.color.intervals)],
        # No decision has duty 0, whose row repeats that of duty 1.
        "references": positive_codes(settings, [1, *range(1, 256)])[:, ::-1],
    }
    return [int(word) for word in words[name].flat]
