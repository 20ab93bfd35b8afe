// A clock tree, a clock gate, a latch, a reset, a falling edge and a divided clock.
module chip (input clk, rn, en, d, output a, b, c, half, slow, held);
  INV t0 (.A(clk), .Y(clk_n));
  INV t1 (.A(clk_n), .Y(leaf));
  CLKGATE gate (.CK(clk), .E(en), .GCK(gated));
  XOR2 x0 (.A(d), .B(a), .Y(next_a));
  DFFR fa (.CK(leaf), .D(next_a), .RN(rn), .Q(a));
  XOR2 x1 (.A(d), .B(b), .Y(next_b));
  DFFR fb (.CK(gated), .D(next_b), .RN(rn), .Q(b));
  NAND2 n0 (.A(a), .B(b), .Y(next_c));
  DFFR fc (.CK(clk_n), .D(next_c), .RN(rn), .Q(c));
  DFFR divider (.CK(leaf), .D(half_n), .RN(rn), .Q(half), .QN(half_n));
  DFFR fs (.CK(half), .D(c), .RN(rn), .Q(slow));
  LATCH l (.G(leaf), .D(c), .Q(held));
endmodule
