// The memory may stall any channel for any time, and take data before its address.

`include "axi_address.svh"
`ADDRESS_CHANNEL(aw)

wire [$bits(m_axi_wdata)+$bits(m_axi_wstrb):0] f_beat = {m_axi_wdata, m_axi_wstrb, m_axi_wlast};
wire f_beat_stalled = rst_n && m_axi_wvalid && !m_axi_wready;
wire f_beat_taken = m_axi_wvalid && m_axi_wready;
`PAST(clk, f_beat)
`PAST(clk, f_beat_stalled)

reg [4:0] f_addresses;  // taken, and not yet answered
reg [8:0] f_beats;  // the same

always @(posedge clk) begin
    f_addresses <= rst_n ? f_addresses + f_requested - m_axi_bvalid : 0;
    f_beats <= rst_n ? f_beats + f_beat_taken - 16 * m_axi_bvalid : 0;
end

wire [4:0] f_bursts = f_addresses + m_axi_awvalid;

always @* if (m_axi_bvalid) assume(f_addresses != 0 && f_beats >= 16);

always @* if (rst_n) begin
    if (!was_rst_n) no_data_in_reset: assert(!m_axi_wvalid);
    if (was_f_beat_stalled) data_holds_until_taken: assert(m_axi_wvalid && f_beat == was_f_beat);
    if (m_axi_wvalid) begin
        last_marks_each_burst: assert(m_axi_wlast == (f_beats[3:0] == m_axi_awlen));
        data_has_an_address: assert(f_beats < 16 * f_bursts);
    end
    takes_every_response: assert(m_axi_bready);
    busy_until_all_is_answered: assert(busy == (f_bursts != 0));

    `LEMMA(f_addresses < 16 && f_bursts == owed && beats <= 16 && (busy ? job_active : 1));
    `LEMMA(f_beats + m_axi_wvalid + fetched + beats == 16 * owed);
    if (fetched) `LEMMA(beats < 16 && fetched_last == (beats == 0) || beats == 16 && fetched_last);

    data_comes_first: cover(f_beats == 2 && f_addresses == 0);
    data_waits: cover(was_f_beat_stalled && f_beat_taken && m_axi_wlast);
    one_of_two_is_answered: cover(m_axi_bvalid && f_addresses == 2);
end
