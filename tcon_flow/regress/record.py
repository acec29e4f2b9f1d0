"""A run's full results on disk, which `tcon merge` and `--rerun-failed` read."""

import json
import zlib
from dataclasses import asdict, dataclass, fields, replace
from gzip import compress, decompress
from pathlib import Path
from typing import Any

from tb.plan import Point, Section
from tcon_flow.coverage.counts import Point as CodePoint
from tcon_flow.coverage.merged import Coverage
from tcon_flow.regress.jobs import Job, Result
from tcon_flow.regress.outcome import Outcome
from tcon_flow.regress.replay import Replay
from tcon_flow.regress.selection import Selection
from tcon_flow.regress.target import Target
from tcon_spec.design import design_for
from tcon_spec.errors import InputError
from tcon_spec.loading import settings_from_dict, settings_to_dict

RECORD_FILE = "results.json.gz"
_VERSION = 1
_NOT_STORED = "job", "files", "functional", "code", "reached"


@dataclass
class Record:
    """`outcome` has no coverage: `add_coverage_to` adds the stored counts to another's."""

    folder: Path
    outcome: Outcome
    _coverage: dict[str, Any] | None

    def add_coverage_to(self, coverage: Coverage) -> None:
        assert self._coverage is not None
        coverage.add_functional(self._coverage["bins"])
        for name, points in self._coverage["modules"].items():
            module = coverage.code.modules[name]
            module.measured = True
            for line, column, kind, label, span, count in points:
                module.hits[CodePoint(line, column, kind, label, tuple(span))] += count


def record_bytes(outcome: Outcome) -> bytes:
    stored = {
        "version": _VERSION,
        "sources": outcome.sources,
        "tests": outcome.tests,
        "selection": _stored_selection(outcome.selection),
        "planned": sorted(outcome.planned),
        "plan": [asdict(section) for section in outcome.plan],
        "known_tests": sorted(outcome.known_tests),
        "faults": outcome.faults,
        "not_applicable": outcome.not_applicable,
        "called_for": sorted(outcome.called_for),
        "checksums": outcome.checksums,
        "seconds": outcome.seconds,
        "results": [_stored_result(result) for result in outcome.results],
        "coverage": outcome.coverage and _stored_coverage(outcome.coverage),
    }
    return compress(json.dumps(stored).encode(), 3, mtime=0)


def read_record(folder: Path) -> Record:
    file = folder / RECORD_FILE
    if not file.is_file():
        raise InputError(f"{folder} has no {RECORD_FILE}; give the --out of a `tcon regress`")
    try:
        stored = json.loads(decompress(file.read_bytes()))
        if stored["version"] != _VERSION:
            raise InputError(f"{file} is from a later release of myhdl-tcon; upgrade to read it")
        return Record(folder, _outcome(stored, folder), stored["coverage"])
    except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{file} is damaged ({error}); run that regression again") from error


def _outcome(stored: dict[str, Any], folder: Path) -> Outcome:
    selection = _selection(stored["selection"])
    outcome = Outcome(
        selection,
        Replay(folder, selection.options),
        [Section(**s | {"points": [Point(**p) for p in s["points"]]}) for s in stored["plan"]],
        set(stored["known_tests"]),
        stored["faults"],
        stored["not_applicable"],
        frozenset(stored["called_for"]),
        stored["checksums"],
        seconds=stored["seconds"],
        planned={(name, seed) for name, seed in stored["planned"]},
        tests=stored["tests"],
        sources=stored["sources"],
    )
    for entry in stored["results"]:
        files = dict.fromkeys(entry["files"], b"")
        outcome.keep(Result(**entry | {"job": Job(**entry["job"]), "files": files}))
    return outcome


def _stored_selection(selection: Selection) -> dict[str, Any]:
    stored = asdict(replace(selection, target=None))
    if target := selection.target:
        stored["target"] = {
            "settings": settings_to_dict(target.build.settings),
            "folder": target.folder and str(target.folder),
            "options": target.options,
        }
    return stored


def _selection(stored: dict[str, Any]) -> Selection:
    values: dict[str, Any] = {k: tuple(v) if isinstance(v, list) else v for k, v in stored.items()}
    if target := stored["target"]:
        build, folder = design_for(settings_from_dict(target["settings"])), target["folder"]
        values["target"] = Target(build, folder and Path(folder), tuple(target["options"]))
    return Selection(**values)


def _stored_result(result: Result) -> dict[str, Any]:
    job = {key: getattr(result.job, key) for key in ("address", "seed", "simulator", "seconds")}
    kept = {f.name: getattr(result, f.name) for f in fields(result) if f.name not in _NOT_STORED}
    return kept | {"job": job, "files": list(result.files)}


def _stored_coverage(coverage: Coverage) -> dict[str, Any]:
    modules = {
        name: [[*point, count] for point, count in module.hits.items()]
        for name, module in coverage.code.modules.items()
        if module.measured
    }
    return {"bins": coverage.bins, "modules": modules}
