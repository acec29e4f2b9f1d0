// For the I2C master on its own.

`RESETS(clk, rst_n)

reg f_has_started = 0;
always @(posedge clk) if (rst_n && f_start) f_has_started <= 1;

always @* if (rst_n) begin
    `HINT(regs_i2c_low == 5 && regs_i2c_high == 5 && regs_i2c_stretch_clocks == 100);
    `HINT(scl_in == !scl_low && !link_cancel && link_valid);
    starts: cover(f_start);
    restarts: cover(f_start && f_was_open);
    stops_after_a_nack: cover(f_stop && f_was_bits == 10);
    clears_the_bus: cover(f_stop && !f_has_started);
end
