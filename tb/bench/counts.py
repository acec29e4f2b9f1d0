"""What a job compared and skipped, in the files that the regression reads."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path

from scoreboards.base import Compared, Scoreboard
from scoreboards.counted import CountedChecks


def write_counts(
    folder: Path, scoreboards: Sequence[Scoreboard], compared: Compared, frames: Mapping[str, int]
) -> None:
    counts = {
        "comparisons": {each.name: each.comparisons for each in scoreboards},
        "compared": asdict(compared),
        "frames": frames,
        "performed": sum((each.performed for each in scoreboards), Counter()),
        "skipped": sum((each.skipped for each in scoreboards), Counter()),
        "algorithm_checks": {
            f"{each.name}: {what}": count
            for each in scoreboards
            if isinstance(each, CountedChecks)
            for what, count in each.counts.items()
        },
    }
    for name, values in counts.items():
        (folder / f"{name}.json").write_text(json.dumps(values))
