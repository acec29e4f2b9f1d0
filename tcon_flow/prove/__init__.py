"""`tcon prove`: formal proofs of the generated Verilog, with SymbiYosys."""
