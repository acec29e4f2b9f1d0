"""Recognise the PQ and HLG transfer functions, whose codes a TCON would show as SDR."""

import re
from contextlib import suppress
from pathlib import Path

from PIL import Image

HDR_TRANSFERS = (16, 18)  # code points of ITU-T H.273
HDR_NOTE = "it is HDR; its codes are cut to 8 bits with no tone mapping, and will look flat"

_ICC_CICP_TAG = re.compile(rb"cicp\0{4}.(.)", re.DOTALL)


def is_hdr_picture(image: Image.Image, path: Path) -> bool:
    transfers = [image.info.get("transfer")]
    transfers.append((image.info.get("nclx_profile") or {}).get("transfer_characteristics"))
    if tag := _ICC_CICP_TAG.search(image.info.get("icc_profile") or b""):
        transfers.append(tag[1][0])
    if image.format == "AVIF":  # Pillow does not pass on its colour box
        import av

        with suppress(av.FFmpegError), av.open(f"file:{path}") as container:
            transfers += [stream.codec_context.color_trc for stream in container.streams.video[:1]]
    return any(transfer in HDR_TRANSFERS for transfer in transfers)
