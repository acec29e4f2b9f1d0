"""Formal properties of the generated Verilog, and the list of proofs that use them."""
