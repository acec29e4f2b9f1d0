// The bus may do anything, and so may the master's user, within the rules of the link.

`PAST(clk, rst_n)
`PAST(clk, scl_low)
`PAST(clk, sda_low)
`PAST(clk, link_data)
`PAST(clk, link_read)
`PAST(clk, link_restart)

wire f_moves = was_rst_n && sda_low != was_sda_low;
wire f_start = f_moves && !scl_low && sda_low;
wire f_stop = f_moves && !scl_low && !sda_low;
wire f_rise = was_rst_n && was_scl_low && !scl_low;

wire f_starting = symbol == Symbol_START;

// A bus monitor on the master's own pins.
reg f_was_open;  // a START has come, and no `done` or jam yet
reg f_was_framed;  // the same, or the byte that `done` cut short is still going out
reg [3:0] f_was_bits;  // rises of SCL since the byte began
reg [7:0] f_byte;
reg f_writing, f_restart_asked;
wire f_open = (f_was_open || f_start) && !link_done && !link_jammed;
wire [3:0] f_bits = f_start || link_taken ? 4'd0 : f_was_bits + (f_rise && f_was_bits != 15);
wire f_framed = (f_was_framed || f_start) && !f_stop && !link_jammed
    && (f_open || f_start || f_was_bits < 8);
wire [7:0] f_sent = link_taken ? was_link_data : f_byte;
wire f_writes = link_taken ? !was_link_read : f_writing;

always @(posedge clk) begin
    {f_was_open, f_was_framed} <= rst_n ? {f_open, f_framed} : 2'b00;
    {f_was_bits, f_byte, f_writing} <= {f_bits, f_sent, f_writes};
    if (f_bits == 9 && !scl_low) f_restart_asked <= link_restart;
end

always @* if (rst_n) begin
    if (f_moves) never_both_lines_at_once: assert(scl_low == was_scl_low);
    if (f_start)
        start_begins_a_transfer: assert(!f_was_open || f_was_bits == 10 && f_restart_asked);
    if (f_stop) stop_ends_a_transfer: assert(!f_open);
    if (f_open && link_taken) bytes_have_nine_clocks: assert(f_was_bits == 0 || f_was_bits == 9);
    // After a failure, SDA may instead be low in readiness for the STOP.
    if (f_framed && f_writes && !scl_low && f_bits >= 1 && f_bits <= 8)
        sends_the_byte_it_took: assert(sda_low == !f_sent[8 - f_bits] || sda_low && !f_open);

    `LEMMA(phase <= Phase_STARTED && symbol <= Symbol_CLEAR && (owed || !active));
    `LEMMA(scl_low == (phase == Phase_HOLD || phase == Phase_SETUP));
    `LEMMA(!f_open || active);
    if (phase == Phase_IDLE) `LEMMA(!sda_low && !f_open && !f_framed);
    if (phase == Phase_STARTED) `LEMMA(symbol == Symbol_START && sda_low && f_bits == 0);
    if (phase == Phase_STARTED || phase != Phase_IDLE && (symbol == Symbol_DATA || in_ack))
        `LEMMA(f_open == active);
    if (symbol == Symbol_DATA && phase != Phase_IDLE) begin
        `LEMMA(count < 8 && f_bits == count + !scl_low && reading == !f_writes);
        if (f_writes) `LEMMA((link_rdata ^ 8'(f_sent << count)) >> count == 0);
        if (f_writes && phase != Phase_HOLD) `LEMMA(sda_low == !link_rdata[7]);
    end
    if (symbol == Symbol_ACK) `LEMMA(f_bits == 8 + !scl_low);
    if (symbol == Symbol_STOP) `LEMMA(!f_open && (sda_low || phase <= Phase_HOLD));
    if (symbol == Symbol_START && phase != Phase_STARTED) begin
        `LEMMA(phase == Phase_HOLD || !sda_low);
        if (f_open || f_framed) `LEMMA(f_bits == 9 + !scl_low && f_restart_asked);
    end
    if (symbol == Symbol_CLEAR) `LEMMA(!f_open && !f_framed && !sda_low);
end
