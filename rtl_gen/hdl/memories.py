"""No block uses a word that it reads as it is written. This tells synthesis, and checks it."""

import re

_ARRAY = re.compile(r"^reg .*\[0:\d+\];$", re.MULTILINE)
_READ = re.compile(r"^( *)read_data <= words\[read_address\];$", re.MULTILINE)
# Nested, since Icarus works out both sides of an `&&`, and most clocks have no write.
_SPOILED_READ = r"""\g<0>
`ifdef TCON_COLLISION_MASK
\1// For simulation: a word read as it is written comes back spoiled, as it may from a macro.
\1// verilator coverage_off
\1if (write_enable)
\1    if (write_address == read_address)
\1        read_data <= words[read_address] ^ (`TCON_COLLISION_MASK);
\1// verilator coverage_on
`endif"""


def mark_memories(body: str) -> str:
    """A memory is the `words` of a module with the ports of `rtl_gen.common.ram`."""
    body, arrays = _ARRAY.subn(r"(* no_rw_check *) \g<0>", body)
    body, reads = _READ.subn(_SPOILED_READ, body)
    if arrays != reads:
        raise ValueError("a memory is not read as `ram` reads it; use `ram` or `cdc_ram`")
    return body
