"""Stepping, from KR20090031199A: the duty reaches a new target over several frames."""


class Stepping:
    def __init__(self) -> None:
        self._duty: int | None = None
        self._target = self._origin = 255
        self._steps_taken = 0

    def duty(self, target: int, step_frames: int, rise_at_once: bool = False) -> int:
        last = self._duty
        if last is None or target == last or step_frames == 0 or (rise_at_once and target > last):
            self._duty = target
        else:
            if target != self._target:
                self._origin, self._steps_taken = last, 0
            self._steps_taken = min(self._steps_taken + 1, step_frames)
            moved = abs(target - self._origin) * self._steps_taken // step_frames
            self._duty = self._origin + (moved if target > self._origin else -moved)
        self._target = target
        return self._duty
