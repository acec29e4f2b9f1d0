"""The signals between the register block and the rest of the core."""

from rtl_gen.hdl import Bundle, flag, unsigned
from tcon_spec.registers import RegisterMap

PREVIEWED = "frame_clocks"  # its shadow value is also an output, for the commit deadline


def setting_signals(layout: RegisterMap) -> Bundle:
    """The active settings, and `shadow_frame_clocks`."""
    regs = field_signals(layout, "shadow", "immediate")
    del regs.interrupt_enable  # which only the register block reads
    setattr(regs, f"shadow_{PREVIEWED}", unsigned(len(getattr(regs, PREVIEWED))))
    return regs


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
