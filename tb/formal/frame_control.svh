// The active registers and the source may do anything, at any clock. Once a commit is overdue, it
// is taken within the longest line and F_STEPS clocks, not counting those in which a block is busy.

`RESETS(clk, rst_n)

localparam X = $bits(regs_size_active), F_STEPS = 160, F_BOUND = (1 << X) + F_STEPS;
localparam BOOT = 0, DRAIN = 1, COMMIT = 2, SCAN = 3, DECIDE = 4, GAMMA = 5, BUILD = 7, FINISH = 8;

(* hierconn *) wire [X-1:0] \u_framer.left ;
(* hierconn *) wire [3:0] \u_sequencer.state ;
(* hierconn *) wire [6:0] \u_sequencer.timer ;
(* hierconn *) wire \u_sequencer.entered , \u_sequencer.moves_on ;
(* hierconn *) wire \u_sequencer.was_busy , \u_sequencer.decides_last ;
wire [3:0] f_state = \u_sequencer.state ;
wire [6:0] f_timer = \u_sequencer.timer ;
wire f_entered = \u_sequencer.entered , f_moves_on = \u_sequencer.moves_on ;

reg [X+1:0] f_counted;
wire [X+1:0] f_late = steps_commit ? 0 : f_counted;
always @(posedge clk)
    f_counted <= !rst_n || !steps_overdue ? 0 : f_late + !\u_sequencer.was_busy ;

// An upper bound on the number of such clocks left. It falls by one on each.
wire [X-1:0] f_line_left = \u_framer.left - 1;
wire [X+1:0] f_in_framer = !frames_open ? 0 : sink_de ? f_line_left + 2 : 1;
wire [3:0] f_steps_left =
    f_state == COMMIT ? 6 : !\u_sequencer.decides_last || f_state == FINISH ? FINISH - f_state
    : f_state >= GAMMA ? BUILD + 3 - f_state : DECIDE + 1 - f_state;
wire [7:0] f_in_step = f_moves_on ? 1 : f_timer + 2;
wire [8:0] f_in_sequencer =
    idle ? 80 : f_state == COMMIT && f_entered ? 1 : f_state <= DRAIN ? f_in_step + 2
    : 80 + 6 * f_steps_left + f_in_step;

always @* assume(!work_loading);

always @* if (rst_n) begin
    an_overdue_commit_is_taken: assert(f_late <= F_BOUND);

    `LEMMA(f_late + f_in_framer + f_in_sequencer <= F_BOUND);
    `LEMMA(f_state <= FINISH && f_timer <= (f_state == DRAIN ? 72 : 3));
    `LEMMA(!f_moves_on || f_timer == 0 && !idle && !f_entered);
    `LEMMA(!idle || f_state == FINISH && !f_entered);

    cuts_a_frame: cover(steps_overdue && frames_ended && !frames_complete && !$initstate);
    commits_late: cover(steps_overdue && steps_commit && f_counted > 4 && !$initstate);
end
