"""The input and the result of a sign-off step."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tcon_spec.design import Design


@dataclass(frozen=True)
class Request:
    """`design` is the user's own, if settings were given. `out` is the step's own folder."""

    design: Design | None
    liberty: Path | None
    jobs: int
    out: Path


@dataclass(frozen=True)
class Outcome:
    """A step has passed if it has no `faults`. `rows` are its figures, as one table."""

    summary: str
    faults: list[str] = field(default_factory=list)
    rows: list[dict[str, Any]] = field(default_factory=list)
    cpu_seconds: int = 0

    @classmethod
    def of(cls, checks: dict[str, str | None]) -> "Outcome":
        """From each check's failure, or None."""
        faults = [f"{name}: {fault}" for name, fault in checks.items() if fault]
        rows = [{"Check": name, "Result": _verdict(fault)} for name, fault in checks.items()]
        return cls(f"{len(checks) - len(faults)} of {len(checks)} checks", faults, rows)

    @property
    def fault(self) -> str | None:
        return "\n".join(self.faults) or None

    @property
    def verdict(self) -> str:
        return _verdict(self.fault)


def cpu_seconds() -> float:
    """The CPU time of this process so far, including the children that it has waited for."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def _verdict(fault: str | None) -> str:
    return "FAILED" if fault else "passed"
