// Keeps the state of every draw in flight, so that a state change needs no drain. BEGIN decodes the
// registers; the draw's first quad moves the result into the next context, and every quad carries
// its context's number. A context is free again once a quad of the one after it has retired.
module rop_contexts #(
    parameter int Contexts = 8,
    localparam int ContextBits = $clog2(Contexts)
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    input  rop_pkg::color_regs_t   color_regs_i,
    input  rop_pkg::depth_regs_t   depth_regs_i,
    input  rop_pkg::clear_t        clear_i,
    input  rop_pkg::caps_t         caps_i,
    input  logic                   begin_i,
    output rop_pkg::violations_t   violations_o,  // For one cycle.
    output logic                   open_o,        // There has been a BEGIN, and it is decoded.
    output logic                   exhausted_o,
    input  logic                   accept_i,
    output logic [ContextBits-1:0] newest_o,      // Of the quad accepted last.
    input  logic                   retire_i,
    input  logic [ContextBits-1:0] retire_context_i,
    // One read port for each stage. The alpha test's is at newest_o.
    output rop_pkg::alpha_state_t  alpha_o,
    output rop_pkg::surface_t      depth_surface_o,
    input  logic [ContextBits-1:0] depth_context_i,
    output rop_pkg::depth_state_t  depth_o,
    output rop_pkg::surface_t      color_surface_o,
    output logic [1:0]             precision_o,
    output logic                   blends_o,
    input  logic [ContextBits-1:0] blend_context_i,
    output rop_pkg::blend_state_t  blend_o,
    output logic                   is_clear_o
);

  rop_pkg::alpha_state_t alpha, alpha_q;
  rop_pkg::blend_state_t blend, blend_q;
  rop_pkg::depth_state_t depth, depth_q;
  rop_pkg::surface_t color_surface, color_surface_q, depth_surface, depth_surface_q;
  rop_pkg::violations_t color_violations, violations;
  logic is_clear, is_clear_q, z_violation, stencil_violation;

  assign is_clear = clear_i.color || clear_i.depth || clear_i.stencil;

  rop_decode_color u_color (
      .regs_i(color_regs_i), .caps_i, .is_clear_i(is_clear), .clears_color_i(clear_i.color),
      .alpha_o(alpha), .blend_o(blend), .surface_o(color_surface), .violations_o(color_violations)
  );

  rop_decode_depth u_depth (
      .regs_i(depth_regs_i), .clear_i, .z_caps_i(caps_i.z_cmp), .stencil_caps_i(caps_i.stencil_ops),
      .two_sided_cap_i(caps_i.two_sided), .state_o(depth), .surface_o(depth_surface),
      .z_violation_o(z_violation), .stencil_violation_o(stencil_violation)
  );

  always_comb begin
    violations = color_violations;
    violations.z_cmp = z_violation;
    violations.stencil = stencil_violation;
  end

  logic [ContextBits-1:0] next, oldest_q;
  logic begun_q, pending_q, allocate;

  assign next = newest_o + 1'b1;
  assign open_o = begun_q && !begin_i;
  assign exhausted_o = pending_q && next == oldest_q;
  assign allocate = accept_i && pending_q;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) begin
      begun_q <= 1'b0;
      pending_q <= 1'b0;
      newest_o <= '0;
      oldest_q <= '0;
      violations_o <= '0;
    end else begin
      if (begin_i) begun_q <= 1'b1;
      if (begin_i || accept_i) pending_q <= begin_i;
      if (allocate) newest_o <= next;
      if (retire_i) oldest_q <= retire_context_i;
      violations_o <= begin_i ? violations : '0;
    end
    if (begin_i) begin
      alpha_q <= alpha;
      blend_q <= blend;
      depth_q <= depth;
      color_surface_q <= color_surface;
      depth_surface_q <= depth_surface;
      is_clear_q <= is_clear;
    end
    if (allocate) begin
      alpha_o <= alpha_q;
      depth_surface_o <= depth_surface_q;
    end
  end

  rop_regfile #(.Width($bits(depth) + $bits(color_surface) + 3), .Depth(Contexts)) u_depth_states (
      .clk_i, .write_i(allocate), .write_index_i(next),
      .data_i({depth_q, color_surface_q, blend_q.precision, blend_q.blend}),
      .read_index_i(depth_context_i), .data_o({depth_o, color_surface_o, precision_o, blends_o})
  );

  rop_regfile #(.Width($bits(blend) + 1), .Depth(Contexts)) u_blend_states (
      .clk_i, .write_i(allocate), .write_index_i(next), .data_i({blend_q, is_clear_q}),
      .read_index_i(blend_context_i), .data_o({blend_o, is_clear_o})
  );

endmodule
