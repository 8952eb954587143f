// A queue of three words. Ports named g_valid, g_ready and g_data are seen as events on a gate g.
// Try: weft check examples/queue.v --formula examples/queue.mcl
// Then: weft compare examples/queue.v examples/queue.lotos --relation trace --range put=0..3
module queue (
    input  wire       clk,
    input  wire       rst,
    input  wire       put_valid,
    output wire       put_ready,
    input  wire [1:0] put_data,
    output wire       get_valid,
    input  wire       get_ready,
    output wire [1:0] get_data
);
  reg [1:0] words[0:2];
  reg [1:0] head, tail, fill;

  wire put = put_valid && put_ready;
  wire get = get_valid && get_ready;
  assign put_ready = fill != 2'd3;
  assign get_valid = fill != 2'd0;
  assign get_data  = words[head];

  always @(posedge clk) begin
    if (put) words[tail] <= put_data;
    if (rst) begin
      head <= 2'd0;
      tail <= 2'd0;
      fill <= 2'd0;
    end else begin
      if (put) tail <= tail == 2'd2 ? 2'd0 : tail + 2'd1;
      if (get) head <= head == 2'd2 ? 2'd0 : head + 2'd1;
      fill <= fill + {1'b0, put} - {1'b0, get};
    end
  end
endmodule
