"""The tests of the generated Verilog. `tb.catalog` finds them."""
