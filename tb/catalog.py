"""Marks the tests in tb/tests, and finds them again.

    @block_test("tcon_pwm")
    async def test_duty_written_mid_period_waits_for_the_next(dut, design, rng): ...

    @design_test(needs=["threshold"], modules=["tcon_luma"], seeded=True)
    @design_test(designs={"four-links": lambda rng: small(video={"links": 4})}, suite="nightly")
    async def test_random_frames_match_the_model(bench, rng): ...

Each decorator adds one case for each of its designs. A case on FULL, the default regression build,
also runs on a user's own build, if that meets its `needs`.
"""

import pkgutil
import zlib
from collections.abc import Awaitable, Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import Any, TypeAlias, TypeVar

import numpy as np

from tb.builds import SHORT_POWER_UP_MS, SMALL_SIZE
from tb.needs import Need, need_from
from tb.user_tests import import_tests
from tcon_spec.design import Design, design_for
from tcon_spec.profiles import PROFILES

TESTS = "tb.tests"
SUITES = ("smoke", "ci", "nightly")  # each holds those before it
# The first two run under cocotb. The last is Verilator with the compiled driver.
SIMULATORS = ("icarus", "verilator", "compiled")

TestFunction: TypeAlias = Callable[..., Awaitable[None]]
DesignSource: TypeAlias = Design | Callable[[np.random.Generator], Design]
_Marked = TypeVar("_Marked", bound=TestFunction)


def small(
    profile: str = "full", size: tuple[int, int] = SMALL_SIZE, **sections: dict[str, Any]
) -> Design:
    """A profile's defaults on two links, with small frames and a short power-up wait."""
    settings = PROFILES[profile].changed(
        video={"links": 2}, gamma={"power_up_ms": SHORT_POWER_UP_MS}
    )
    return design_for(settings.changed(**sections), size)


# The default regression build. It holds every block and selects each algorithm by register, so one
# build serves most tests. Code coverage and mutation scores are measured on it.
FULL = small(boot={"source": "eeprom"})
DEFAULT_BUILD_ONLY = Need("the default regression build", lambda build: build == FULL)


@dataclass(frozen=True)
class Case:
    """One test on one design."""

    function: TestFunction
    variant: str
    source: DesignSource
    top: str | None  # the module under a block test; None for a top-level test
    suite: str
    simulators: tuple[str, ...]
    modules: tuple[str, ...]
    seeded: bool
    seconds: float
    needs: tuple[Need, ...] = ()
    true_size: bool = False
    slow: bool = False

    @property
    def is_portable(self) -> bool:
        """Whether it can also run on a user's build."""
        return self.source == FULL

    @property
    def is_family(self) -> bool:
        """Whether it stands for a case on each module that matches `top`."""
        return "*" in (self.top or "")

    def member(self, module: str) -> "Case":
        return replace(self, top=module, variant=module.removeprefix("tcon_"))

    @property
    def test(self) -> str:
        """Such as `pwm.periods_are_whole`, for test_periods_are_whole in test_pwm.py."""
        names = self.function.__module__.rpartition(".")[2], self.function.__name__
        return ".".join(name.removeprefix("test_") for name in names)

    @property
    def name(self) -> str:
        return f"{self.test}[{self.variant}]" if self.variant else self.test

    @property
    def address(self) -> str:
        """What `find` needs, in any process."""
        return f"{self.function.__module__}:{self.name}"

    def design(self, seed: int) -> Design:
        return self.source if isinstance(self.source, Design) else self.source(self._rng(seed, 0))

    def rng(self, seed: int) -> np.random.Generator:
        """The test's own random numbers, which depend only on its name and the seed."""
        return self._rng(seed, 1)

    def _rng(self, seed: int, stream: int) -> np.random.Generator:
        return np.random.default_rng([seed, zlib.crc32(self.name.encode()), stream])


_cases: dict[str, Case] = {}


