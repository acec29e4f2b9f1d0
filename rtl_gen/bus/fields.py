"""The signals between the register block and the rest of the core."""

from rtl_gen.hdl import Bundle, flag, unsigned
from tcon_spec.registers import RegisterMap


def field_signals(layout: RegisterMap, *kinds: str) -> Bundle:
    """A member `register_field` for each field of these kinds."""
    return Bundle(
        **{
            f"{register.name}_{field.name}": flag() if field.width == 1 else unsigned(field.width)
            for register in layout.registers
            for field in register.fields
            if field.kind in kinds
        }
    )
