// Scrambles a stream of bits with a shift register, in the cells of tiny.lib.
module scrambler (input clk, input reset_n, input plain, output scrambled);
  wire [2:0] stage;
  wire feedback, mixed;
  XOR2 taps (.A(stage[2]), .B(scrambled), .Y(feedback));
  XOR2 mix (.A(plain), .B(feedback), .Y(mixed));
  DFFR first (.CK(clk), .RN(reset_n), .D(mixed), .Q(stage[0]));
  DFFR second (.CK(clk), .RN(reset_n), .D(stage[0]), .Q(stage[1]));
  DFFR third (.CK(clk), .RN(reset_n), .D(stage[1]), .Q(stage[2]));
  DFFR last (.CK(clk), .RN(reset_n), .D(stage[2]), .Q(scrambled));
endmodule
