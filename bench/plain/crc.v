// examples/crc.lotos, written directly: one bit in each cycle.
module Crc (
  input  wire        clk,
  input  wire        rst,
  output wire        done,
  input  wire        octet_valid,
  output wire        octet_ready,
  input  wire [8:0]  octet_data,
  output wire        checksum_valid,
  input  wire        checksum_ready,
  output wire [15:0] checksum_data
);
  reg shifting, last;
  reg [2:0] count;
  reg [15:0] crc;

  assign done = 1'b0;
  assign octet_ready = !shifting && !last && !rst;
  assign checksum_valid = !shifting && last && !rst;
  assign checksum_data = crc;

  always @(posedge clk)
    if (rst || checksum_valid && checksum_ready) begin
      {shifting, last, count} <= 0;
      crc <= 16'hffff;
    end else if (shifting) begin
      crc <= (crc << 1) ^ (crc[15] ? 16'h1021 : 16'h0000);
      count <= count + 3'd1;
      shifting <= ~&count;
    end else if (!last && octet_valid) begin
      crc[15:8] <= crc[15:8] ^ octet_data[8:1];
      last <= octet_data[0];
      shifting <= 1'b1;
    end
endmodule
