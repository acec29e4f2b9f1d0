"""Finding, building and running Icarus Verilog and Verilator, with or without cocotb."""
