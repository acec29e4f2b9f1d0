"""The pins of the AXI4 master, and the shape of its bursts."""

from rtl_gen.hdl import Bundle, Signal, constant, flag, unsigned, wire
from tcon_spec.design import BURST_BEATS

BEAT_BITS = BURST_BEATS.bit_length() - 1
PAGE_BITS = 20
_INCREMENTING = 1
_NORMAL_BUFFERABLE = 0b0011  # and not cacheable
_NON_SECURE_DATA = 0b010  # and unprivileged


def axi_pins(links: int) -> dict[str, Signal]:
    """The frame buffer's ports, by name."""
    address = {"id": 1, "addr": 32, "len": 8, "size": 3, "burst": 2, "cache": 4, "prot": 3}
    channels = {
        "aw": address,
        "w": {"data": 32 * links, "strb": 4 * links, "last": 1},
        "b": {"id": 1, "resp": 2},
        "ar": address,
        "r": {"id": 1, "data": 32 * links, "resp": 2, "last": 1},
    }
    pins = {"aclk": flag(), "aresetn": flag()}
    for channel, payload in channels.items():
        for name, width in {**payload, "valid": 1, "ready": 1}.items():
            pins[f"m_axi_{channel}{name}"] = flag() if width == 1 else unsigned(width)
    return pins


def burst_number(pins: Bundle, channel: str) -> Signal:
    """Tie the payload of `aw` or `ar` to one signal: the address over the size of a burst."""
    size = (len(pins.m_axi_wdata) // 8).bit_length() - 1
    number = unsigned(32 - size - BEAT_BITS)
    wire(getattr(pins, f"m_axi_{channel}addr"), number, constant(0, size + BEAT_BITS))
    for name, value in {
        "id": 0,
        "len": BURST_BEATS - 1,
        "size": size,
        "burst": _INCREMENTING,
        "cache": _NORMAL_BUFFERABLE,
        "prot": _NON_SECURE_DATA,
    }.items():
        pin = getattr(pins, f"m_axi_{channel}{name}")
        wire(pin, constant(value, len(pin)))
    return number
