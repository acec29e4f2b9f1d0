from typing import Any

from myhdl import always

from rtl_gen.crossing.scan_bypass import scan_bypass
from rtl_gen.hdl import Bundle, Clock, Instances, Signal, flag, instances, module


def cdc_reset(clock: Clock, async_rst_n: Signal, name: str = "", scan: Bundle | None = None) -> Any:
    """Drive the reset of `clock`'s domain from `async_rst_n`.

    scan: the pins or the clock that has `scan_mode`, if the build does. `clock` then gets it too.
    """
    if scan is None or not hasattr(scan, "scan_mode"):
        return _cdc_reset(clock.clk, async_rst_n, clock.rst_n, name=name)
    synced, clock.scan_mode = Clock(clock.rst_n.isasync).rst_n, scan.scan_mode
    return [
        _cdc_reset(clock.clk, async_rst_n, synced, name=name),
        scan_bypass(
            scan.scan_mode, synced, async_rst_n, clock.rst_n, name=f"{name or 'reset'}_bypass"
        ),
    ]


@module
def _cdc_reset(clk: Signal, async_rst_n: Signal, sync_rst_n: Signal) -> Instances:
    """A reset synchroniser: makes `sync_rst_n` for `clk`. `async_rst_n` may change at any time.

    Latency: 2 clocks to release. To assert: none if the build's reset is asynchronous, else 2.
    """
    meta = flag()

    if sync_rst_n.isasync:

        @always(clk.posedge, async_rst_n.negedge)
        def release_in_step() -> None:
            if not async_rst_n:
                meta.next = 0
                sync_rst_n.next = 0
            else:
                meta.next = 1
                sync_rst_n.next = meta

    else:

        @always(clk.posedge)
        def follow_in_step() -> None:
            meta.next = async_rst_n
            sync_rst_n.next = meta

    return instances()
