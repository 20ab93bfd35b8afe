module chip (input clk, d, r, s, output q);
  DFFSR f (.CK(clk), .D(d), .R(r), .S(s), .Q(q));
endmodule
