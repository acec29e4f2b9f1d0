// A period's length P and duty D are sampled once, as it begins, whatever the inputs do later. At its
// clock t the pin must be high exactly if 255 t < D P, and it is over when t = P.
//
// A solver is slow at products, so t is counted as the quotient and the remainder of 255 t / P. The
// pin is then high while the quotient is under D, and the period is over as that reaches 255.

localparam F_BITS = $bits(period);
reg [F_BITS-1:0] f_period, f_remainder;
reg [7:0] f_duty, f_quotient;
wire [F_BITS:0] f_over = f_remainder + (F_BITS+1)'(255 - f_period);
wire f_carries = !f_over[F_BITS];
wire f_first = f_quotient == 0 && f_remainder == 0;
`ifdef HAS_dark
wire f_last = f_carries && f_quotient == 254 || is_stale;
wire f_high = f_quotient < f_duty && !guard_dark;
`PAST(clk, guard_frame)
always @* if (rst_n && is_stale && !$initstate)
    only_a_period_longer_than_a_frame_is_cut: assert(f_period > was_guard_frame);
`else
wire f_last = f_carries && f_quotient == 254;
wire f_high = f_quotient < f_duty;
`endif

always @(posedge clk)
    if (!rst_n || f_last) begin
        {f_period, f_duty} <= {period, duty};
        {f_quotient, f_remainder} <= 0;
    end else begin
        f_quotient <= f_quotient + f_carries;
        f_remainder <= f_carries ? f_over : f_remainder + 255;
    end

`PAST(clk, f_high)
`PAST(clk, rst_n)

always @* if (rst_n) begin
    if (was_rst_n && !$initstate) begin
        every_period_is_whole: assert(out == was_f_high);

        ignores_a_new_duty: cover(out && !f_high && !f_first && duty > f_duty);
        comes_on_from_zero: cover(f_first && !out && f_duty == 255);
        stays_on: cover(f_last && out && period != f_period);
    end

    `LEMMA(f_period >= 256 && f_remainder < f_period && f_quotient < 255);
    `LEMMA(held == f_duty && level == f_quotient && at_top == (level == 254));
    `LEMMA(rewind == (F_BITS+1)'(255 - f_period) && error == f_over);
end
