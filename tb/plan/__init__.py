"""The test plan: each patent claim and each feature, tied to its tests and cover points.

Each .toml file here is a section, with a `title` and `[[point]]` tables.
"""

import importlib.util
import tomllib
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from tcon_spec.errors import InputError

PLAN_FOLDER = Path(__file__).parent
_VERSION = 1


@dataclass(frozen=True)
class Point:
    name: str
    text: str
    tests: Sequence[str] = ()  # such as `pwm.periods_are_whole` or `pwm.*`; never a variant
    covers: Sequence[str] = ()  # functional cover points, which may hold * too
    claims: Sequence[int] = ()
    models: Sequence[str] = ()  # the Python modules that stand for parts outside the chip

    def holds(self, test: str) -> bool:
        return any(fnmatchcase(test, pattern) for pattern in self.tests)

    def cover_points(self, known: Collection[str]) -> list[str]:
        return [name for name in known if any(fnmatchcase(name, each) for each in self.covers)]


@dataclass(frozen=True)
class Section:
    title: str
    points: Sequence[Point]
    claims: int = 0  # how many the patent has, each of which needs a point
    cancelled: Sequence[int] = ()  # except these


def read_plan(folder: Path = PLAN_FOLDER) -> list[Section]:
    """The patents' sections, then the others."""
    files = sorted(folder.glob("*.toml"))
    if not files:
        raise InputError(f"{folder} holds no test plan; it needs at least one .toml file")
    return sorted(map(_read_section, files), key=lambda section: not section.claims)


def plan_problems(
    plan: Sequence[Section], tests: Collection[str], cover_points: Collection[str]
) -> list[str]:
    """The gaps in the plan: claims with no point, and names that match nothing."""
    problems = []
    for section in plan:
        traced = {claim for point in section.points for claim in point.claims}
        for claim in sorted(traced ^ (set(range(1, section.claims + 1)) - set(section.cancelled))):
            fault = "does not exist" if claim in traced else "has no test point"
            problems.append(f"{section.title}: claim {claim} {fault}")
        for point in section.points:
            faults = [] if point.tests else ["has no test"]
            faults += _unknown("test", point.tests, tests)
            faults += _unknown("cover point", point.covers, cover_points)
            faults += _unknown("model", point.models, list(filter(_is_module, point.models)))
            problems += [f"{section.title}: '{point.name}' {fault}" for fault in faults]
    return problems


def _unknown(kind: str, patterns: Sequence[str], known: Collection[str]) -> list[str]:
    return [
        f"names the {kind} {pattern}, which does not exist"
        for pattern in patterns
        if not any(fnmatchcase(name, pattern) for name in known)
    ]


def _is_module(name: str) -> bool:
    try:
        return importlib.util.find_spec(name) is not None
    except ImportError:
        return False


def _read_section(file: Path) -> Section:
    try:
        table = tomllib.loads(file.read_text(encoding="utf-8"))
        if table.pop("version", None) != _VERSION:
            raise ValueError(f"it must start with `version = {_VERSION}`")
        points = [Point(**entry) for entry in table.pop("point", [])]
        for point in points:
            lists = (point.tests, point.covers, point.claims, point.models)
            if not all(isinstance(each, list | tuple) for each in lists):
                raise ValueError(f"'{point.name}' needs lists for tests, covers, claims and models")
        return Section(points=points, **table)
    except (OSError, TypeError, ValueError) as error:
        raise InputError(f"{file}: {error}") from error
