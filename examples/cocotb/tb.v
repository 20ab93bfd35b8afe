// The wires that test_divider.py drives and reads.
`timescale 1ns / 1ps
module tb;
  reg clk, reset_n, enable;
  wire [1:0] count;

  divider dut (.clk(clk), .reset_n(reset_n), .enable(enable), .count(count));
endmodule
