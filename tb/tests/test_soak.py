"""Random faults, one upon another. See tb/sequences/soak.py."""

from tb.bench import Bench
from tb.catalog import DEFAULT_BUILD_ONLY, design_test
from tb.sequences.algorithms import Rng
from tb.sequences.soak import Soak


@design_test(seeded=True, simulators=["compiled"], needs=[DEFAULT_BUILD_ONLY])
async def test_a_hundred_frames(bench: Bench, rng: Rng) -> None:
    await Soak(bench, rng).run(100)


@design_test(suite="nightly", simulators=["compiled"], seconds=7200, needs=[DEFAULT_BUILD_ONLY])
async def test_ten_thousand_frames(bench: Bench, rng: Rng) -> None:
    soak = Soak(bench, rng)
    await soak.run(10_000)
    print(*(f"{count:6} {what}" for what, count in sorted(soak.counts.items())), sep="\n")
    for error in ("line", "height", "lock", "gamma_nack", "underrun", "lost"):
        assert soak.counts[f"flagged {error}"] >= 20, f"too few faults led to errors.{error}"
