// Lemmas for oled_range.svh: at each stage, the value is at most that of white.

reg [2:0] f_filled = 0;
reg [23:0] f_spans;
always @(posedge clk) {f_filled, f_spans} <= {f_filled[1:0], 1'b1, f_spans[15:0], span};

always @* begin
    if (f_filled[0]) `LEMMA(product + f_spans[7:0] <= {f_spans[7:0], 8'd0});
    if (f_filled[1]) `LEMMA(rounded + f_spans[15:8] <= {f_spans[15:8], 8'd128} && rounded <= 65153);
    if (f_filled[2]) `LEMMA(scaled[15:8] <= f_spans[23:16]);
end
