// The state of the alpha test and the blender for one target, from the registers and the caps.
// Latency: 0.
module rop_decode_target (
    input  rop_pkg::color_regs_t  regs_i,
    input  rop_pkg::caps_t        caps_i,
    input  logic                  is_clear_i,
    input  logic                  clears_color_i,
    input  logic                  has_second_i,  // There is a second source, and its cap.
    output rop_pkg::alpha_state_t alpha_o,
    output rop_pkg::blend_state_t blend_o,
    output rop_pkg::surface_t     surface_o,
    output rop_pkg::violations_t  violations_o
);

  localparam logic [10:0] Replace = {rop_pkg::FactorOne, rop_pkg::FactorZero, rop_pkg::OpAdd};

  // The format.
  logic [3:0] channels;  // Alpha, red, green, blue.
  logic [2:0] pixel_log2;
  logic [1:0] format_precision, precision;
  logic is_8888, is_small, is_10_bit, is_float, asks_srgb;

  always_comb begin
    case (regs_i.format)
      rop_pkg::FmtA8R8G8B8, rop_pkg::FmtA8B8G8R8:
        {channels, pixel_log2, format_precision} = {4'b1111, 3'd2, rop_pkg::Unorm8};
      rop_pkg::FmtX8R8G8B8, rop_pkg::FmtX8B8G8R8:
        {channels, pixel_log2, format_precision} = {4'b0111, 3'd2, rop_pkg::Unorm8};
      rop_pkg::FmtR5G6B5, rop_pkg::FmtX1R5G5B5:
        {channels, pixel_log2, format_precision} = {4'b0111, 3'd1, rop_pkg::Unorm8};
      rop_pkg::FmtA1R5G5B5, rop_pkg::FmtA4R4G4B4:
        {channels, pixel_log2, format_precision} = {4'b1111, 3'd1, rop_pkg::Unorm8};
      rop_pkg::FmtA8: {channels, pixel_log2, format_precision} = {4'b1000, 3'd0, rop_pkg::Unorm8};
      rop_pkg::FmtL8: {channels, pixel_log2, format_precision} = {4'b0100, 3'd0, rop_pkg::Unorm8};
      rop_pkg::FmtA2R10G10B10, rop_pkg::FmtA2B10G10R10:
        {channels, pixel_log2, format_precision} = {4'b1111, 3'd2, rop_pkg::Unorm16};
      rop_pkg::FmtG16R16:
        {channels, pixel_log2, format_precision} = {4'b0110, 3'd2, rop_pkg::Unorm16};
      rop_pkg::FmtA16B16G16R16:
        {channels, pixel_log2, format_precision} = {4'b1111, 3'd3, rop_pkg::Unorm16};
      rop_pkg::FmtR16F:
        {channels, pixel_log2, format_precision} = {4'b0100, 3'd1, rop_pkg::Float16};
      rop_pkg::FmtG16R16F:
        {channels, pixel_log2, format_precision} = {4'b0110, 3'd2, rop_pkg::Float16};
      rop_pkg::FmtA16B16G16R16F:
        {channels, pixel_log2, format_precision} = {4'b1111, 3'd3, rop_pkg::Float16};
      rop_pkg::FmtR32F:
        {channels, pixel_log2, format_precision} = {4'b0100, 3'd2, rop_pkg::Float32};
      rop_pkg::FmtG32R32F:
        {channels, pixel_log2, format_precision} = {4'b0110, 3'd3, rop_pkg::Float32};
      rop_pkg::FmtA32B32G32R32F:
        {channels, pixel_log2, format_precision} = {4'b1111, 3'd4, rop_pkg::Float32};
      default: {channels, pixel_log2, format_precision} = {4'b0000, 3'd0, rop_pkg::Unorm8};
    endcase
  end

  assign is_8888 = format_precision == rop_pkg::Unorm8 && pixel_log2 == 3'd2;
  assign is_small = format_precision == rop_pkg::Unorm8 && pixel_log2 == 3'd1;
  assign is_10_bit =
      regs_i.format == rop_pkg::FmtA2R10G10B10 || regs_i.format == rop_pkg::FmtA2B10G10R10;
  assign is_float = format_precision >= rop_pkg::Float16;
  assign asks_srgb = regs_i.srgb_write && is_8888;
  assign precision = asks_srgb ? rop_pkg::Unorm16 : format_precision;

  // The alpha test. To Direct3D, caps of only NEVER mean that there is none.
  logic [3:0] alpha_func;
  logic asks_alpha_test, has_alpha_func;

  assign alpha_func = rop_math_pkg::compare_or_never(regs_i.alpha_func);
  assign asks_alpha_test = regs_i.alpha_test && !is_clear_i;
  assign has_alpha_func =
      rop_math_pkg::has_cap(caps_i.alpha_cmp, alpha_func) && caps_i.alpha_cmp != 8'd1;

  assign alpha_o.func = asks_alpha_test && has_alpha_func ? alpha_func : rop_pkg::CmpAlways;
  assign alpha_o.alpha_ref = regs_i.alpha_ref;
  assign alpha_o.precision = precision;
  assign alpha_o.round_to_8 = is_8888;
  assign alpha_o.round_to_10 = is_10_bit;

  // The blend.
  rop_pkg::equation_t rgb, alpha, shared_equation, alpha_equation;
  rop_pkg::equation_missing_t shared_missing, alpha_missing, missing;
  logic asks_blend, blends, separate, encodes;

  rop_decode_equation u_shared (
      .src_i(regs_i.src_blend), .dst_i(regs_i.dest_blend), .op_i(regs_i.blend_op),
      .src_caps_i(caps_i.src_blend), .dst_caps_i(caps_i.dest_blend), .op_cap_i(caps_i.blend_op),
      .has_second_i, .equation_o(shared_equation), .missing_o(shared_missing)
  );

  rop_decode_equation u_alpha (
      .src_i(regs_i.src_blend_alpha), .dst_i(regs_i.dest_blend_alpha), .op_i(regs_i.blend_op_alpha),
      .src_caps_i(caps_i.src_blend), .dst_caps_i(caps_i.dest_blend), .op_cap_i(caps_i.blend_op),
      .has_second_i, .equation_o(alpha_equation), .missing_o(alpha_missing)
  );

  assign asks_blend = regs_i.blend && !is_clear_i && channels != '0;
  assign blends =
      asks_blend && (!is_float || format_precision == rop_pkg::Float16 && caps_i.float16_blend);
  assign separate = blends && regs_i.separate_alpha && caps_i.separate_alpha;
  assign rgb = blends ? shared_equation : Replace;
  assign alpha = separate ? alpha_equation : rgb;
  assign missing = (blends ? shared_missing : 3'd0) | (separate ? alpha_missing : 3'd0);
  assign encodes = asks_srgb && caps_i.srgb_write;

  // The write, and whether it needs the destination.
  logic [3:0] enables, write_mask;
  logic merges, rgb_reads, alpha_reads;

  function automatic logic reads_dest(input logic [3:0] src, input logic [3:0] dst,
                                      input logic has_alpha);
    reads_dest = dst != rop_pkg::FactorZero || src == rop_pkg::FactorDestColor ||
        src == rop_pkg::FactorInvDestColor ||
        has_alpha && (src == rop_pkg::FactorDestAlpha || src == rop_pkg::FactorInvDestAlpha);
  endfunction

  assign enables = is_clear_i ? {4{clears_color_i}} : regs_i.write_enable;
  assign write_mask = channels & {enables[3], enables[0], enables[1], enables[2]};
  assign merges = (is_small || is_10_bit) && write_mask != channels;
  assign rgb_reads = reads_dest(rgb.src, rgb.dst, channels[3]) ||
      channels[3] && rgb.src == rop_pkg::FactorSrcAlphaSat;
  assign alpha_reads = reads_dest(alpha.src, alpha.dst, 1'b1);

  assign blend_o.format = regs_i.format;
  assign blend_o.precision = precision;
  assign blend_o.blend = blends;
  assign blend_o.rgb = rgb;
  assign blend_o.alpha = alpha;
  assign blend_o.blend_factor = regs_i.blend_factor;
  assign blend_o.srgb_after = encodes && (caps_i.post_blend_srgb || !blends);
  assign blend_o.srgb_before = encodes && !caps_i.post_blend_srgb && blends;
  assign blend_o.dither = regs_i.dither && !is_clear_i;
  assign blend_o.write_mask = write_mask;
  assign blend_o.merges = merges;

  assign surface_o.base = regs_i.base;
  assign surface_o.pitch = regs_i.pitch;
  assign surface_o.pixel_log2 = pixel_log2;
  assign surface_o.writes = write_mask != '0;
  // A stored NaN passes through even a zero factor, so a float blend always reads.
  assign surface_o.reads = write_mask != '0 && (merges || blends && is_float) ||
                           write_mask[2:0] != '0 && rgb_reads || write_mask[3] && alpha_reads;

  assign violations_o.alpha_cmp = asks_alpha_test && !has_alpha_func;
  assign violations_o.z_cmp = 1'b0;
  assign violations_o.src_blend = missing.src;
  assign violations_o.dest_blend = missing.dst;
  assign violations_o.blend_op = missing.op;
  assign violations_o.separate_alpha = blends && regs_i.separate_alpha && !caps_i.separate_alpha;
  assign violations_o.stencil = 1'b0;
  assign violations_o.post_blend_srgb = encodes && !caps_i.post_blend_srgb && blends;
  assign violations_o.srgb_write = asks_srgb && !caps_i.srgb_write && !is_clear_i;
  assign violations_o.float_blend = asks_blend && !blends;

  logic unused;
  assign unused = ^{caps_i.z_cmp, caps_i.stencil_ops, caps_i.two_sided};

endmodule
