// A whole octet in each cycle.
module Crc (
  input clk, rst, output done,
  input octet_valid, output octet_ready, input [8:0] octet_data,
  output reg checksum_valid, input checksum_ready, output [15:0] checksum_data
);
  reg [15:0] crc, next;
  integer i;
  assign done = 0;
  assign octet_ready = !checksum_valid;
  assign checksum_data = crc;
  always @* begin
    next = crc ^ {octet_data[8:1], 8'h00};
    for (i = 0; i < 8; i = i + 1) next = {next[14:0], 1'b0} ^ (next[15] ? 16'h1021 : 16'h0000);
  end
  always @(posedge clk)
    if (rst) begin crc <= 16'hffff; checksum_valid <= 0; end
    else if (checksum_valid) begin
      if (checksum_ready) begin crc <= 16'hffff; checksum_valid <= 0; end
    end else if (octet_valid) begin crc <= next; checksum_valid <= octet_data[0]; end
endmodule
