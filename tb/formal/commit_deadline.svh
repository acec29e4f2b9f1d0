// The frame time comes from the shadow registers, and is stable while the commit is pending.

localparam F_BITS = $bits(age) + 3;
wire [F_BITS-1:0] f_frame = regs_shadow_frame_clocks;
wire [F_BITS-1:0] f_laps_done = (laps[1] ? f_frame << 1 : 0) + (laps[0] ? f_frame : 0);
wire [F_BITS-1:0] f_deadline = (f_frame << 1) + f_frame + 2;
reg [F_BITS-1:0] f_waited;

always @(posedge clk) f_waited <= !rst_n || !pending ? 0 : f_waited + !overdue;
`PAST(clk, f_frame)

always @* assume(f_frame >= 2 && (f_waited == 0 || f_frame == was_f_frame) && !(hold && de));

always @* if (rst_n) begin
    overdue_after_three_frames: assert(overdue == (f_waited >= f_deadline));

    `LEMMA(overdue == (f_waited >= f_deadline));
    if (!overdue) `LEMMA(laps < 3 && (lap_ends || age <= f_frame));
    if (!overdue) `LEMMA(f_waited == f_laps_done + (lap_ends ? f_frame + 1 : age));
end
