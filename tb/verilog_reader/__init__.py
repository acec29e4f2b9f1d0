"""Reads Verilog for the testbench and the flow: as generated, as edited, or as a netlist."""
