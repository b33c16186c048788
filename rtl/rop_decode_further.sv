// The state of one of render targets 1 to 3, and whether a draw writes it. Latency: 0.
module rop_decode_further (
    input  rop_pkg::color_regs_t          shared_i,
    input  rop_pkg::target_regs_t         regs_i,
    input  rop_pkg::caps_t                caps_i,
    input  rop_pkg::features_t            features_i,
    input  logic                          exists_i,  // Within NumSimultaneousRTs.
    input  logic                          is_fed_i,  // This is a draw, and has no second source.
    input  logic [2:0]                    first_pixel_log2_i,  // Of target 0.
    output logic                          written_o,
    output logic [1:0]                    fed_precision_o,  // Of its output, whatever the caps.
    output rop_pkg::surface_t             surface_o,
    output rop_pkg::blend_state_t         blend_o,
    output rop_pkg::violations_t          violations_o,
    output rop_pkg::back_end_violations_t missing_o
);

  function automatic logic is_color(input logic [4:0] format);
    is_color = format != rop_pkg::FmtNull && format < rop_pkg::FmtD16;
  endfunction

  rop_pkg::color_regs_t regs;
  rop_pkg::alpha_state_t unused_alpha;
  rop_pkg::violations_t violations;

  always_comb begin
    regs = shared_i;
    regs.base = regs_i.base;
    regs.pitch = regs_i.pitch;
    regs.format = regs_i.format;
    if (features_i.independent_write_masks) regs.write_enable = regs_i.write_enable;
    regs.blend = shared_i.blend && features_i.mrt_blending;
    regs.alpha_test = 1'b0;
    regs.dither = 1'b0;
  end

  rop_decode_color u_color (
      .regs_i(regs), .caps_i, .is_clear_i(1'b0), .clears_color_i(1'b0),
      .alpha_o(unused_alpha), .blend_o, .surface_o, .violations_o(violations)
  );

  // Each cap matters only if those before it have left the target in.
  logic asked, misfits, fits;

  assign asked = is_fed_i && is_color(regs_i.format) && regs_i.write_enable != '0;
  assign misfits = !features_i.mrt_bit_depths && is_color(shared_i.format) &&
      surface_o.pixel_log2 != first_pixel_log2_i;
  assign fits = asked && exists_i && !misfits;
  assign written_o = fits && surface_o.writes;
  assign fed_precision_o = asked ? blend_o.precision : rop_pkg::Unorm8;
  assign violations_o = written_o ? violations : '0;

  always_comb begin
    missing_o = '0;
    missing_o.render_targets = asked && !exists_i;
    missing_o.mrt_bit_depths = asked && exists_i && misfits;
    missing_o.independent_write_masks = fits && regs.write_enable != regs_i.write_enable;
    missing_o.mrt_blending = written_o && regs.blend != shared_i.blend;
  end

  logic unused;
  assign unused = ^{features_i.dual_source, features_i.depth_bounds, features_i.alpha_to_coverage};

endmodule
