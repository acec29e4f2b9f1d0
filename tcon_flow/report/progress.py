"""The progress bar of long runs."""

from typing import Any

from tqdm import tqdm

tqdm.monitor_interval = 0  # its thread would be in the way of a later fork


def frame_progress(total: int, doing: str, delay: float = 0) -> Any:
    """It shows only on a terminal, and leaves nothing behind."""
    return tqdm(
        total=total or None, desc=doing, unit="frame", disable=None, leave=False, delay=delay
    )
