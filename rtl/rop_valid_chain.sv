// valid_o[i] says that the data in front of stage i is valid; valid_o[Depth], that the result is.
module rop_valid_chain #(
    parameter int Depth = 1
) (
    input  logic           clk_i,
    input  logic           rst_ni,
    input  logic           valid_i,
    output logic [Depth:0] valid_o
);

  logic [Depth-1:0] valid_q;

  always_ff @(posedge clk_i) valid_q <= rst_ni ? Depth'({valid_q, valid_i}) : '0;

  assign valid_o = {valid_q, valid_i};

endmodule
