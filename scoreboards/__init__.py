"""Checks of what crossed a design's pins against the models. They need no simulator."""

from importlib.util import find_spec
from pathlib import Path

_models = find_spec("models")
if _models and _models.origin and not Path(_models.origin).with_name("level_map.py").exists():
    raise ImportError(
        f"the scoreboards need myhdl-tcon's `models` package, which {_models.origin} hides; "
        "rename yours, or move it inside another package"
    )