def design_test(
    *,
    designs: Mapping[str, DesignSource] | DesignSource = FULL,
    suite: str = "ci",
    simulators: Iterable[str] = ("compiled", "icarus", "verilator"),
    modules: Iterable[str] = (),
    seeded: bool = False,
    seconds: float = 300,
    needs: Iterable[Need | str] = (),
    true_size: bool = False,
    slow: bool = False,
) -> Callable[[_Marked], _Marked]:
    """Mark `async def test_name(bench, rng)` as a test of the whole design.

    designs: a design or a function from random numbers to one, or several by variant name.
    suite: the smallest suite that holds the test.
    simulators: those it can run on, the usual one first.
    modules: the Verilog modules it aims at; a mutant of one of them runs this test first.
    seeded: run it on every seed of a regression, not only on the first.
    seconds: its time limit, not counting the build.
    needs: the blocks, or the needs from tb.needs, without which a build cannot run it.
    true_size: start from a user's build as it boots, not from small frames set by register.
    slow: leave it out under `--skip-slow`, and so of `make test`.
    """
    return _marker(
        designs, None, suite, simulators, modules, seeded, seconds, needs, true_size, slow
    )


def block_test(
    top: str,
    *,
    designs: Mapping[str, DesignSource] | DesignSource = FULL,
    suite: str = "ci",
    simulators: Iterable[str] = ("icarus", "verilator"),
    modules: Iterable[str] = (),
    seeded: bool = False,
    seconds: float = 300,
    needs: Iterable[Need | str] = (),
    slow: bool = False,
) -> Callable[[_Marked], _Marked]:
    """Mark `async def test_name(dut, design, rng)` as a cocotb test of the Verilog module `top`.

    A `top` such as `tcon_ram_*` gives a case for each module of the build that matches. `design` is
    the build under test. The other arguments are those of `design_test`.
    """
    if "*" in top:
        if designs != FULL:
            raise ValueError(f"{top} names a family of modules, so it takes no `designs`")
        designs = {top.removeprefix("tcon_"): FULL}
    return _marker(designs, top, suite, simulators, modules, seeded, seconds, needs, False, slow)


def discover(
    package: str = TESTS, on_error: Callable[[str, BaseException], None] | None = None
) -> list[Case]:
    """Every case in the package's test_*.py files, or in one such module, by name.

    A file that does not import goes to `on_error`, if given, and the others are still read.
    """
    for found in pkgutil.iter_modules(getattr(import_tests(package), "__path__", ())):
        try:
            if found.name.startswith("test_"):
                import_tests(f"{package}.{found.name}")
        except BaseException as error:  # skipping a whole file raises no Exception
            if on_error is None or isinstance(error, KeyboardInterrupt):
                raise
            on_error(found.name, error)
    starts = f"{package}.", f"{package}:"
    return [case for address, case in sorted(_cases.items()) if address.startswith(starts)]


def cases_of(function: object) -> list[Case]:
    return [case for case in _cases.values() if case.function is function]


def find(address: str) -> Case:
    import_tests(address.partition(":")[0])
    if address in _cases:
        return _cases[address]
    test, _, variant = address.removesuffix("]").partition("[")
    for case in _cases.values():
        if case.address.startswith(f"{test}[") and fnmatchcase(f"tcon_{variant}", case.top or ""):
            return case.member(f"tcon_{variant}")
    raise KeyError(address)


def _marker(
    designs: Mapping[str, DesignSource] | DesignSource,
    top: str | None,
    suite: str,
    simulators: Iterable[str],
    modules: Iterable[str],
    seeded: bool,
    seconds: float,
    needs: Iterable[Need | str],
    true_size: bool,
    slow: bool,
) -> Callable[[_Marked], _Marked]:
    variants = designs if isinstance(designs, Mapping) else {"": designs}
    runs_on, aims_at, asks = tuple(simulators), tuple(modules), tuple(map(need_from, needs))
    if suite not in SUITES:
        raise ValueError(f"suite {suite!r} is not one of {SUITES}")
    allowed = SIMULATORS[:2] if top else SIMULATORS
    if not runs_on or not set(runs_on) <= set(allowed):
        raise ValueError(f"simulators {runs_on} must be among {allowed}")
    if not variants:
        raise ValueError("a test needs a design")

    def mark(function: _Marked) -> _Marked:
        for variant, source in variants.items():
            case = Case(
                function,
                variant,
                source,
                top,
                suite,
                runs_on,
                aims_at,
                seeded,
                seconds,
                asks,
                true_size,
                slow,
            )
            if _cases.setdefault(case.address, case) is not case:
                raise ValueError(f"two tests are called {case.name}")
        return function

    return mark
