// The master sends the bytes that it takes, so it is enough to count those: the address, the
// pointer, then each word's high and low byte. The table and the job may hold anything.

`RESETS(clk, rst_n)
`PAST(clk, i2c_data)
`PAST(clk, on_spi)

localparam F_ADDRESS = 0, F_POINTER = 1, F_HIGH = 2, F_LOW = 3;
reg [1:0] f_next;
reg f_busy;
(* hierconn *) wire \u_i2c_master.f_start ;
(* hierconn *) wire \u_i2c_master.f_starting ;
(* hierconn *) wire \u_i2c_master.f_open ;
(* hierconn *) wire \u_i2c_master.owed ;
(* hierconn *) wire \u_i2c_master.in_ack ;
wire f_start = \u_i2c_master.f_start , f_starting = \u_i2c_master.f_starting ;
wire f_open = \u_i2c_master.f_open , f_owed = \u_i2c_master.owed ;
wire f_in_ack = \u_i2c_master.in_ack ;
`ifdef HAS_spi_sclk
(* hierconn *) wire \u_spi_master.running ;
`endif

always @(posedge clk) begin
    if (f_start) f_next <= F_ADDRESS;
    else if (i2c_taken) f_next <= f_next == F_LOW ? F_HIGH : f_next + 1;
    f_busy <= rst_n && (job_start || f_busy && !job_done);
end

always @* if (f_busy) assume(!job_start && on_spi == was_on_spi);

always @* if (rst_n) begin
    if (i2c_taken && f_next == F_HIGH) bit_14_is_clear: assert(!was_i2c_data[6]);

    `LEMMA(f_busy == (state != State_IDLE) && state <= State_FINISH);
    if (f_owed || i2c_done) `LEMMA(!on_spi && state > State_FETCH);
    if (f_owed && (!f_open || f_starting))
        `LEMMA(state == State_ADDRESS);
    else if (f_owed)
        `LEMMA(state == State_ADDRESS + f_next || state == State_FINISH);
    if (f_open && f_starting)
        `LEMMA(gamma_sda_low && !gamma_scl_low && (f_start || f_next == F_ADDRESS));
`ifdef HAS_spi_sclk
    if (\u_spi_master.running || spi_taken || spi_done) `LEMMA(on_spi && state >= State_WORD_END);
    if (spi_done) `LEMMA(!\u_spi_master.running && !spi_taken && state == State_FINISH);
    if (on_spi) `LEMMA(state <= State_FETCH || state >= State_WORD_END);
`endif

    `HINT(regs_i2c_low == 5 && regs_i2c_high == 5 && regs_i2c_stretch_clocks == 100);
    `HINT(gamma_scl_in == !gamma_scl_low && !job_cancel && !on_spi && job_start == !f_busy);
    `HINT(gamma_sda_in == !(gamma_sda_low || f_in_ack) && job_update && !job_address);
    `HINT(table_data == 0 && job_mirror == 0);
    sends_an_update_bit: cover(i2c_taken && f_next == F_HIGH && was_i2c_data[7]);
end
