"""Keeps a user's `tb`, `models` or `scoreboards` folder from hiding the package of that name."""

import sys
from importlib.machinery import PathFinder
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]


def prefer_own_packages() -> None:
    """Such a folder comes first if it is on the PYTHONPATH, or under `python -m`."""
    for name in ("tb", "models", "scoreboards"):
        own, spec = _ROOT / name, PathFinder.find_spec(name)
        if name in sys.modules:  # by a user's conftest.py, for one
            folders = getattr(sys.modules[name], "__path__", [])
            if name == "tb" and own not in [Path(each).resolve() for each in folders]:
                sys.modules[name].__path__ = [str(own), *folders]
        elif spec and Path(spec.origin or "").resolve().parent != own:
            sys.path.insert(0, str(_ROOT))
