// Counts with examples/cells/divider.v. Run with +half=0.12 for a clock that is too fast for its SDF.
`timescale 1ns / 1ps
module tb;
  reg clk = 0, reset_n = 0, enable = 0;
  wire [1:0] count;
  real half = 5;

  divider dut (.clk(clk), .reset_n(reset_n), .enable(enable), .count(count));

  always @(count) $display("%0.3f ns: count is %0d", $realtime, count);

  initial begin
    if ($value$plusargs("half=%f", half)) $display("the period is %0.2f ns", 2 * half);
    #2 reset_n = 1;
    enable = 1;
    repeat (8) #(half) clk = !clk;
    #5 $finish;
  end
endmodule
