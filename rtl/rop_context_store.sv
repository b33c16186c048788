// One stage's state in every context: a part for each target, and a part that they share.
// Read latency: 0.
module rop_context_store #(
    parameter int Contexts = 8,
    parameter int Targets = 4,
    parameter int SharedBits = 1,
    parameter int TargetBits = 1
) (
    input  logic                          clk_i,
    input  logic                          begin_i,     // Takes the next two.
    input  logic [SharedBits-1:0]         shared_i,
    input  logic [Targets*TargetBits-1:0] targets_i,
    input  logic                          allocate_i,  // Moves them into context next_i.
    input  logic [$clog2(Contexts)-1:0]   next_i,
    input  logic [$clog2(Contexts)-1:0]   context_i,
    input  logic [1:0]                    target_i,
    output logic [SharedBits-1:0]         shared_o,
    output logic [TargetBits-1:0]         target_o
);

  logic [SharedBits-1:0] shared_q;

  always_ff @(posedge clk_i) if (begin_i) shared_q <= shared_i;

  rop_regfile #(.Width(SharedBits), .Depth(Contexts)) u_shared (
      .clk_i, .write_i(allocate_i), .write_index_i(next_i), .data_i(shared_q),
      .read_index_i(context_i), .data_o(shared_o)
  );

  genvar i;

  for (i = 0; i < Targets; i++) begin : g_target
    logic [TargetBits-1:0] target_q, stored, chosen;

    always_ff @(posedge clk_i) if (begin_i) target_q <= targets_i[TargetBits*i+:TargetBits];

    rop_regfile #(.Width(TargetBits), .Depth(Contexts)) u_target (
        .clk_i, .write_i(allocate_i), .write_index_i(next_i), .data_i(target_q),
        .read_index_i(context_i), .data_o(stored)
    );

    if (i == 0) begin : g_first
      assign chosen = stored;
    end else begin : g_further
      assign chosen = target_i == 2'(i) ? stored : g_target[i-1].chosen;
    end
  end

  assign target_o = g_target[Targets-1].chosen;

  logic unused;
  assign unused = ^target_i;

endmodule
