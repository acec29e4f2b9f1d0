// Two unrelated clocks. Each side acts whenever its own status allows. The solver picks one position
// in the word sequence, and the word read there must be the one that was written there.

localparam F_BITS = $bits(write_gray), F_DEPTH = 1 << F_BITS - 1;

function [F_BITS-1:0] f_binary(input [F_BITS-1:0] gray);
    integer at;
    for (at = 0; at < F_BITS; at = at + 1) f_binary[at] = ^(gray >> at);
endfunction

// A side may see only the top bits of the other's count.
`define WIDENED(top_bits) F_BITS'(F_BITS'(top_bits) << F_BITS - $bits(top_bits))
`define DECODED(top_bits) F_BITS'(f_binary(F_BITS'(top_bits)) << F_BITS - $bits(top_bits))

(* hierconn *) wire [F_BITS-1:0] \u_write_pointer.ahead ;
(* hierconn *) wire [F_BITS-1:0] \u_read_pointer.ahead ;
(* hierconn *) wire [$bits(read_seen)-1:0] \u_read_sync.meta ;
(* hierconn *) wire [$bits(write_seen)-1:0] \u_write_sync.meta ;
(* hierconn *) wire [F_BITS-2:0] \u_cdc_ram.f_address ;
(* hierconn *) wire [$bits(write_data)-1:0] \u_cdc_ram.f_word ;

(* anyconst *) reg f_lap;
wire [F_BITS-1:0] f_place = {f_lap, \u_cdc_ram.f_address };

reg f_write_cleared = `STARTS_MIDWAY, f_read_cleared = `STARTS_MIDWAY;
wire f_running = f_write_cleared && f_read_cleared;
reg [F_BITS-1:0] f_written, f_read;
reg [$bits(write_data)-1:0] f_stored, f_expected;
reg f_showing = 0;

always @(posedge write_clk) begin
    f_write_cleared <= 1;
    f_written <= write_rst_n ? f_written + write_enable : 0;
    if (write_enable && f_written == f_place) f_stored <= write_data;
end

always @(posedge read_clk) begin
    f_read_cleared <= 1;
    f_read <= read_rst_n ? f_read + read_enable : 0;
    if (read_enable) f_showing <= f_read == f_place;
    if (read_enable) f_expected <= f_stored;
end

// The count that each side sees, from the first flip-flop of its synchroniser to its status.
wire [$bits(read_seen)-1:0] f_read_meta = \u_read_sync.meta ;
wire [$bits(write_seen)-1:0] f_write_meta = \u_write_sync.meta ;
wire [F_BITS-1:0] f_read_met = `DECODED(f_read_meta), f_read_seen = `DECODED(read_seen);
wire [F_BITS-1:0] f_written_met = `DECODED(f_write_meta), f_written_seen = `DECODED(write_seen);
`ifdef HAS_write_passed
wire [F_BITS-1:0] f_read_known = `WIDENED(write_passed);
wire f_may_write = F_BITS'(f_written - f_read_known) != F_DEPTH;
`else
wire [F_BITS-1:0] f_read_known = f_read_seen;
wire f_may_write = !write_full;
`endif
`ifdef HAS_read_passed
wire [F_BITS-1:0] f_written_known = `WIDENED(read_passed);
wire f_may_read = f_written_known != f_read;
`else
wire [F_BITS-1:0] f_written_known = f_written_seen;
wire f_may_read = !read_empty;
`endif

// Puts counts in order from the oldest, without the subtraction that would slow the solver.
`define RANK(count) {count < f_read_known, count}
wire [F_BITS-1:0] f_full_at = f_read_known ^ F_DEPTH;
wire f_in_gray = f_binary(write_gray) == f_written && f_binary(read_gray) == f_read;
wire [F_BITS-1:0] f_held = f_written - f_read;
wire f_is_queued = `RANK(f_read) <= `RANK(f_place) && `RANK(f_place) < `RANK(f_written);

always @* begin
    // A reset that ends later is, to the other side, a clock that starts later.
    assume(write_rst_n == f_running && read_rst_n == f_running);
    assume(!write_enable || f_running && f_may_write);
    assume(!read_enable || f_running && f_may_read);
    if (!f_running) `LEMMA(!f_showing);
    if (f_write_cleared && !f_running) begin
        `LEMMA({f_written, write_gray, write_address} == 0 && \u_write_pointer.ahead == 1);
        `LEMMA({f_read_met, f_read_seen, f_read_known} == 0);
    end
    if (f_read_cleared && !f_running) begin
        `LEMMA({f_read, read_gray, read_address} == 0 && \u_read_pointer.ahead == 1);
        `LEMMA({f_written_met, f_written_seen, f_written_known} == 0);
    end
end

always @* if (f_running) begin
    if (f_showing) words_leave_as_they_came: assert(read_data == f_expected);
    if (f_may_write) never_overflows: assert(f_held < F_DEPTH);
    if (f_may_read) never_underflows: assert(f_held != 0);
`ifdef HAS_write_empty
    if (write_empty) empty_means_all_were_read: assert(f_held == 0);
`endif
    counts_cross_in_gray_code: assert(f_in_gray);

    `LEMMA(\u_write_pointer.ahead == F_BITS'(f_written + 1));
    `LEMMA(write_address == f_written[F_BITS-2:0]);
    `LEMMA(\u_read_pointer.ahead == F_BITS'(f_read + 1));
    `LEMMA(read_address == f_read[F_BITS-2:0]);
    `LEMMA(`RANK(f_read_seen) <= `RANK(f_read_met));
    `LEMMA(`RANK(f_read_met) <= `RANK(f_read));
    `LEMMA(`RANK(f_read) <= `RANK(f_written_known));
    `LEMMA(`RANK(f_written_known) <= `RANK(f_written_seen));
    `LEMMA(`RANK(f_written_seen) <= `RANK(f_written_met));
    `LEMMA(`RANK(f_written_met) <= `RANK(f_written));
    `LEMMA(`RANK(f_written) <= `RANK(f_full_at));
    if (f_is_queued) `LEMMA(\u_cdc_ram.f_word == f_stored);

    if ($initstate) `HINT(f_may_write && f_may_read && f_held % F_DEPTH != 0 && f_in_gray);
    fills: cover(f_held == F_DEPTH);
    drains: cover(f_held == 0);
    delivers: cover(f_showing && read_data != 0);
end
