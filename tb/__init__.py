"""The cocotb bench: harness, drivers, monitors, device models and tests."""
