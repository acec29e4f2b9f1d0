// The rules of an AXI4 address channel, `aw` or `ar`.

`define ADDRESS_CHANNEL(ax) \
    wire [45:0] f_request = \
        {m_axi_``ax``id, m_axi_``ax``addr, m_axi_``ax``len, m_axi_``ax``size, m_axi_``ax``burst}; \
    wire f_stalled = rst_n && m_axi_``ax``valid && !m_axi_``ax``ready; \
    wire f_requested = m_axi_``ax``valid && m_axi_``ax``ready; \
    `PAST(clk, f_request) \
    `PAST(clk, f_stalled) \
    always @* if (rst_n) begin \
        if (!was_rst_n) no_address_in_reset: assert(!m_axi_``ax``valid); \
        if (was_f_stalled) \
            address_holds_until_taken: assert(m_axi_``ax``valid && f_request == was_f_request); \
        burst_stays_in_its_page: \
            assert(m_axi_``ax``addr[11:0] + (m_axi_``ax``len + 1 << m_axi_``ax``size) <= 4096); \
        address_waits: cover(was_f_stalled && f_requested); \
    end

`RESETS(clk, rst_n)
`PAST(clk, rst_n)

// A job opens only while it is active, and stays active while it is open or busy.
wire f_engaged = rst_n && (job_opened || busy);
`PAST(clk, f_engaged)
always @* if (job_opened || rst_n && was_f_engaged) assume(job_active);
