"""Imports test files by their path, whatever their folders are called.

A user's folder may be called `tb`, like ours. It is imported under a name that spells its path, so
any process can import a test from the name of its module alone.
"""

import importlib
import importlib.util
import sys
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType

import tb

_PREFIX = "tcon_tests_"
_OWN_FOLDER = Path(__file__).resolve().parent


def module_name(path: Path) -> str:
    """The name under which `import_tests` finds this folder or .py file."""
    path = path.resolve()
    if path.is_relative_to(_OWN_FOLDER):
        return ".".join(path.relative_to(_OWN_FOLDER.parent).with_suffix("").parts)
    root = path if path.is_dir() else path.parent
    while (root / "__init__.py").exists() and (root.parent / "__init__.py").exists():
        root = root.parent
    below = path.relative_to(root).with_suffix("").parts if path != root else ()
    return ".".join([_PREFIX + bytes(root).hex(), *below])


def path_of(name: str) -> Path | None:
    """The inverse of `module_name`; None for an ordinary module."""
    top, *below = name.split(".")
    if not top.startswith(_PREFIX):
        return None
    path = Path(bytes.fromhex(top.removeprefix(_PREFIX)).decode(errors="surrogateescape"), *below)
    return path if path.is_dir() else path.with_suffix(".py")


def import_tests(name: str) -> ModuleType:
    top = name.partition(".")[0]
    if (root := path_of(top)) and top not in sys.modules:
        _add_package(top, root)
    return importlib.import_module(name)


def _add_package(name: str, root: Path) -> None:
    """Its neighbours can be imported too, but never in place of an installed module."""
    sys.path += [str(each) for each in (root, root.parent) if str(each) not in sys.path]
    for folder in (root, *root.parents[:2]):
        if folder.name == "tb" and str(folder) not in tb.__path__:
            tb.__path__.append(str(folder))
    if (root / "__init__.py").exists():
        spec = importlib.util.spec_from_file_location(name, root / "__init__.py")
        assert spec
    else:
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [str(root)]
    sys.modules[name] = package = importlib.util.module_from_spec(spec)
    if (root / "__init__.py").exists() and spec.loader:
        spec.loader.exec_module(package)
