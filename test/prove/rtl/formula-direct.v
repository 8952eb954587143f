// Each input has a counter of its own, and the whole formula is one expression.
module Formula (
  input clk, rst, output reg done,
  input a_valid, output a_ready, input [31:0] a_data,
  input b_valid, output b_ready, input [31:0] b_data,
  output c_valid, input c_ready, output [31:0] c_data,
  output d_valid, input d_ready, output [31:0] d_data
);
  reg signed [31:0] x, y, z, w;
  reg [1:0] na, nb;
  wire signed [31:0] sum = x + y + z + w, squares = x * x - z * z + y * y - w * w;
  wire full = na == 2 && nb == 2 && !done;
  assign a_ready = na < 2;
  assign b_ready = nb < 2;
  assign c_valid = full && sum == 0;
  assign c_data = 0;
  assign d_valid = full && sum != 0;
  assign d_data = squares / sum;
  always @(posedge clk)
    if (rst) begin na <= 0; nb <= 0; done <= 0; end
    else begin
      if (a_valid && a_ready) begin x <= y; y <= a_data; na <= na + 1; end
      if (b_valid && b_ready) begin z <= w; w <= b_data; nb <= nb + 1; end
      if (c_valid && c_ready) done <= 1;
      if (d_valid && d_ready) begin na <= 0; nb <= 0; end
    end
endmodule
