// RTL with a gated clock, a second clock, a divided clock, a latch and an asynchronous reset.
// Synthesize it first; docs/netlists.md shows how.
module domains (
    input clk, input slow, input reset_n, input enable, input [3:0] data,
    output reg [3:0] total, output reg [3:0] seen, output reg [1:0] held, output reg tick);
  reg open, half;
  reg [3:0] taken;
  initial {total, seen, held, tick, open, half, taken} = 0;

  always @* if (!clk) open = enable;
  wire gated = clk & open;

  always @(negedge clk) taken <= data;
  always @(posedge gated or negedge reset_n)
    if (!reset_n) total <= 0;
    else total <= total + taken;

  always @(posedge slow) seen <= total;
  always @(posedge clk) half <= !half;
  always @(posedge half) tick <= tick ^ taken[0];
  always @* if (half) held = taken[3:2];
endmodule
