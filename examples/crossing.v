// A word crosses from one clock domain to another by a four-phase handshake, with a synchroniser each way.
// Each domain moves only in the cycles in which its tick is high, so a proof covers every ratio of the two clocks.
// With HASTY=1 the sender does not wait for the acknowledgement to fall, and can lose a word.
// Try: weft check examples/crossing.v --formula examples/crossing.ctrl --param HASTY=1
module crossing #(
    parameter WIDTH = 2,
    parameter HASTY = 0
) (
    input  wire             clk,
    input  wire             rst,
    input  wire             tick_a,
    input  wire             tick_b,
    // Domain A
    input  wire             send,
    input  wire [WIDTH-1:0] word,
    output wire             busy,
    // Domain B
    output reg              arrived,
    output reg  [WIDTH-1:0] copy
);
  localparam [1:0] IDLE = 2'd0, REQUEST = 2'd1, RELEASE = 2'd2;
  reg [1:0] state;
  reg [WIDTH-1:0] held;
  reg ack;
  wire req = state == REQUEST;
  wire req_b, ack_a;

  synchroniser forth (.clk(clk), .rst(rst), .tick(tick_b), .d(req), .q(req_b));
  synchroniser back (.clk(clk), .rst(rst), .tick(tick_a), .d(ack), .q(ack_a));

  assign busy = state != IDLE;
  wire accept = tick_a && send && !busy;
  wire capture = tick_b && req_b && !ack;

  always @(posedge clk)
    if (rst) begin
      state <= IDLE;
      held  <= 0;
    end else if (accept) begin
      state <= REQUEST;
      held  <= word;
    end else if (tick_a) begin
      if (state == REQUEST && ack_a) state <= HASTY ? IDLE : RELEASE;
      if (state == RELEASE && !ack_a) state <= IDLE;
    end

  always @(posedge clk)
    if (rst) begin
      ack     <= 1'b0;
      arrived <= 1'b0;
      copy    <= 0;
    end else if (tick_b) begin
      ack     <= req_b;
      arrived <= capture;
      if (capture) copy <= held;
    end
endmodule

module synchroniser (
    input  wire clk,
    input  wire rst,
    input  wire tick,
    input  wire d,
    output reg  q
);
  reg first;
  always @(posedge clk)
    if (rst) {q, first} <= 2'b00;
    else if (tick) {q, first} <= {first, d};
endmodule
