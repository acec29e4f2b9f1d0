"""Notes on settings whose block is not in the build."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from operator import attrgetter

from tcon_spec.blocks import BLOCKS, POLICIES, Block, blocks_built
from tcon_spec.settings import Settings


def unbuilt_notes(chosen: Iterable[str], settings: Settings) -> list[str]:
    """A note for each block that `chosen` settings configure, naming the switch that builds it."""
    built = blocks_built(settings)
    switches = {key for block in BLOCKS.values() for key in (*block.off, *block.switch)}
    idle: dict[str, list[str]] = {}
    for key in chosen:
        readers = [block for block in BLOCKS.values() if _reads(block, key)]
        if key not in switches and readers and built.isdisjoint(block.name for block in readers):
            changes = [_missing(block, settings) for block in readers]
            fewest = (" and ".join(one) for one in changes if len(one) == min(map(len, changes)))
            idle.setdefault(" or ".join(fewest), []).append(key)
    return [
        f"{', '.join(keys)} {'has' if len(keys) == 1 else 'have'} no effect, because the block "
        f"is not built; set {switch}"
        for switch, keys in idle.items()
    ]


def _reads(block: Block, key: str) -> bool:
    patterns = *block.on, *block.fields.values(), *block.random, *block.reads
    return any(fnmatchcase(key, pattern) for pattern in patterns)


def _missing(block: Block, settings: Settings) -> list[str]:
    """The changes that would build the block."""
    wanted = dict(block.on or block.switch)
    if block.name in POLICIES:  # zone dimming replaces them
        wanted["zones.enabled"] = False
    return [
        f"{key}={str(value).lower()}"
        for key, value in wanted.items()
        if attrgetter(key)(settings) != value
    ]
