// The design's RAMs XOR this into a word that is read while it is written. Compile it before them.
//
// Where there is no x, every bit is turned over. While toggles are counted only the lowest is,
// or bits that no true word reaches would pass as covered.
`ifndef TCON_COLLISION_MASK
`ifndef VERILATOR
`define TCON_COLLISION_MASK 'bx
`elsif TCON_COVERAGE
`define TCON_COLLISION_MASK 1
`else
`define TCON_COLLISION_MASK ~0
`endif
`endif
