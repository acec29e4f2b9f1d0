// For the I2C master on its own.

`RESETS(clk, rst_n)

// The I2C slave for the cover goals. It may acknowledge, and may begin with SDA stuck.
(* anyconst *) reg f_answers, f_stuck;
reg f_has_started = 0;
wire f_freed = f_has_started || cleared && (count != 0 || symbol != Symbol_CLEAR);
wire f_pulling = f_answers && in_ack || f_stuck && !f_freed;
always @(posedge clk) if (rst_n && f_start) f_has_started <= 1;

always @* if (rst_n) begin
    `HINT(regs_i2c_low == 5 && regs_i2c_high == 5 && regs_i2c_stretch_clocks == 100);
    `HINT(scl_in == !scl_low && !link_cancel && link_valid && !link_read && link_restart);
    `HINT(link_data == 8'hA0 && sda_in == !(sda_low || f_pulling));
    starts: cover(f_start);
    restarts: cover(f_start && f_was_open);
    stops_after_a_nack: cover(f_stop && f_has_started && f_was_bits == 10);
    clears_the_bus: cover(f_stop && !f_has_started);
end
