"""Draws the faults of one run."""

from collections.abc import Sequence

from tcon_flow.files.cache import digest
from tcon_flow.mutate.faults import Fault

# Else the words of the ROMs, and the wires of the modules that hold no logic, would be most of
# the sample.
_MOST_OF_A_KIND = {"table": 16, "wiring": 16}


def draw(faults: Sequence[Fault], count: int, seed: int) -> list[Fault]:
    """One fault from each module, then the rest evenly over all that are left.

    Each fault's place in the draw is a hash of the seed and its name, so an edit to the hardware
    changes only the faults on the edited lines.
    """
    firsts: dict[str, Fault] = {}
    others = []
    seen: dict[tuple[str, str], int] = {}
    for fault in _shuffled(faults, f"module {seed}"):
        kind = fault.module, fault.kind
        seen[kind] = seen.get(kind, 0) + 1
        if firsts.setdefault(fault.module, fault) is not fault and seen[kind] <= (
            _MOST_OF_A_KIND.get(fault.kind, len(faults))
        ):
            others.append(fault)
    chosen = _shuffled(list(firsts.values()), f"all {seed}") + _shuffled(others, f"all {seed}")
    return sorted(chosen[:count], key=lambda fault: (fault.module, fault.span, fault.name))


def _shuffled(faults: Sequence[Fault], salt: str) -> list[Fault]:
    return sorted(faults, key=lambda fault: digest([salt, fault.name]))
