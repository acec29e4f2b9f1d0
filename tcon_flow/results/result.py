"""The outcome of a run, and its stored form, result.json."""

import json
from collections import Counter
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from scoreboards.base import Compared, Mismatch, Scoreboard
from tcon_spec import __version__
from tcon_spec.blocks import STAGES
from tcon_spec.errors import InputError
from tcon_spec.loading import settings_from_dict, settings_to_dict
from tcon_spec.settings import Settings

MODEL = "model"  # stands for the simulator in a run that had none
RESULT_VERSION = 1


@dataclass(frozen=True)
class Check:
    name: str
    comparisons: int
    mismatches: int
    first: tuple[Mismatch, ...] = ()
    skipped: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, scoreboard: Scoreboard) -> "Check":
        return cls(
            scoreboard.name,
            scoreboard.comparisons,
            scoreboard.mismatch_count,
            tuple(scoreboard.mismatches),
            dict(scoreboard.skipped),
        )


@dataclass(frozen=True)
class RunResult:
    """docs/results.md describes each field."""

    simulator: str
    inputs: tuple[str, ...]
    frames: int
    lag: int
    saving: float
    settled_saving: float | None
    psnr_lowest: float | None
    frames_below_psnr: int | None
    dynamic_contrast: float
    oled_wear: dict[str, float]
    checks: tuple[Check, ...]
    replay: str | None
    notes: tuple[str, ...]
    settings: Settings
    # A stored result may lack these.
    compared: Compared | None = None
    extra_frames: int = 0
    not_simulated: tuple[str, ...] = ()
    greys_lost: int | None = None
    ciede2000: float | None = None
    flicker: int | None = None
    warnings: tuple[str, ...] = ()
    black_level: float | None = None
    halo: float | None = None
    flash: int | None = None
    misses: int | None = None

    @property
    def comparisons(self) -> int:
        return sum(check.comparisons for check in self.checks)

    @property
    def mismatches(self) -> int:
        return sum(check.mismatches for check in self.checks)

    @property
    def skipped(self) -> dict[str, int]:
        total = sum((Counter(check.skipped) for check in self.checks), Counter())
        return dict(sorted(total.items()))

    @property
    def passed(self) -> bool:
        return not self.mismatches

    @property
    def first_mismatch(self) -> Mismatch | None:
        """The earliest by frame; one that names no frame, such as a hang, comes after those."""
        firsts = [check.first[0] for check in self.checks if check.first]
        return min(firsts, key=lambda found: (found.frame is None, found.frame), default=None)

    @property
    def floor_shortfall_is_lag(self) -> bool:
        """Whether a frame buffer would lift the frames that are below the PSNR floor."""
        # Stages that serve no dimming, such as a 6-bit panel's FRC, lower the PSNR too.
        keys = (key for stage in STAGES if stage.used(self.settings) for key in stage.bypassed)
        only_dims = all(key.startswith("backlight.") for key in keys)
        is_still = self.settled_saving is not None
        return bool(self.frames_below_psnr and self.lag) and only_dims and not is_still

    def to_json(self) -> str:
        stored: dict[str, Any] = {"version": RESULT_VERSION, "tool": f"myhdl-tcon {__version__}"}
        stored |= {
            key: getattr(self, key) for key in ("passed", "comparisons", "mismatches", "skipped")
        }
        stored |= asdict(self) | {"settings": settings_to_dict(self.settings)}
        return json.dumps(stored, indent=2, allow_nan=False, default=int) + "\n"


def read_result(path: Path) -> RunResult:
    """From a result.json, or the folder that holds one."""
    path = path / "result.json" if path.is_dir() else path
    try:
        stored = json.loads(path.read_bytes())
        if stored["version"] != RESULT_VERSION:
            raise InputError(f"{path}: it has version {stored['version']}; upgrade myhdl-tcon")
        values = {key.name: stored[key.name] for key in fields(RunResult) if key.name in stored}
        for key in ("inputs", "notes", "not_simulated", "warnings"):
            values[key] = tuple(stored.get(key, ()))
        values["compared"] = stored.get("compared") and Compared(**stored["compared"])
        values["checks"] = tuple(map(_check_from, stored["checks"]))
        return RunResult(**values | {"settings": settings_from_dict(stored["settings"])})
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: this is not the result of a run") from None


def _check_from(stored: dict[str, Any]) -> Check:
    first = (Mismatch(**m | {"pixel": m["pixel"] and tuple(m["pixel"])}) for m in stored["first"])
    return Check(**stored | {"first": tuple(first)})
