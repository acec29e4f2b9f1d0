"""`tcon mutate`: mutation testing of the Verilog against the regression's tests."""
