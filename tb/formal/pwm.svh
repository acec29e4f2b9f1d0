// A period's length P and level L are sampled once, as it begins, whatever the inputs do later. At its
// clock t the pin must be high exactly if 65025 t < L P, and it is over when t = P.
//
// A solver is slow at products. So L P is taken from the multipliers' outputs on the period's first
// clock, and simulation checks those. `f_owed` is L P - 65025 t, or 0 once that is negative.

localparam F_BITS = $bits(period);
localparam F_SPLIT = $bits(low) - 16;
reg [F_BITS-1:0] f_period, f_clock;
reg [15:0] f_level;
reg [F_BITS+15:0] f_later;
wire f_first = f_clock == 0;
wire [F_BITS+15:0] f_owed = f_first ? low + {high, F_SPLIT'(0)} : f_later;
wire f_lit = f_first ? f_level != 0 : f_owed != 0;
`ifdef HAS_dark
wire f_last = f_clock == f_period - 1'b1 || is_stale;
wire f_high = f_lit && !guard_dark;
`PAST(clk, guard_frame)
always @* if (rst_n && is_stale && !$initstate)
    only_a_period_longer_than_a_frame_is_cut: assert(f_period > was_guard_frame);
`else
wire f_last = f_clock == f_period - 1'b1;
wire f_high = f_lit;
`endif

always @(posedge clk) begin
    f_later <= f_owed > 65025 ? f_owed - 65025 : 0;
    if (!rst_n) {f_period, f_level, f_clock} <= {left, 16'(is_on), F_BITS'(0)};
    else if (f_last) {f_period, f_level, f_clock} <= {period, level, F_BITS'(0)};
    else f_clock <= f_clock + 1;
end

`PAST(clk, f_high)
`PAST(clk, rst_n)

always @* if (rst_n) begin
    if (was_rst_n && !$initstate) begin
        every_period_is_whole: assert(out == was_f_high);

        ignores_a_new_level: cover(out && !f_high && !f_first && level > f_level);
        comes_on_from_zero: cover(f_first && !out && f_level == 65025);
        stays_on: cover(f_last && out && period != f_period);
    end

    `LEMMA(f_period >= 256 && f_clock < f_period && excess == f_period - 256);
    `LEMMA(left == f_period - f_clock && is_last == (left == 1) && is_first == f_first);
    `LEMMA(f_first ? is_on == (f_level != 0) : f_later == (has_credit ? credit - 65025 : 0));
end
