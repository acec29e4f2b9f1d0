"""A design on a build that holds more blocks than the design uses."""

from dataclasses import dataclass

from tcon_spec.design import Design


@dataclass(frozen=True)
class _Guest(Design):
    built: frozenset[str]

    @property
    def blocks(self) -> frozenset[str]:  # type: ignore[override]
        return self.built


def running_on(build: Design, design: Design) -> Design:
    """Blocks that are idle still take their time between frames, and still write the gamma bus."""
    return design if design.blocks == build.blocks else _Guest(design.settings, build.blocks)
