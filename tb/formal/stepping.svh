// Any targets, in any order. `step_frames` may change between two decisions, even in a ramp.

`RESETS(clk, rst_n)
`PAST(clk, target)
`PAST(clk, regs_backlight_step_frames)
`PAST(clk, duty)

reg [7:0] f_from, f_to;  // the duty when the target last changed, and that target
reg f_asked;

always @(posedge clk)
    if (!rst_n) begin
        {f_from, f_to, f_asked} <= {8'd255, 8'd255, 1'b0};
    end else if (start && !busy) begin
        f_asked <= 1;
        f_to <= target;
        if (target != f_to) f_from <= duty;
    end

wire [7:0] f_frames = regs_backlight_step_frames;
wire [7:0] f_distance = f_to > f_from ? f_to - f_from : f_from - f_to;
wire f_ramping = origin == f_from && rising == (f_to > f_from);
(* hierconn *) wire \u_divider.running ;
(* hierconn *) wire [3:0] \u_divider.tick ;
(* hierconn *) wire [8:0] \u_divider.trial ;
(* hierconn *) wire [15:0] \u_divider.remainder ;
wire f_dividing = \u_divider.running ;
wire [3:0] f_tick = \u_divider.tick ;
wire [8:0] f_trial = \u_divider.trial ;
wire [15:0] f_remainder = \u_divider.remainder ;

// Word n is the distance's low n bits times all the frames, so word 8 is their whole product.
wire [15:0] f_whole [0:8], f_next_whole [0:8];
assign {f_whole[0], f_next_whole[0]} = 0;

for (genvar n = 0; n < 8; n = n + 1) begin : f_sums
    wire [15:0] term = distance[n] ? f_frames << n : 0;
    reg [15:0] sum;
    assign f_whole[n+1] = sum, f_next_whole[n+1] = f_next_whole[n] + term;
    always @(posedge clk) if (state != Step_DIVIDE) sum <= f_next_whole[n+1];
    always @* if (rst_n && state == Step_DIVIDE)
        `LEMMA(sum == 16'(f_whole[n] + term) && sum < f_frames << n + 1);
end

// A fact of arithmetic, true of any three numbers, that the solver is too slow to find for itself.
`ifdef PROVING
always @* if (frame <= f_frames) assume(16'(distance) * 16'(frame) <= f_next_whole[8]);
`endif

// With n bits still to find, the quotient is under the distance, or the rest cannot pass it.
for (genvar n = 0; n <= 8; n = n + 1) begin : f_rounds
    wire [7:0] quotient = moved & 8'hFF >> n;
    wire [15:0] rest = f_remainder >> 8 - n;
    wire now = n == 0 ? divided : f_dividing && f_tick[3:1] == 8 - n;
    always @* if (rst_n && now)
        `LEMMA(quotient < distance >> n || quotient == distance >> n && rest <= f_whole[n]);
end

always @* begin
    if (busy) assume(!start && target == was_target && f_frames == was_regs_backlight_step_frames);
end

always @* if (rst_n) begin
    never_overshoots: assert(f_from <= duty && duty <= f_to || f_to <= duty && duty <= f_from);

    `LEMMA(state <= Step_DIVIDE && (state == Step_IDLE || busy && f_asked && target == f_to));
    if (state == Step_CHOOSE) begin
        `LEMMA(is_there == (target == duty) && is_above == (target > duty));
        `LEMMA(is_new == (target != last_target) && is_last_frame == (frame >= f_frames));
        `LEMMA(has_no_steps == (f_frames == 0));
        if (has_decided) `LEMMA(is_new ? f_from == duty : is_there || f_ramping);
    end else begin
        `LEMMA(has_decided == f_asked && (has_decided ? last_target == f_to : duty == f_to));
        `LEMMA(f_ramping || state == Step_IDLE && duty == f_to);
    end
    if (state >= Step_MEASURE) `LEMMA(frame <= f_frames && f_frames != 0);
    if (state >= Step_MULTIPLY) `LEMMA(distance == f_distance);
    if (multiplied) `LEMMA(product <= f_whole[8]);
    `LEMMA(2'd0 + multiplied + f_dividing + divided == (state == Step_DIVIDE));
    `LEMMA(f_dividing || f_tick == 0);
    if (f_tick[0]) `LEMMA(f_trial == 9'(f_remainder[15:7] - f_frames));

    `HINT(!f_asked || f_frames == 2);
    steps_down: cover(duty < was_duty && duty > f_to && f_asked);
    steps_up: cover(duty > was_duty && duty < f_to && f_asked);
    arrives: cover(divided && origin - moved == f_to && distance > 1);
end
