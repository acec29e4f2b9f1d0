"""`tcon sim`: a clip through the Verilog, with every pin checked."""

from tcon_flow.sim.run import run_sim

__all__ = ["run_sim"]
