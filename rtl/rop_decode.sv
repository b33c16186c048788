// Turns the registers and the caps into the state of a draw, a clear or a resolve. Latency: 0.
module rop_decode (
    input  rop_pkg::clear_t                   clear_i,
    input  rop_pkg::mode_t                    mode_i,
    input  rop_pkg::color_regs_t              color_i,
    input  rop_pkg::depth_regs_t              depth_i,
    input  rop_pkg::sample_regs_t             sample_i,
    input  rop_pkg::bounds_regs_t             bounds_i,
    input  rop_pkg::target_regs_t             target1_i,
    input  rop_pkg::target_regs_t             target2_i,
    input  rop_pkg::target_regs_t             target3_i,
    input  rop_pkg::caps_t                    caps_i,
    input  rop_pkg::back_end_caps_t           back_end_caps_i,

    output rop_pkg::alpha_stage_state_t       alpha_o,
    output rop_pkg::depth_stage_state_t       depth_o,
    output rop_pkg::blend_stage_state_t       blend_o,
    output logic [4*rop_pkg::UseBits-1:0]     uses_o,  // By target, like the next.
    output logic [4*rop_pkg::BlendBits-1:0]   blends_o,
    output rop_pkg::violations_t              violations_o,
    output rop_pkg::back_end_violations_t     back_end_violations_o
);

  function automatic logic [7:0] first_samples(input logic [1:0] count_log2);
    first_samples = 8'hFF >> 4'd8 - (4'd1 << count_log2);
  endfunction

  function automatic logic is_second(input logic [3:0] factor);
    is_second = factor == rop_pkg::FactorSecond || factor == rop_pkg::FactorInvSecond;
  endfunction

  function automatic logic takes_second(input logic [3:0] src, input logic [3:0] dst,
                                        input logic [2:0] op);
    takes_second = op < rop_pkg::OpMin && (is_second(src) || is_second(dst));
  endfunction

  function automatic logic [1:0] wider(input logic [1:0] a, input logic [1:0] b);
    wider = a > b ? a : b;
  endfunction

  rop_pkg::features_t features;
  logic [1:0] samples_log2, mean_log2;
  logic is_draw, lacks_samples, asks_coverage, covers;

  assign features = back_end_caps_i.features;
  assign is_draw = !(mode_i.resolve || clear_i.color || clear_i.depth || clear_i.stencil);
  assign lacks_samples = sample_i.samples_log2 > back_end_caps_i.samples_log2;
  assign samples_log2 = lacks_samples ? back_end_caps_i.samples_log2 : sample_i.samples_log2;
  assign mean_log2 = mode_i.first_sample ? '0 : samples_log2;
  assign asks_coverage = is_draw && sample_i.alpha_to_coverage && samples_log2 != '0;
  assign covers = asks_coverage && features.alpha_to_coverage;

  // A resolve is set up as a clear of target 0, with no sRGB and no depth surface.
  rop_pkg::color_regs_t color_regs;
  rop_pkg::depth_regs_t depth_regs;

  always_comb begin
    color_regs = color_i;
    color_regs.alpha_test = color_i.alpha_test && !covers;
    color_regs.srgb_write = color_i.srgb_write && !mode_i.resolve;
    depth_regs = depth_i;
    if (mode_i.resolve) depth_regs.format = rop_pkg::FmtNull;
  end

  rop_pkg::alpha_state_t alpha_test;
  rop_pkg::blend_state_t blend;
  rop_pkg::surface_t surface;
  rop_pkg::violations_t color_violations;
  logic asks_bounds, has_depth, z_violation, stencil_violation;

  rop_decode_target u_first (
      .regs_i(color_regs), .caps_i, .is_clear_i(!is_draw),
      .clears_color_i(clear_i.color || mode_i.resolve),
      .has_second_i(mode_i.dual_source && features.dual_source),
      .alpha_o(alpha_test), .blend_o(blend), .surface_o(surface), .violations_o(color_violations)
  );

  rop_pkg::bounds_regs_t bounds;
  rop_pkg::depth_state_t depth_test;
  rop_pkg::surface_t depth_surface;

  assign asks_bounds = is_draw && bounds_i.enable && has_depth;
  assign bounds = asks_bounds && features.depth_bounds ? bounds_i : '0;

  rop_decode_depth u_depth (
      .regs_i(depth_regs), .clear_i, .z_caps_i(caps_i.z_cmp), .stencil_caps_i(caps_i.stencil_ops),
      .two_sided_cap_i(caps_i.two_sided), .has_depth_o(has_depth), .bounds_i(bounds.enable),
      .state_o(depth_test), .surface_o(depth_surface),
      .z_violation_o(z_violation), .stencil_violation_o(stencil_violation)
  );

  localparam int SourceBits = rop_pkg::SourceBits;
  localparam int UseBits = rop_pkg::UseBits;
  localparam int BlendBits = rop_pkg::BlendBits;

  logic [4*SourceBits-1:0] sources;
  logic [7:0] spans;
  logic [3:0] written;

  assign written[0] = surface.writes;
  assign blends_o[BlendBits-1:0] = blend;

  rop_decode_use u_first_use (
      .surface_i(surface), .blend_i(blend), .source_o(sources[SourceBits-1:0]),
      .use_o(uses_o[UseBits-1:0]), .span_o(spans[1:0])
  );

  genvar target;

  for (target = 1; target < 4; target++) begin : g_further
    rop_pkg::surface_t own_surface;
    rop_pkg::violations_t violations;
    rop_pkg::back_end_violations_t missing;
    logic [1:0] fed_precision;

    rop_decode_further u_target (
        .shared_i(color_i), .regs_i(target == 1 ? target1_i : target == 2 ? target2_i : target3_i),
        .caps_i, .features_i(features), .exists_i(back_end_caps_i.last_target >= target),
        .is_fed_i(is_draw && !mode_i.dual_source), .first_pixel_log2_i(surface.pixel_log2),
        .written_o(written[target]), .fed_precision_o(fed_precision), .surface_o(own_surface),
        .blend_o(blends_o[BlendBits*target+:BlendBits]), .violations_o(violations),
        .missing_o(missing)
    );
    rop_decode_use u_use (
        .surface_i(own_surface), .blend_i(blends_o[BlendBits*target+:BlendBits]),
        .source_o(sources[SourceBits*target+:SourceBits]), .use_o(uses_o[UseBits*target+:UseBits]),
        .span_o(spans[2*target+:2])
    );
  end

  always_comb begin
    violations_o = color_violations | g_further[1].violations | g_further[2].violations |
        g_further[3].violations;
    violations_o.z_cmp = z_violation;
    violations_o.stencil = stencil_violation;
    back_end_violations_o = g_further[1].missing | g_further[2].missing | g_further[3].missing;
    back_end_violations_o.samples = is_draw && lacks_samples;
    back_end_violations_o.alpha_to_coverage = asks_coverage && !covers;
    back_end_violations_o.depth_bounds = asks_bounds && !features.depth_bounds;
  end

  rop_pkg::spread_state_t spread;
  rop_pkg::span_e part_span;
  logic [1:0] widest;

  assign widest = wider(wider(blend.precision, g_further[1].fed_precision),
                        wider(g_further[2].fed_precision, g_further[3].fed_precision));

  always_comb begin
    if (widest == rop_pkg::Unorm8) part_span = rop_pkg::SpanQuad;
    else if (widest == rop_pkg::Float32) part_span = rop_pkg::SpanPixel;
    else part_span = rop_pkg::SpanRow;
  end

  assign spread.samples_log2 = samples_log2;
  assign spread.samples = first_samples(mode_i.resolve ? mean_log2 : samples_log2) &
      (is_draw && samples_log2 != '0 ? sample_i.sample_mask : 8'hFF);
  assign spread.per_sample = is_draw && sample_i.samples_log2 != '0;
  assign spread.alpha_to_coverage = covers;
  assign spread.targets = written != '0 ? written : 4'd1;
  assign spread.spans = spans;
  assign spread.part_span = part_span;
  assign spread.has_factor = surface.writes &&
      (takes_second(blend.rgb.src, blend.rgb.dst, blend.rgb.op) ||
       takes_second(blend.alpha.src, blend.alpha.dst, blend.alpha.op));
  assign spread.resolves = mode_i.resolve;

  assign alpha_o.test = alpha_test;
  assign alpha_o.spread = spread;
  assign alpha_o.surface = depth_surface;
  assign alpha_o.sources = sources;
  assign depth_o.test = depth_test;
  assign depth_o.bounds = bounds;
  assign depth_o.layout.samples_log2 = samples_log2;
  assign depth_o.layout.resolve_base = sample_i.resolve_base;
  assign blend_o.is_draw = is_draw;
  assign blend_o.mean_log2 = mean_log2;

  // These are hints for hierarchical Z, which lies before the pipe.
  logic unused;
  assign unused = mode_i.shader_depth ^ mode_i.shader_kills;

endmodule
