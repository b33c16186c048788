// All that lies between the APB port and the stages: the registers, their decode and the contexts.
module rop_control #(
    parameter int Contexts = 8,
    parameter int MaxTargets = 4,
    localparam int ContextBits = $clog2(Contexts)
) (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                psel_i,
    input  logic                                penable_i,
    input  logic                                pwrite_i,
    input  logic [11:0]                         paddr_i,
    input  logic [31:0]                         pwdata_i,
    output logic [31:0]                         prdata_o,
    output logic                                pslverr_o,
    // Status.
    input  rop_pkg::caps_t                      caps_i,
    input  rop_pkg::back_end_caps_t             back_end_caps_i,
    input  logic [32*rop_pkg::CounterSlots-1:0] counters_i,
    input  logic                                busy_i,
    input  logic                                bus_error_i,
    output logic                                violation_o,  // For one cycle.
    output logic [15:0]                         miss_latency_o,
    output logic                                flush_o,
    input  logic                                flushed_i,
    // As rop_contexts has them.
    output logic                                open_o,
    output logic                                exhausted_o,
    input  logic                                accept_i,
    output logic [ContextBits-1:0]              newest_o,
    input  logic                                retire_i,
    input  logic [ContextBits-1:0]              retire_context_i,
    // For the alpha stage.
    output rop_pkg::alpha_stage_state_t         alpha_o,
    // For the depth stage.
    input  logic [ContextBits-1:0]              depth_context_i,
    input  logic [1:0]                          depth_target_i,
    output rop_pkg::depth_stage_state_t         depth_o,
    output rop_pkg::target_use_t                depth_target_o,
    // For the blend stage.
    input  logic [ContextBits-1:0]              blend_context_i,
    input  logic [1:0]                          blend_target_i,
    output rop_pkg::blend_stage_state_t         blend_o,
    output rop_pkg::blend_state_t               blend_target_o
);

  localparam int BlendBits = rop_pkg::BlendBits;
  localparam int UseBits = rop_pkg::UseBits;

  rop_pkg::clear_t clear;
  rop_pkg::mode_t mode;
  rop_pkg::color_regs_t color_regs;
  rop_pkg::depth_regs_t depth_regs;
  rop_pkg::sample_regs_t sample_regs;
  rop_pkg::bounds_regs_t bounds_regs;
  rop_pkg::target_regs_t target1_regs, target2_regs, target3_regs;
  rop_pkg::violations_t violations;
  rop_pkg::back_end_violations_t back_end_violations;

  localparam int ViolationBits = $bits(violations) + $bits(back_end_violations);

  logic [ViolationBits-1:0] violations_q;
  logic [31:0] state_data;
  logic setup, write, is_state, began;

  rop_regs #(.ViolationBits(ViolationBits)) u_regs (
      .clk_i, .rst_ni, .psel_i, .penable_i, .pwrite_i, .paddr_i, .prdata_o, .pslverr_o,
      .pwdata_i(pwdata_i[ViolationBits-1:0]),
      .setup_o(setup), .write_o(write), .state_data_i(state_data), .is_state_i(is_state),
      .begin_o(began), .flush_o, .flushed_i, .busy_i, .bus_error_i, .violations_i(violations_q),
      .caps_i, .back_end_caps_i, .counters_i
  );

  logic state_clk;
  rop_clock_gate u_gate (.clk_i, .enable_i(!rst_ni || psel_i), .clk_o(state_clk));

  rop_state_regs u_state (
      .clk_i(state_clk), .rst_ni, .index_i(paddr_i[11:2]), .write_i(write), .data_i(pwdata_i),
      .read_i(setup), .data_o(state_data), .exists_o(is_state),
      .clear_o(clear), .mode_o(mode), .miss_latency_o, .depth_o(depth_regs), .color_o(color_regs),
      .sample_o(sample_regs), .bounds_o(bounds_regs),
      .target1_o(target1_regs), .target2_o(target2_regs), .target3_o(target3_regs)
  );

  rop_pkg::alpha_stage_state_t alpha;
  rop_pkg::depth_stage_state_t depth;
  rop_pkg::blend_stage_state_t blend;
  logic [4*BlendBits-1:0] blends;
  logic [4*UseBits-1:0] uses;

  rop_decode u_decode (
      .clear_i(clear), .mode_i(mode), .color_i(color_regs), .depth_i(depth_regs),
      .sample_i(sample_regs), .bounds_i(bounds_regs),
      .target1_i(target1_regs), .target2_i(target2_regs), .target3_i(target3_regs),
      .caps_i, .back_end_caps_i,
      .alpha_o(alpha), .depth_o(depth), .blend_o(blend), .uses_o(uses), .blends_o(blends),
      .violations_o(violations), .back_end_violations_o(back_end_violations)
  );

  always_ff @(posedge clk_i) begin
    violations_q <= rst_ni && began ? {back_end_violations, violations} : '0;
  end

  assign violation_o = violations_q != '0;

  rop_contexts #(
      .Contexts(Contexts), .Targets(MaxTargets), .AlphaBits($bits(alpha)), .DepthBits($bits(depth)),
      .DepthTargetBits(UseBits), .BlendBits($bits(blend)), .BlendTargetBits(BlendBits)
  ) u_contexts (
      .clk_i, .rst_ni, .begin_i(began), .alpha_i(alpha),
      .depth_i(depth), .depth_targets_i(uses[MaxTargets*UseBits-1:0]),
      .blend_i(blend), .blend_targets_i(blends[MaxTargets*BlendBits-1:0]),
      .open_o, .exhausted_o, .accept_i, .newest_o, .retire_i, .retire_context_i, .alpha_o,
      .depth_context_i, .depth_target_i, .depth_o, .depth_target_o,
      .blend_context_i, .blend_target_i, .blend_o, .blend_target_o
  );

  // Targets that are not built are decoded only for their violations.
  logic unused_targets;
  assign unused_targets = ^{uses, blends};

endmodule
