"""How large an input may be. Each is checked from a header, before any pixel is allocated."""

from tcon_flow.inputs.source import Size, size_text
from tcon_spec.errors import InputError
from tcon_spec.timing import MAX_HEIGHT, MAX_WIDTH

MAX_FRAMES = 1_000_000  # frames/ has names of six digits
MAX_SOURCE_PIXELS = 128_000_000  # of a picture that --size scales down


def check_frame_size(size: Size, name: str, advice: str = "") -> None:
    if not (1 <= size[0] <= MAX_WIDTH and 1 <= size[1] <= MAX_HEIGHT):
        raise InputError(
            f"{name}: a frame may be 1x1 to {MAX_WIDTH}x{MAX_HEIGHT}, not {size_text(size)}{advice}"
        )


def check_source_size(size: Size, name: str, scaled: bool) -> None:
    if size[0] * size[1] > MAX_SOURCE_PIXELS:
        raise too_many_pixels(name)
    if not scaled:
        check_frame_size(size, name, "; scale it down with --size")


def too_many_frames(name: str) -> InputError:
    return InputError(f"{name}: a run may have up to {MAX_FRAMES:,} frames; use fewer --frames")


def too_many_pixels(name: str) -> InputError:
    return InputError(
        f"{name}: a picture may have up to {MAX_SOURCE_PIXELS // 10**6} million pixels; "
        "scale it down first"
    )
