// The samples in an array, and the sum in another order.
module Fir (
  input clk, rst, output done,
  input sample_valid, output sample_ready, input signed [7:0] sample_data,
  output filtered_valid, input filtered_ready, output signed [15:0] filtered_data
);
  reg signed [7:0] x [0:3];
  reg full;
  integer i;
  assign done = 0;
  assign sample_ready = !full;
  assign filtered_valid = full;
  assign filtered_data = 2 * x[3] + 7 * x[2] - 5 * x[1] + 3 * x[0];
  always @(posedge clk)
    if (rst) begin full <= 0; for (i = 0; i < 4; i = i + 1) x[i] <= 0; end
    else if (full) full <= !filtered_ready;
    else if (sample_valid) begin
      full <= 1;
      x[0] <= sample_data;
      for (i = 1; i < 4; i = i + 1) x[i] <= x[i - 1];
    end
endmodule
