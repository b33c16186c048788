// Delays the cause of a bubble as the bubble itself is delayed. Latency: Depth.
module rop_cause_chain #(
    parameter int Depth = 1
) (
    input  logic            clk_i,
    input  logic            rst_ni,
    input  rop_pkg::cause_e cause_i,
    output rop_pkg::cause_e cause_o
);

  genvar stage;

  for (stage = 0; stage < Depth; stage++) begin : g_stage
    rop_pkg::cause_e cause_d, cause_q;
    if (stage == 0) begin : g_first
      assign cause_d = cause_i;
    end else begin : g_later
      assign cause_d = g_stage[stage-1].cause_q;
    end
    always_ff @(posedge clk_i) begin
      if (!rst_ni) cause_q <= rop_pkg::CauseStarved;
      else cause_q <= cause_d;
    end
  end

  assign cause_o = g_stage[Depth-1].cause_q;

endmodule
