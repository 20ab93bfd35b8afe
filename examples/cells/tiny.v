// The cells of divider.v as plain Verilog, for a simulator that cannot read tiny.lib.
`timescale 1ns / 1ps

`celldefine
module CLKGATE (output GCK, input CK, E);
  reg open;
  always @* if (!CK) open = E;
  and (GCK, CK, open);
endmodule

module DFFR (output reg Q, output QN, input CK, RN, D);
  always @(posedge CK or negedge RN) if (!RN) Q <= 0; else Q <= D;
  not (QN, Q);
endmodule

module XOR2 (output Y, input A, B);
  xor (Y, A, B);
endmodule

module FILL;
endmodule
`endcelldefine
