// examples/gcd.lotos, written directly: Euclid's algorithm around a restoring divider that works in place.
module Gcd (
  input  wire        clk,
  input  wire        rst,
  output wire        done,
  input  wire        a_valid,
  output wire        a_ready,
  input  wire [15:0] a_data,
  input  wire        b_valid,
  output wire        b_ready,
  input  wire [15:0] b_data,
  output wire        result_valid,
  input  wire        result_ready,
  output wire [15:0] result_data
);
  localparam [1:0] READ_A = 2'd0, READ_B = 2'd1, TEST = 2'd2, DIVIDE = 2'd3;

  reg [1:0] state;
  reg [15:0] x, y, remainder;
  reg [3:0] count;

  wire [16:0] shifted = {remainder, x[15]};
  wire [16:0] trial = shifted - {1'b0, y};
  wire [15:0] reduced = trial[16] ? shifted[15:0] : trial[15:0];

  assign done = 1'b0;
  assign a_ready = state == READ_A && !rst;
  assign b_ready = state == READ_B && !rst;
  assign result_valid = state == TEST && y == 0 && !rst;
  assign result_data = x;

  always @(posedge clk) begin
    case (state)
      READ_A: begin
        x <= a_data;
        if (a_valid) state <= READ_B;
      end
      READ_B: begin
        y <= b_data;
        if (b_valid) state <= TEST;
      end
      TEST:
        if (y != 0) state <= DIVIDE;
        else if (result_ready) state <= READ_A;
      DIVIDE:
        if (&count) begin
          x <= y;
          y <= reduced;
          state <= TEST;
        end else x <= x << 1;
    endcase
    remainder <= state == DIVIDE ? reduced : 16'd0;
    count <= state == DIVIDE ? count + 4'd1 : 4'd0;
    if (rst) state <= READ_A;
  end
endmodule
