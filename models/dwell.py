"""The dwell: a target is followed up at once, and down only after a run of lower ones."""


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
