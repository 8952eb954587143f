// Three words in a memory that is not reset, with two pointers.
module Chain (
  input clk, rst, output done,
  input put_valid, output put_ready, input [15:0] put_data,
  output get_valid, input get_ready, output [15:0] get_data
);
  reg [15:0] words [0:2];
  reg [1:0] head, tail, fill;
  wire puts = put_valid && put_ready, gets = get_valid && get_ready;
  assign done = 0;
  assign put_ready = fill != 3;
  assign get_valid = fill != 0;
  assign get_data = words[head];
  always @(posedge clk)
    if (rst) begin head <= 0; tail <= 0; fill <= 0; end
    else begin
      if (puts) begin words[tail] <= put_data; tail <= tail == 2 ? 0 : tail + 1; end
      if (gets) head <= head == 2 ? 0 : head + 1;
      fill <= fill + puts - gets;
    end
endmodule
