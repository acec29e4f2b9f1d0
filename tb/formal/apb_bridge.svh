// Two unrelated clocks, and each side reset at any time. The registers may take any time to answer,
// or never answer. Each pin is checked at the edges of its own clock.

`RESETS(clk, rst_n)
`RESETS(apb_clk, apb_rst_n)

reg f_apb_cleared = 0, f_cleared = 0;
always @(posedge apb_clk) if (!apb_rst_n) f_apb_cleared <= 1;
always @(posedge clk) if (!rst_n) f_cleared <= 1;

reg f_waiting, f_reading;  // an access was still in progress at the previous edge
reg [12:0] f_waited;
always @(posedge apb_clk) begin
    f_waiting <= apb_rst_n && psel && penable && !pready;
    f_reading <= !pwrite;
    f_waited <= apb_rst_n && psel && penable && !pready ? f_waited + 1 : 0;
end

wire [48:0] f_access = {bus_write, bus_address, bus_wdata};
reg f_serving;  // a register access is outstanding
`PAST(clk, f_access)
always @(posedge clk) f_serving <= rst_n && (bus_request || f_serving && !bus_done);

(* hierconn *) wire \u_cdc_handshake.serving ;
wire f_far_serving = \u_cdc_handshake.serving ;

// A reset starts at any time, and ends only once its clock has seen it.
reg f_apb_resetting = 0, f_resetting = 0;
always @($global_clock) f_apb_resetting <= !apb_rst_n && f_apb_rst_n_edges == 0;
always @($global_clock) f_resetting <= !rst_n && f_rst_n_edges == 0;

always @* begin
    assume(f_apb_cleared && !f_apb_resetting || !apb_rst_n);
    assume(f_cleared && !f_resetting || !rst_n);
    assume(!bus_done || f_serving);
    if (f_rst_n_edges != 0) `LEMMA(!f_serving && !bus_request && !f_far_serving && !serving);
    if (f_apb_rst_n_edges != 0) `LEMMA({f_waited, waited, pready, pslverr, prdata} == 0);
end

always @* if (apb_rst_n) begin
    if (pready) ready_ends_an_access: assert(f_waiting);
    if (pslverr) error_comes_with_ready: assert(pready);
    if (prdata != 0) data_only_for_a_good_read: assert(pready && !pslverr && f_reading);
    if (!pready) never_hangs: assert(f_waited <= 4096);

    `LEMMA(waited == f_waited);

    `HINT(psel && penable);
    reads: cover(pready && prdata != 0);
    refuses: cover(pslverr);
end

always @* if (rst_n) begin
    if (bus_request) one_access_at_a_time: assert(!f_serving);
    if (f_serving) access_holds_until_done: assert(f_access == was_f_access);

    `LEMMA(serving == f_serving);
    `LEMMA(f_far_serving == (bus_request || f_serving));
end
