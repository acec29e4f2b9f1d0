"""The testbench of a whole FPGA design, from pad to pad."""
