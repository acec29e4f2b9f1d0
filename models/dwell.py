"""Dwell: follows a rising target at once, and a falling one only after a run of lower targets."""


class Dwell:
    def __init__(self) -> None:
        self._held = 0
        self._run: list[int] = []

    def held(self, target: int, dwell_frames: int) -> int:
        self._run.append(target)
        if target >= self._held or dwell_frames <= 1:
            self._held, self._run = target, []
        elif len(self._run) >= dwell_frames:
            self._held, self._run = max(self._run), []
        return self._held
