// For any code and any bias under one output step, the result is the code's own step or the next.

reg [1:0] f_filled = 0;
reg [9:0] f_code;
reg [3:0] f_bias;
`PAST(clk, code)
`PAST(clk, bias)
`PAST(clk, six_bit)

always @(posedge clk) begin
    f_filled <= {f_filled[0], 1'b1};
    f_code <= was_code;
    f_bias <= was_bias;
end

wire [8:0] f_step = was_six_bit ? 4 : 1;
wire [8:0] f_floor = was_six_bit ? {f_code[9:4], 2'b00} : f_code[9:2];

always @* if (f_filled[1]) begin
    never_wraps: assert(result >= f_floor);
    if (f_bias < 4 * f_step) rises_one_step_at_most: assert(result <= f_floor + f_step);

    rounds_up: cover(!was_six_bit && f_bias < 4 && result == f_floor + 1);
    stops_at_255: cover(result == 255 && f_code + f_bias > 1023);
    stops_at_63: cover(result == 252 && f_code + f_bias > 1023);
end
