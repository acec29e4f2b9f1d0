"""A user's own build, on which the tests run in place of the default regression build."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from tb.catalog import FULL, Case
from tb.needs import SMALL_FRAMES
from tcon_flow.files.prefix import with_usual_names
from tcon_flow.generate import verilog_for
from tcon_flow.simulators.sources import modules_under
from tcon_spec.design import Design


@dataclass(frozen=True)
class Target:
    build: Design
    folder: Path | None = None  # of `--rtl`; None if the Verilog is to be generated
    options: tuple[str, ...] = ()  # those that named it, for a command that replays a job

    @cached_property
    def rtl(self) -> Path:
        return with_usual_names(self.folder) if self.folder else verilog_for(self.build)

    @cached_property
    def under_the_top(self) -> set[str]:
        """`tcon_top` and the modules in it, which leaves out those for AXI4-Stream."""
        return modules_under(self.rtl, "tcon_top")

    @property
    def title(self) -> str:
        """Such as `1920x1080 on 2 links, with channel_map and quality`."""
        timing, links = self.build.raster.timing, self.build.links
        blocks = ", ".join(sorted(self.build.blocks)) or "no optional block"
        return f"{timing.width}x{timing.height} on {links} link{'s' * (links > 1)}, with {blocks}"

    def checksums(self) -> dict[str, str]:
        """SHA-256 of each Verilog file, as it is now."""
        files = sorted((self.folder or self.rtl).glob("*.v"))
        return {file.name: hashlib.sha256(file.read_bytes()).hexdigest() for file in files}

    def obstacle(self, case: Case, seed: int) -> str | None:
        """Why the case does not apply to this build; None if it does."""
        if not case.is_portable:
            is_own = case.design(seed).settings == self.build.settings
            return None if is_own else "It tests a build of its own."
        if case.top and not any(self.rtl.glob(f"{case.top}.v")):
            return f"It needs the module {case.top}."
        needs = [*case.needs, *[SMALL_FRAMES] * (not case.true_size)]
        unmet = (need for need in needs if not need.is_met(self.build))
        return next((f"It needs {need.what}." for need in unmet), None)


SHARED = Target(FULL)
