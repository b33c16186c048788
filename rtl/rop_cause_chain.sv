// Delays the cause of a bubble as the bubble itself is delayed. Latency: Depth.
module rop_cause_chain #(
    parameter int Depth = 1
) (
    input  logic       clk_i,
    input  logic       rst_ni,
    input  logic [2:0] cause_i,
    output logic [2:0] cause_o
);

  logic [3*Depth-1:0] causes_q;

  always_ff @(posedge clk_i) begin
    causes_q <= rst_ni ? (3 * Depth)'({causes_q, cause_i}) : {Depth{rop_pkg::CauseStarved}};
  end

  assign cause_o = causes_q[3*Depth-1-:3];

endmodule
