// A value in range leaves in range, for any neighbours, strength and retries.

`PAST(clk, limits_low)
`PAST(clk, limits_high)

reg [6:0] f_fitting = 0;  // for each stage: its value came in within the current range
reg [55:0] f_values;
wire f_same = limits_low == was_limits_low && limits_high == was_limits_high;

always @(posedge clk) begin
    f_fitting <= {f_same ? f_fitting[5:0] : 6'd0, limits_low <= value && value <= limits_high};
    f_values <= {f_values[47:0], value};
end

always @* if (f_same && f_fitting[6]) begin
    sharpened_within_range: assert(limits_low <= result && result <= limits_high);

    `HINT(gain == 1 << 16);
    reaches_the_top: cover(result == limits_high && f_values[55:48] < result);
    reaches_the_foot: cover(result == limits_low && f_values[55:48] > result);
end
