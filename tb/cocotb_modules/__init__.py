"""The modules that cocotb loads inside a simulator."""
