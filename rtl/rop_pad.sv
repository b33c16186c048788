// Lengthens a stage to its configured latency. Latency: Depth, from 0.
module rop_pad #(
    parameter int Width = 1,
    parameter int Depth = 0
) (
    input  logic             clk_i,
    input  logic [Width-1:0] data_i,
    output logic [Width-1:0] data_o
);

  if (Depth == 0) begin : g_wire
    logic unused_clk;
    assign unused_clk = clk_i;
    assign data_o = data_i;
  end else begin : g_registers
    rop_delay #(.Width(Width), .Depth(Depth)) u_delay (
        .clk_i, .enable_i({Depth{1'b1}}), .data_i, .data_o
    );
  end

endmodule
