// The memory may stall for any time. The FIFO's other side reads only what has arrived.

`include "axi_address.svh"
`ADDRESS_CHANNEL(ar)
`PAST(clk, fifo_passed)

localparam F_BITS = $bits(fifo_passed), F_ROOM = 1 << F_BITS - 1;  // in bursts
reg [F_BITS-1:0] f_owed, f_arrived;
wire f_ends = m_axi_rvalid && m_axi_rlast;
wire [F_BITS-1:0] f_unread = f_arrived - fifo_passed, f_were_unread = f_arrived - was_fifo_passed;

always @(posedge clk) begin
    f_owed <= rst_n ? f_owed + f_requested - f_ends : 0;
    f_arrived <= rst_n && job_active ? f_arrived + f_ends : 0;
end

`PAST(clk, job_active)
always @* begin
    if (m_axi_rvalid) assume(f_owed != 0);
    assume(was_rst_n && was_job_active ? f_unread <= f_were_unread : fifo_passed == 0);
end

always @* if (rst_n) begin
    takes_every_beat: assert(m_axi_rready);
    has_room_for_all_it_asks: assert(32'd0 + f_unread + f_owed + m_axi_arvalid <= F_ROOM);
    busy_until_all_has_come: assert(busy == (f_owed != 0 || m_axi_arvalid));

    `LEMMA(arrived == f_arrived && asked == F_BITS'(arrived + f_owed + m_axi_arvalid));
    `LEMMA(busy ? job_active : 1);

    two_are_under_way: cover(f_owed == 2 && f_ends);
    the_fifo_is_read: cover(fifo_passed == 1 && f_requested);
end
