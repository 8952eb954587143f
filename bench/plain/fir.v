// examples/fir.lotos, written directly: a shift register, and one sum of shifts at the 13 bits that it needs.
module Fir (
  input  wire        clk,
  input  wire        rst,
  output wire        done,
  input  wire        sample_valid,
  output wire        sample_ready,
  input  wire [7:0]  sample_data,
  output wire        filtered_valid,
  input  wire        filtered_ready,
  output wire [15:0] filtered_data
);
  reg full;
  reg signed [7:0] x0, x1, x2, x3;

  wire signed [12:0] sum = (x0 <<< 1) + x0 - (x1 <<< 2) - x1 + (x2 <<< 3) - x2 + (x3 <<< 1);

  assign done = 1'b0;
  assign sample_ready = !full && !rst;
  assign filtered_valid = full && !rst;
  assign filtered_data = {{3{sum[12]}}, sum};

  always @(posedge clk)
    if (rst) {full, x0, x1, x2, x3} <= 0;
    else if (full) full <= !filtered_ready;
    else if (sample_valid) {full, x0, x1, x2, x3} <= {1'b1, sample_data, x0, x1, x2};
endmodule
