"""Runs a block in MyHDL's simulator, and keeps what its signals did."""

import gc
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import myhdl
from myhdl import _simulator

from rtl_gen.hdl import Signal
from rtl_gen.hdl.wiring import leaves_of
from tb.verilog_reader.module import RESET, read_verilog

_SCRAMBLER = 0x9E3779B97F4A7C15F39CC0605CEDC835  # word n of a RAM starts as n times this
# Booting takes thousands of clocks, so a whole design starts as if it had booted.
_BOOTED = {
    "tcon_cdc_reset": {"meta": 1, "sync_rst_n": 1},
    "tcon_framer": {"in_gap": 1, "stopped": 0},
    "tcon_sequencer": {"booting": 0, "idle": 1},
    "tcon_table_loader": {"reading": 0, "loading": 0},
    "tcon_eeprom_boot": {"control_booting": 0},
}


@dataclass(frozen=True)
class Recording:
    """`inputs` and `watched` give widths by name, in the order of each step's values."""

    module: str
    inputs: dict[str, int]
    watched: dict[str, int]  # the outputs, and the module's own registers and wires
    setup: list[str]  # Verilog statements that give `dut` the state that the run began in
    stimulus: list[list[int]]
    trace: list[list[int]]


def blocks_under(block: Any, path: str = "dut") -> Iterator[tuple[str, Any]]:
    """The block and all below it, by their paths in the Verilog."""
    yield path, block
    for child in block.subs:
        if hasattr(child, "origin"):
            yield from blocks_under(child, f"{path}.{child.name}")


@contextmanager
def own_signals() -> Iterator[None]:
    """MyHDL keeps every signal ever made, and resets them all, slowly, after each simulation.

    Python's collector would also walk through them again and again, so it waits.
    """
    earlier, was_collecting = _simulator._signals[:], gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        _simulator._signals[:] = earlier
        if was_collecting:
            gc.enable()


def record(block: Any, rtl: Path, steps: Iterable[list[int]], is_whole: bool) -> Recording:
    """The ports are those of the Verilog. Each step, drawn as it is due, sets all its inputs."""
    module, signals = block.origin.module, signals_of(block)
    verilog = read_verilog(rtl / f"{module}.v")
    inputs = {name: port.width for name, port in verilog.inputs.items()}
    names = [*verilog.outputs]
    names += [s.name for s in verilog.signals if not s.direction and s.name in signals]
    watched = {name: signals[name] for name in names}
    for name in filter(RESET.fullmatch, inputs):
        _start_at(signals[name], 1)
    setup = [f"{name} = {int(signals[name])};" for name in inputs]
    for path, inner in blocks_under(block):
        setup += _set_state(path, inner, rtl, is_whole)
    stimulus, trace = [], []
    driven = [signals[name] for name in inputs]
    holders = [signal if signal.min is None else signal.val for signal in watched.values()]

    def drive() -> Iterator[Any]:
        for row in steps:
            stimulus.append(row)
            for signal, value in zip(driven, row, strict=True):
                signal.next = value
            yield myhdl.delay(1)
            trace.append([holder._val for holder in holders])
        raise myhdl.StopSimulation

    with own_signals():
        _simulator._signals.clear()
        myhdl.Simulation(block, drive()).run(quiet=1)
    widths = {name: len(signal) for name, signal in watched.items()}
    return Recording(module, inputs, widths, setup, stimulus, trace)


def signals_of(block: Any) -> dict[str, Signal]:
    return {**block.sigdict, **dict(leaves_of(block.origin.arguments))}


def _set_state(path: str, block: Any, rtl: Path, is_booted: bool) -> list[str]:
    """Both sides start alike, so that no X in the Verilog needs an excuse."""
    module, signals = block.origin.module, signals_of(block)
    for prefix, values in _BOOTED.items():
        if is_booted and module.startswith(prefix):
            for name, value in values.items():
                _start_at(signals[name], value)
    clocked = {
        id(process.symdict[name])
        for process in block.subs
        if any(hasattr(trigger, "sig") for trigger in getattr(process, "senslist", ()))
        for name in process.outputs
    }
    statements = [
        f"{path}.{name} = {len(signals[name])}'d{int(signals[name]) % (1 << len(signals[name]))};"
        for name, _, kind, *_ in read_verilog(rtl / f"{module}.v").signals
        if kind == "reg" and id(signals.get(name)) in clocked
    ]
    for name, memory in block.memdict.items():
        for index, word in enumerate(memory.mem):
            _start_at(word, index * _SCRAMBLER % (1 << len(word)))
        fill = f"{path}.{name}[Index] = Index * 128'h{_SCRAMBLER:x};"
        statements.append(f"for (Index = 0; Index < {len(memory.mem)}; Index = Index + 1) {fill}")
    return statements


def _start_at(signal: Signal, value: int) -> None:
    if signal.min is None:
        signal._val = signal._next = bool(value)
    else:
        signal._val._val = signal._next._val = value
