"""The hardware, in MyHDL: one file per block, one Verilog module per block."""
