"""`tcon check`: a patent's compliance suite, on a user's own Verilog."""
