// Each remainder by repeated subtraction.
module Gcd (
  input clk, rst, output done,
  input a_valid, output a_ready, input [15:0] a_data,
  input b_valid, output b_ready, input [15:0] b_data,
  output result_valid, input result_ready, output [15:0] result_data
);
  reg [1:0] state;
  reg [15:0] x, y;
  assign done = 0;
  assign a_ready = state == 0;
  assign b_ready = state == 1;
  assign result_valid = state == 3;
  assign result_data = x;
  always @(posedge clk)
    if (rst) state <= 0;
    else case (state)
      0: if (a_valid) begin x <= a_data; state <= 1; end
      1: if (b_valid) begin y <= b_data; state <= 2; end
      2: if (y == 0) state <= 3;
         else if (x >= y) x <= x - y;
         else begin x <= y; y <= x; end
      3: if (result_ready) state <= 0;
    endcase
endmodule
