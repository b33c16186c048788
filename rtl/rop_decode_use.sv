// How the stages before the blender treat the beats of one target. Latency: 0.
module rop_decode_use (
    input  rop_pkg::surface_t      surface_i,
    input  rop_pkg::blend_state_t  blend_i,
    output rop_pkg::source_state_t source_o,
    output rop_pkg::target_use_t   use_o,
    output rop_pkg::span_e         span_o
);

  // A store fills a word of its target. A blend has only the lanes for one word of its source.
  always_comb begin
    if (!surface_i.writes) span_o = rop_pkg::SpanQuad;
    else if (blend_i.blend && blend_i.precision != rop_pkg::Unorm8) span_o = rop_pkg::SpanRow;
    else if (surface_i.pixel_log2 == 3'd4) span_o = rop_pkg::SpanPixel;
    else if (surface_i.pixel_log2 == 3'd3) span_o = rop_pkg::SpanRow;
    else span_o = rop_pkg::SpanQuad;
  end

  assign source_o.format = blend_i.format;
  assign source_o.span = span_o;
  assign source_o.packs = rop_math_pkg::is_packed(blend_i.format, blend_i.precision, blend_i.blend);
  assign source_o.encodes = blend_i.srgb_after && !blend_i.blend;

  assign use_o.surface = surface_i;
  assign use_o.precision = blend_i.precision;
  assign use_o.blends = blend_i.blend;

  logic unused;
  assign unused = ^blend_i;

endmodule
