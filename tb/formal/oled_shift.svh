// Whatever the sums are, a shift is at most `max_shift`. With its six bits, low stays under high.

`RESETS(clk, rst_n)
`PAST(clk, max_shift)

reg [5:0] f_limit;  // as it was for the latest shift
always @(posedge clk) if (!rst_n || busy) f_limit <= max_shift;

always @* if (busy) assume(!start && max_shift == was_max_shift);

always @* if (rst_n) begin
    if (!busy) within_max_shift: assert(shift <= f_limit);

    `LEMMA($onehot0({settling, adding}) && (busy || {settling, adding} == 0));
    if (busy && settling == 0) `LEMMA(7'd0 + shift + left + !adding <= max_shift);

    `HINT(max_shift == 2);
    reaches_max_shift: cover(!busy && shift == 2);
    stays_below_it: cover(!busy && shift == 1);
end
