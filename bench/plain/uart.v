// examples/uart.lotos, written directly: the frame shifts out, and is empty once the stop bit has gone.
module Uart (
  input  wire       clk,
  input  wire       rst,
  output wire       done,
  input  wire       data_valid,
  output wire       data_ready,
  input  wire [7:0] data_data,
  output reg        tx
);
  reg busy;
  reg [8:0] frame;
  reg [2:0] tick;

  assign done = 1'b0;
  assign data_ready = !busy && !rst;

  always @(posedge clk) begin
    tick <= busy ? tick + 3'd1 : 3'd0;
    if (!busy) begin
      frame <= {1'b1, data_data};
      if (data_valid) {busy, tx} <= 2'b10;
    end else if (&tick) begin
      frame <= frame >> 1;
      if (frame == 0) busy <= 1'b0;
      else tx <= frame[0];
    end
    if (rst) {busy, tx} <= 2'b01;
  end
endmodule
