// Every channel of every lane, for any pixels and any range that was stable while they passed through.

`PAST(clk, low)
`PAST(clk, high)

reg [2:0] f_steady = 0;
wire f_same = low == was_low && high == was_high && low <= high;
always @(posedge clk) f_steady <= !f_same ? 0 : f_steady == 6 ? 6 : f_steady + 1;

reg f_inside;
integer f_at;
always @* begin
    f_inside = 1;
    for (f_at = 0; f_at < $bits(sink_pixels); f_at = f_at + 8)
        if (sink_pixels[f_at +: 8] < low || sink_pixels[f_at +: 8] > high) f_inside = 0;
end

always @* if (f_same && f_steady == 6) begin
    compressed_into_range: assert(f_inside);

    reaches_both_ends: cover(low == 15 && high == 240 && sink_pixels[15:0] == {low, high});
end
