"""The offline HTML pages of the regression, its coverage and the planted faults."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from tcon_spec import __version__


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(tool_version=__version__, **values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader(__name__, "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["grouped"] = "{:,}".format
    environment.filters["percent"] = "{:g}%".format
    return environment
