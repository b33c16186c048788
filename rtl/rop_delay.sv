// Carries data beside a pipeline. Stage i loads when enable_i[i] is high. Latency: Depth, from 1.
module rop_delay #(
    parameter int Width = 1,
    parameter int Depth = 1
) (
    input  logic             clk_i,
    input  logic [Depth-1:0] enable_i,
    input  logic [Width-1:0] data_i,
    output logic [Width-1:0] data_o
);

  genvar i;

  for (i = 0; i < Depth; i++) begin : g_stage
    logic [Width-1:0] data_q;
    if (i == 0) begin : g_first
      always_ff @(posedge clk_i) if (enable_i[i]) data_q <= data_i;
    end else begin : g_later
      always_ff @(posedge clk_i) if (enable_i[i]) data_q <= g_stage[i-1].data_q;
    end
  end

  assign data_o = g_stage[Depth-1].data_q;

endmodule
