"""`tcon mutate`: plants single faults in the Verilog, and counts those that the tests catch."""
