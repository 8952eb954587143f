// A bit counter and a baud counter. Nothing shows when it writes the level that tx already has.
module Uart (input clk, rst, output done, input data_valid, output data_ready, input [7:0] data_data, output reg tx);
  reg [8:0] frame;
  reg [3:0] bits;
  reg [2:0] baud;
  assign done = 0;
  assign data_ready = bits == 0 && baud == 0;
  always @(posedge clk)
    if (rst) begin tx <= 1; bits <= 0; baud <= 0; end
    else if (baud != 0) baud <= baud - 1;
    else if (bits != 0) begin tx <= frame[0]; frame <= frame >> 1; bits <= bits - 1; baud <= 7; end
    else if (data_valid) begin tx <= 0; frame <= {1'b1, data_data}; bits <= 9; baud <= 7; end
endmodule
