from myhdl import always_seq

from rtl_gen.hdl import (
    Bundle,
    Clock,
    Instances,
    Signal,
    flag,
    instances,
    module,
    parity,
    unsigned,
)

_POLYNOMIAL = 0xEDB88320
_ONES = 0xFFFFFFFF


def _crc_terms(lanes: int) -> list[tuple[int, int]]:
    """For each bit of the next CRC, the masks of the CRC bits and pixel bits that XOR to it."""
    state = [(1 << bit, 0) for bit in range(32)]
    for lane in range(lanes):
        for position in (byte + bit for byte in (16, 8, 0) for bit in range(8)):
            fed = state[0][0], state[0][1] ^ (1 << 24 * lane + position)
            state = [
                (old ^ fed[0], data ^ fed[1]) if _POLYNOMIAL >> bit & 1 else (old, data)
                for bit, (old, data) in enumerate([*state[1:], (0, 0)])
            ]
    return state


@module
def frame_crc(
    clock: Clock, de: Signal, pixels: Signal, finish: Signal, readings: Bundle
) -> Instances:
    """Computes the CRC-32 of each output frame's R, G, B bytes, and counts the frames.

    `finish` latches the result, if any pixel was output since the last. Latency: 2 clocks.
    """
    crc, from_crc, from_pixels, held = unsigned(32, _ONES), unsigned(32), unsigned(32), unsigned(32)
    was_de, has_pixels = flag(), flag()
    terms = _crc_terms(len(pixels) // 24)
    parity(from_crc, crc, [mask for mask, _ in terms])
    parity(from_pixels, pixels, [mask for _, mask in terms])

    # The CRC is linear, so the register's and the pixels' terms are computed separately.
    @always_seq(clock.edge, clock.rst_n)
    def accumulate() -> None:
        was_de.next = de
        held.next = from_pixels
        if was_de:
            crc.next = from_crc ^ held
            has_pixels.next = 1
        elif finish and has_pixels:
            readings.crc_value.next = ~crc
            readings.frames_count.next = readings.frames_count + 1
            crc.next = _ONES
            has_pixels.next = 0

    return instances()
