// Zero-delay models of cells.lib. Storage waits (#0) for the gates to settle, so nothing races.
module BUF (input A, output Y); assign Y = A; endmodule
module INV (input A, output Y); assign Y = ~A; endmodule
module AND (input A, B, output Y); assign Y = A & B; endmodule
module OR (input A, B, output Y); assign Y = A | B; endmodule
module NAND (input A, B, output Y); assign Y = ~(A & B); endmodule
module XOR (input A, B, output Y); assign Y = A ^ B; endmodule
module MUX (input A, B, C, output Y); assign Y = A ? B : C; endmodule
module SIX (input A, B, C, D, E, F, output Y); assign Y = ^{A & B, C | D, E, F}; endmodule
module SEVEN (input A, B, C, D, E, F, G, output Y); assign Y = ^{A & B, C | D, E, F, G}; endmodule
module SIXTEEN (input A, B, C, D, E, F, G, H, I, J, K, L, M, N, O, P, output Y);
  assign Y = ^{A & B, C | D, E, F, G, H, I, J, K, L, M, N, O, P};
endmodule

module RISE (input A, B, C, D, output reg Y = 0, output reg Z = 1);
  reg was = 1'bx;
  always begin
    #0 if (!C || !D) {Y, Z} <= {C, D};
    else if (was === 0 && A) {Y, Z} <= {B, ~B};
    was = A;
    @(A or C or D);
  end
endmodule

module FALL (input A, B, C, output Y);
  RISE inner (.A(~A), .B(B), .C(C), .D(1'b1), .Y(Y));
endmodule

module LATCH (input A, B, C, output reg Y = 0);
  always begin
    #0 if (!C) Y <= 0;
    else if (A) Y <= B;
    @(A or B or C);
  end
endmodule

module GATE (input A, B, output Y);
  LATCH inner (.A(~A), .B(B), .C(1'b1), .Y(open));
  assign Y = A & open;
endmodule
