"""Fill a page's template. Everything is escaped, so a file's name stays text."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from scoreboards.skips import reason_for
from tcon_flow.report.words import counted, decibels
from tcon_spec import __version__


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("tcon_flow.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "counted": counted,
        "grouped": "{:,}".format,
        "percent": "{:.1%}".format,
        "decibels": decibels,
        "skip_reason": reason_for,
    }
    return environment


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(version=__version__, **values)
