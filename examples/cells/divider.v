// A two-bit counter behind a clock gate, in the cells of tiny.lib.
module divider (input clk, input reset_n, input enable, output [1:0] count);
  wire gated, low_n, sum;
  CLKGATE gate (.CK(clk), .E(enable), .GCK(gated));
  DFFR low (.CK(gated), .RN(reset_n), .D(low_n), .Q(count[0]), .QN(low_n));
  XOR2 add (.A(count[0]), .B(count[1]), .Y(sum));
  DFFR high (.CK(gated), .RN(reset_n), .D(sum), .Q(count[1]));
  FILL filler ();
endmodule
