// Frames may start at any clock, and the duty and the registers may change at any clock.

`RESETS(clk, rst_n)

always @* begin
    assume(regs_pwm_period >= 256);
    if (rst_n) `LEMMA(period >= 256);
    if (rst_n && takes_rest) `LEMMA(was_left >= 256);
end
