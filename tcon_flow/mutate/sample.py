"""Samples the mutants of one run."""

from collections import Counter
from collections.abc import Sequence

from tcon_flow.files.cache import digest
from tcon_flow.mutate.mutants import Mutant

# Without a cap, one ROM or one large structural module would supply most mutants of its kind.
_MAX_IN_A_MODULE = {"table": 16, "wiring": 16}


def draw(mutants: Sequence[Mutant], count: int, seed: int) -> list[Mutant]:
    """One mutant from each module, then equal shares for the kinds while each has mutants left.

    The order is a hash of the seed and the mutant's name, so an edit to the hardware changes little
    of the sample beyond the edited lines.
    """
    firsts: dict[str, Mutant] = {}
    others, seen = [], Counter[tuple[str, str]]()
    for mutant in _shuffled(mutants, f"module {seed}"):
        seen[mutant.module, mutant.kind] += 1
        is_spare = seen[mutant.module, mutant.kind] > _MAX_IN_A_MODULE.get(
            mutant.kind, len(mutants)
        )
        if firsts.setdefault(mutant.module, mutant) is not mutant and not is_spare:
            others.append(mutant)
    drawn, turns = Counter(mutant.kind for mutant in firsts.values()), {}
    others = _shuffled(others, f"all {seed}")
    for mutant in others:
        drawn[mutant.kind] += 1
        turns[mutant.name] = drawn[mutant.kind]
    others.sort(key=lambda mutant: turns[mutant.name])
    chosen = _shuffled(list(firsts.values()), f"all {seed}") + others
    return sorted(chosen[:count], key=lambda mutant: mutant.order)


def _shuffled(mutants: Sequence[Mutant], salt: str) -> list[Mutant]:
    return sorted(mutants, key=lambda mutant: digest([salt, mutant.name]))
