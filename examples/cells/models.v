// A few cells as a process kit would model them. Define USE_POWER_PINS for the powered view.
`timescale 1ns / 1ps

primitive store (Q, D, CK, CLEAR, NOTIFIER);
  output Q;
  reg Q;
  input D, CK, CLEAR, NOTIFIER;
  table
  // D  CK   CLEAR N : Q : next
     ?  ?    1     ? : ? : 0;
     0  r    0     ? : ? : 0;
     1  r    0     ? : ? : 1;
     ?  (?0) 0     ? : ? : -;
     *  b    0     ? : ? : -;
     ?  b    (?0)  ? : ? : -;
     ?  b    (?x)  ? : 0 : 0;
     ?  ?    ?     * : ? : x;
  endtable
endprimitive

primitive power_good (OUT, IN, VPWR, VGND);
  output OUT;
  input IN, VPWR, VGND;
  table
    0 1 0 : 0;
    1 1 0 : 1;
  endtable
endprimitive

`celldefine
module DFFR (Q, CK, D, RN);
  output Q;
  input CK, D, RN;
  reg notifier;
  not (clear, late_RN);
  store (Q, late_D, late_CK, clear, notifier);
  buf (running, RN);
  specify
    specparam to_q = 0.10:0.12:0.15;
    (posedge CK => (Q +: D)) = (to_q, to_q);
    (negedge RN => (Q : 1'b0)) = 0.08;
    $setuphold (posedge CK, D, 0, 0, notifier, , , late_CK, late_D);
    $recrem (posedge RN, posedge CK, 0, 0, notifier, , , late_RN, late_CK);
    $width (posedge CK &&& (running === 1'b1), 0.1, 0, notifier);
  endspecify
endmodule

`ifdef USE_POWER_PINS
module INV (output Y, input A, VPWR, VGND);
  not (inverse, A);
  power_good (Y, inverse, VPWR, VGND);
endmodule
`else
module INV (output Y, input A);
  not (Y, A);
endmodule
`endif

module MUX2 (output Y, input A, B, S);
  assign Y = A & ~S | B & S;
endmodule

module TIEHI (output Y);
  pullup (Y);
endmodule

module KEEPER (inout Z);
  not (inverse, Z);
  not (weak0, weak1) (Z, inverse);
endmodule

module FILL (input VPWR, VGND);
endmodule
`endcelldefine

// This one is behavioural, so a netlist that uses it is refused.
module OSCILLATOR (output reg CK, input ENABLE);
  always #5 CK = ENABLE && CK !== 1'b1;
endmodule
