// The transposed form, which holds partial sums instead of samples, and takes a sample while it hands over a result.
module Fir (
  input clk, rst, output done,
  input sample_valid, output sample_ready, input signed [7:0] sample_data,
  output reg filtered_valid, input filtered_ready, output reg signed [15:0] filtered_data
);
  reg signed [15:0] s1, s2, s3;
  assign done = 0;
  assign sample_ready = !filtered_valid || filtered_ready;
  always @(posedge clk)
    if (rst) begin filtered_valid <= 0; s1 <= 0; s2 <= 0; s3 <= 0; end
    else if (sample_ready) begin
      filtered_valid <= sample_valid;
      if (sample_valid) begin
        filtered_data <= 3 * sample_data + s1;
        s1 <= s2 - 5 * sample_data;
        s2 <= s3 + 7 * sample_data;
        s3 <= sample_data <<< 1;
      end
    end
endmodule
