// What examples/cells/divider.v does, as register-transfer logic.
module divider (input clk, input reset_n, input enable, output reg [1:0] count);
  always @(posedge clk or negedge reset_n)
    if (!reset_n) count <= 0;
    else if (enable) count <= count + 1;
endmodule
