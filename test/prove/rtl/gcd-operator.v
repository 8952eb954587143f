// One remainder in each cycle. Only the state is reset, and the result is registered.
module Gcd (
  input clk, rst, output done,
  input a_valid, output a_ready, input [15:0] a_data,
  input b_valid, output b_ready, input [15:0] b_data,
  output reg result_valid, input result_ready, output reg [15:0] result_data
);
  localparam A = 0, B = 1, RUN = 2, SEND = 3;
  reg [1:0] state;
  reg [15:0] x, y;
  assign done = 0;
  assign a_ready = state == A;
  assign b_ready = state == B;
  always @(posedge clk)
    if (rst) begin state <= A; result_valid <= 0; end
    else case (state)
      A: if (a_valid) begin x <= a_data; state <= B; end
      B: if (b_valid) begin y <= b_data; state <= RUN; end
      RUN:
        if (y == 0) begin result_data <= x; result_valid <= 1; state <= SEND; end
        else begin x <= y; y <= x % y; end
      SEND: if (result_ready) begin result_valid <= 0; state <= A; end
    endcase
endmodule
