"""Lets pytest collect and run `design_test` and `block_test` functions.

pytest loads this in every project of the environment, so it imports nothing else until it meets
such a test.
"""

import re
import sys
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest

from tcon_flow.own_packages import prefer_own_packages

_USES_CATALOG = re.compile(rb"^(from|import) tb(\.| import )catalog\b", re.MULTILINE)
_DECORATOR = re.compile(rb"^@(\w+\.)*(design|block)_test\b", re.MULTILINE)


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("tcon", "design_test and block_test, as in `tcon regress`").addoption
    add("--tcon-suite", default="ci", help="smoke, ci or nightly; others are skipped (ci)")
    add("--tcon-seed", default="1", metavar="N", help="the seed (1)")
    add("--tcon-simulator", default="auto", metavar="S", help="(each test's usual)")
    add("--tcon-rtl", metavar="DIR", help="test this Verilog, from `tcon generate` or `handoff`")
    add("--tcon-waves", action="store_true", help="keep each job's waves and log")
    add("--tcon-out", default="build/pytest", metavar="DIR", help="for logs, pictures and waves")


class _CatalogFile(pytest.Module):
    def _getobj(self) -> ModuleType:
        """pytest would import a user's tb/tests/test_x.py as ours."""
        prefer_own_packages()
        from tb.user_tests import import_tests, module_name

        return import_tests(module_name(self.path))


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makemodule(module_path: Path, parent: pytest.Collector) -> Any:
    text = module_path.read_bytes()
    if _USES_CATALOG.search(text) and _DECORATOR.search(text):
        return _CatalogFile.from_parent(parent, path=module_path)
    return None


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Collector, name: str, obj: object) -> Any:
    if "tb.catalog" in sys.modules and (cases := sys.modules["tb.catalog"].cases_of(obj)):
        from tcon_flow.regress.pytest_items import items_for

        return items_for(collector, name, cases)
    return None
