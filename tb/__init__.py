"""The cocotb testbench: harness, drivers, monitors, device models and tests."""
