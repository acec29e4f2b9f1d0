"""The boot EEPROM's image.

Big-endian, from address 0: "TCON", the format (one byte), the number of records (two bytes), the
records (a register's address in two bytes, then its word in four), and the CRC-32 of all that.
"""

import struct
import zlib
from collections.abc import Sequence

from tcon_spec.errors import InputError
from tcon_spec.programming.writes import Write

EEPROM_FORMAT = 1

_MAGIC = b"TCON"
_HEADER = struct.Struct(">4sBH")
_RECORD = struct.Struct(">HI")
_CRC = struct.Struct(">I")


def eeprom_image(writes: Sequence[Write]) -> bytes:
    """The hardware commits by itself once the CRC is right, so `writes` holds no commit."""
    body = _HEADER.pack(_MAGIC, EEPROM_FORMAT, len(writes))
    body += b"".join(_RECORD.pack(*write) for write in writes)
    return body + _CRC.pack(zlib.crc32(body))


def read_eeprom_image(image: bytes) -> list[Write]:
    """The writes in an image. Bytes after its CRC, as in a dump of a whole part, are ignored."""
    if len(image) < _HEADER.size or not image.startswith(_MAGIC):
        raise InputError("this is not an EEPROM image: it does not start with TCON")
    _, version, count = _HEADER.unpack_from(image)
    if version != EEPROM_FORMAT:
        raise InputError(f"the EEPROM image has format {version}; this release reads format 1")
    end = _HEADER.size + count * _RECORD.size
    if image[end : end + _CRC.size] != _CRC.pack(zlib.crc32(image[:end])):
        raise InputError("the EEPROM image is cut short or corrupt: its CRC is wrong")
    return [Write(*record) for record in _RECORD.iter_unpack(image[_HEADER.size : end])]
