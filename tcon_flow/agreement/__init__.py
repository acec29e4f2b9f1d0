"""Runs each module in MyHDL's simulator and its Verilog on Icarus, and compares them."""
