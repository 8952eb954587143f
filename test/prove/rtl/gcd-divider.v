// A one-hot controller with a divider of its own. It copies an input first, and raises ready a cycle later.
module Gcd (
  input clk, rst, output done,
  input a_valid, output reg a_ready, input [15:0] a_data,
  input b_valid, output b_ready, input [15:0] b_data,
  output result_valid, input result_ready, output [15:0] result_data
);
  reg get_a, get_b, test, divide, swap, send;
  reg [15:0] x, y, q;
  reg [16:0] r;
  reg [4:0] left;
  wire [16:0] shifted = {r[15:0], q[15]};
  assign done = 0;
  assign b_ready = get_b;
  assign result_valid = send;
  assign result_data = x;
  always @(posedge clk) begin
    if (get_a && a_valid && !a_ready) begin x <= a_data; a_ready <= 1; end
    if (a_ready) begin a_ready <= 0; get_a <= 0; get_b <= 1; end
    if (get_b && b_valid) begin y <= b_data; get_b <= 0; test <= 1; end
    if (test) begin
      test <= 0;
      if (y == 0) send <= 1;
      else begin divide <= 1; q <= x; r <= 0; left <= 16; end
    end
    if (divide) begin
      if (shifted >= y) begin r <= shifted - y; q <= {q[14:0], 1'b1}; end
      else begin r <= shifted; q <= {q[14:0], 1'b0}; end
      left <= left - 1;
      if (left == 1) begin divide <= 0; swap <= 1; end
    end
    if (swap) begin x <= y; y <= r[15:0]; swap <= 0; test <= 1; end
    if (send && result_ready) begin send <= 0; get_a <= 1; end
    if (rst) {get_a, get_b, test, divide, swap, send, a_ready} <= 7'b1000000;
  end
endmodule
