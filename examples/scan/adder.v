// It adds each bit of a to a sum, and shows the carry. Its three flip-flops make one scan chain.
module adder (input clk, se, si, a, output so);
  bits core (.clk(clk), .se(se), .si(si), .a(a), .so(so));
endmodule

module bits (input clk, se, si, a, output so);
  wire held, total, s, c;
  SDFF last (.CK(clk), .SE(se), .SI(si), .D(a), .Q(held));
  SDFF sum (.CK(clk), .SE(se), .SI(held), .D(s), .Q(total));
  SDFF carry (.CK(clk), .SE(se), .SI(total), .D(c), .Q(so));
  HA half (.A(held), .B(total), .S(s), .CO(c));
endmodule
