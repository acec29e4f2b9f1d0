"""The Verilog and C++ around `tcon_top`, and the layout of the vectors that they exchange."""
