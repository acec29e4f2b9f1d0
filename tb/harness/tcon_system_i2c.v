// An open-drain I2C part, with its pull-ups, that misbehaves on request.
//
// As a gamma buffer it only acknowledges; what the bytes mean is worked out from the trace. As an
// EEPROM it is a 24C256 that is read: two address bytes, then data from there on.
module tcon_system_i2c #(
    parameter [6:0] ADDRESS = 7'h74,
    parameter [6:0] ANY_OF = 7'h00,  // address bits that may have either value
    parameter EEPROM = 0
) (
    input wire clk,
    input wire powered,
    input wire set,  // control `address` takes `value`
    input wire load,  // the four bytes from `address` take `value`, highest first
    input wire [15:0] address,
    input wire [31:0] value,
    input wire scl_low,
    input wire sda_low,
    output wire scl,
    output wire sda,
    output wire fault,  // the part is misbehaving now
    output wire jam  // and not as the protocol allows
);
    reg [31:0] spared = 0;  // bytes before the fault
    reg [31:0] afflicted = 0;  // bytes that suffer it
    reg [31:0] stretch = 0;  // clocks for which SCL is held after each of them; 0 for a NACK
    reg [31:0] sda_stuck = 0;  // falls of SCL until SDA is let go
    reg [31:0] scl_stuck = 0;  // clocks until SCL is let go
    reg absent = 0;

    reg pulling = 0, refusing = 0, stretch_due = 0, stretching = 0;
    reg scl_before = 1, sda_before = 1;
    reg listening = 0, reading = 0;
    reg [3:0] bits = 0;
    reg [1:0] bytes = 0;
    reg [7:0] heard = 0;
    reg [14:0] pointer = 0;
    reg [31:0] words [0:EEPROM ? 8191 : 0];
    reg [15:0] loaded = 0;  // bytes; the rest are blank

    wire [31:0] word = words[EEPROM ? pointer[14:2] : 0];
    wire [7:0] stored = pointer < loaded ? word[8*(3-pointer[1:0]) +: 8] : 8'hFF;
    wire addressed = (heard[7:1] | ANY_OF) == (ADDRESS | ANY_OF) && (EEPROM || !heard[0]);
    wire strikes = spared == 0 && afflicted != 0;

    assign scl = !(powered && scl_low === 1'b1) && scl_stuck == 0;
    assign sda = !(powered && sda_low === 1'b1) && !pulling && sda_stuck == 0;
    assign fault = refusing || scl_stuck != 0 || sda_stuck != 0;
    assign jam = (scl_stuck != 0 && !stretching) || sda_stuck != 0;

    // Most clocks change nothing here, and Icarus pays for every signal that a process reads.
    wire stirs = scl != scl_before || sda != sda_before || refusing || scl_stuck != 0 || load || set;

    always @(posedge clk) if (stirs) begin
        scl_before <= scl;
        sda_before <= sda;
        refusing <= 0;
        if (scl_stuck != 0) scl_stuck <= scl_stuck - 1;

        if (scl && scl_before && sda != sda_before) begin  // START or STOP
            listening <= !sda;
            {reading, bits, bytes, pulling, stretch_due} <= 0;
        end else if (scl && !scl_before && listening) begin
            bits <= bits + 4'd1;
            if (bits < 8) heard <= {heard[6:0], sda};
            else if (reading && sda) listening <= 0;
        end else if (!scl && scl_before) begin
            if (sda_stuck != 0) sda_stuck <= sda_stuck - 1;
            pulling <= 0;
            if (listening && bits == 8) begin
                if (spared != 0) spared <= spared - 1;
                else if (strikes) afflicted <= afflicted - 1;
                stretch_due <= strikes && stretch != 0;
                if (reading) begin
                    pointer <= pointer + 15'd1;
                end else if (strikes && stretch == 0) begin
                    refusing <= 1;
                    listening <= 0;
                end else if (bytes == 0 && (absent || !addressed)) begin
                    listening <= 0;
                end else begin
                    pulling <= 1;
                    if (bytes != 3) bytes <= bytes + 2'd1;
                    if (bytes == 0) reading <= heard[0];
                    if (bytes == 1) pointer[14:8] <= heard[6:0];
                    if (bytes == 2) pointer[7:0] <= heard;
                end
            end else if (listening) begin
                if (bits == 9) bits <= 0;
                if (bits == 9 && stretch_due) {stretching, scl_stuck} <= {1'b1, stretch};
                if (reading) pulling <= !stored[bits == 9 ? 7 : 7-bits];
            end
        end

        if (load) words[EEPROM ? address[14:2] : 0] <= value;
        if (set)
            case (address[3:0])
                0: spared <= value;
                1: afflicted <= value;
                2: stretch <= value;
                3: sda_stuck <= value;
                4: {stretching, scl_stuck} <= {1'b0, value};
                5: loaded <= value[15:0];
                default: absent <= value[0];
            endcase
    end
endmodule
