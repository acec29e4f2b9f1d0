"""The gamma parts' registers, which are those behind `cocotbext.tcon.GammaBuffer`."""

from cocotbext.tcon.wire.gamma_parts import I2cGammaBuffer, SpiGammaDacs

__all__ = ["I2cGammaBuffer", "SpiGammaDacs"]
