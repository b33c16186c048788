// The 32-bit counters, which wrap. A beat and its cache traffic count when it retires, so the
// counters never mix two draws. A pixel counts once, with its quad's last beat, and has passed a
// test if any of its samples has. docs/reference/registers.md lists them.
module rop_counters #(
    parameter int DepthLineBytes = 256,
    parameter int ColorLineBytes = 256
) (
    input  logic                                clk_i,
    input  logic                                rst_ni,
    input  logic                                retire_i,
    input  rop_pkg::retired_t                   retired_i,
    input  logic                                depth_flush_writes_i,
    input  logic                                color_flush_writes_i,
    input  logic                                violation_i,
    input  rop_pkg::cause_e                     cause_i,
    output logic [32*rop_pkg::CounterSlots-1:0] counters_o
);

  localparam int Slots = rop_pkg::CounterSlots;

  rop_pkg::beat_t beat;
  rop_pkg::share_t share;
  rop_pkg::quad_t quad;
  rop_pkg::lookup_t depth_lookup, color_lookup;

  assign beat = retired_i.beat;
  assign share = retired_i.share;
  assign quad = retired_i.quad;
  assign depth_lookup = retired_i.depth_lookup;
  assign color_lookup = retired_i.color_lookup;

  // Over the quad's beats so far.
  logic [13:0] earlier_q, so_far;
  logic [3:0] alpha_passed, stencil_passed, passed;
  logic blends, writes_color;

  assign so_far = earlier_q | {quad.alpha_passed, quad.stencil_passed, quad.passed,
                               retired_i.writes_color, retired_i.writes_color && retired_i.blends};
  assign {alpha_passed, stencil_passed, passed, writes_color, blends} = so_far;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) earlier_q <= '0;
    else if (retire_i) earlier_q <= beat.last ? '0 : so_far;
  end

  logic [Slots-1:0] counts;  // Which counters go up in this cycle.
  logic draws, ends_quad, ends_fragments, is_resolve;

  assign draws = retire_i && retired_i.is_draw;
  assign ends_quad = retire_i && beat.last;
  assign ends_fragments = ends_quad && retired_i.is_draw;
  assign is_resolve = beat.kind == rop_pkg::BeatResolve;

  always_comb begin
    counts[rop_pkg::CountQuads] = ends_quad;
    counts[rop_pkg::CountFragments] = ends_fragments;
    counts[rop_pkg::CountFragmentsAlphaKilled] = ends_fragments;
    counts[rop_pkg::CountFragmentsStencilKilled] = ends_fragments;
    counts[rop_pkg::CountFragmentsDepthKilled] = ends_fragments;
    counts[rop_pkg::CountFragmentsPassed] = ends_fragments;
    counts[rop_pkg::CountFragmentsWritten] = ends_fragments && writes_color;
    counts[rop_pkg::CountFragmentsBlended] = ends_fragments && blends;
    counts[rop_pkg::CountSamples] = draws && beat.tests;
    counts[rop_pkg::CountSamplesPassed] = draws && beat.tests;
    counts[rop_pkg::CountSamplesWritten] = draws && retired_i.writes_color;
    counts[rop_pkg::CountPixelsCleared] = ends_quad && !retired_i.is_draw && !is_resolve;
    counts[rop_pkg::CountPixelsResolved] = ends_quad && is_resolve;
    counts[rop_pkg::CountCapsViolations] = violation_i;
    counts[rop_pkg::CountDepthCacheHits] = retire_i && depth_lookup.hit;
    counts[rop_pkg::CountDepthCacheMisses] = retire_i && depth_lookup.miss;
    counts[rop_pkg::CountDepthReadBytes] = retire_i && depth_lookup.fill;
    counts[rop_pkg::CountDepthWriteBytes] =
        retire_i && depth_lookup.write_back || depth_flush_writes_i;
    counts[rop_pkg::CountColorCacheHits] = retire_i && color_lookup.hit;
    counts[rop_pkg::CountColorCacheMisses] = retire_i && color_lookup.miss;
    counts[rop_pkg::CountColorReadBytes] = retire_i && color_lookup.fill;
    counts[rop_pkg::CountColorWriteBytes] =
        retire_i && color_lookup.write_back || color_flush_writes_i;
    counts[rop_pkg::CountCyclesBusy] = cause_i == rop_pkg::CauseBusy;
    counts[rop_pkg::CountCyclesStarved] = cause_i == rop_pkg::CauseStarved;
    counts[rop_pkg::CountCyclesHazard] = cause_i == rop_pkg::CauseHazard;
    counts[rop_pkg::CountCyclesCacheMiss] = cause_i == rop_pkg::CauseMiss;
    counts[rop_pkg::CountCyclesMemoryBackpressure] = cause_i == rop_pkg::CauseBackpressure;
    counts[rop_pkg::CountCyclesDrain] = cause_i == rop_pkg::CauseDrain;
  end

  function automatic logic [31:0] pixels(input logic [3:0] mask);
    pixels = 32'(rop_math_pkg::count_pixels(mask));
  endfunction

  function automatic logic [31:0] step(input logic [31:0] slot, input logic [3:0] covered,
                                       input logic [3:0] beat_covered,
                                       input logic [3:0] beat_passed,
                                       input logic [3:0] beat_pixels,
                                       input logic [1:0] further_parts);
    case (slot)
      rop_pkg::CountQuads: step = 32'(further_parts) + 32'd1;
      rop_pkg::CountFragments, rop_pkg::CountPixelsCleared, rop_pkg::CountPixelsResolved:
        step = pixels(covered);
      rop_pkg::CountFragmentsAlphaKilled: step = pixels(covered ^ alpha_passed);
      rop_pkg::CountFragmentsStencilKilled: step = pixels(alpha_passed ^ stencil_passed);
      rop_pkg::CountFragmentsDepthKilled: step = pixels(stencil_passed ^ passed);
      rop_pkg::CountFragmentsPassed, rop_pkg::CountFragmentsWritten, rop_pkg::CountFragmentsBlended:
        step = pixels(passed);
      rop_pkg::CountSamples: step = pixels(beat_covered);
      rop_pkg::CountSamplesPassed: step = pixels(beat_passed);
      rop_pkg::CountSamplesWritten: step = pixels(beat_passed & beat_pixels);
      rop_pkg::CountDepthReadBytes, rop_pkg::CountDepthWriteBytes: step = 32'(DepthLineBytes);
      rop_pkg::CountColorReadBytes, rop_pkg::CountColorWriteBytes: step = 32'(ColorLineBytes);
      default: step = 32'd1;
    endcase
  endfunction

  genvar i;

  for (i = 0; i < Slots; i++) begin : g_counter
    logic [31:0] value_q;
    always_ff @(posedge clk_i) begin
      if (!rst_ni) value_q <= '0;
      else if (counts[i]) value_q <= value_q +
          step(i, quad.covered, beat.covered, quad.passed, share.pixels, share.further_parts);
    end
    assign counters_o[32*i+:32] = value_q;
  end

  logic unused;
  assign unused = ^{quad.x, quad.y, beat.sample, beat.target};

endmodule
