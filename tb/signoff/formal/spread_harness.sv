// rop_spread loses, repeats and reorders no beat. One sample, target and pixel are watched: a quad
// has exactly one beat for them if they are live and none if not, and it brings their own data.
// A beat starts in every cycle, so that induction spans a quad. The contexts proof has the stalls.
`include "formal.svh"

module spread_harness #(
    parameter int MaxSamples = 8,
    parameter int Outputs = 4,
    parameter bit Words = 1'b0,  // If not, each target takes a quad in one beat, and a sample is
    localparam int Pixels = Words ? 4 : 1  // only ever covered in pixel 0.
) (
    input logic                         clk_i,
    input logic [Pixels*MaxSamples-1:0] coverage_i,
    input logic [2*Outputs-1:0]         spans_i,
    input logic [Outputs-1:0]           colors_i,  // A bit stands for each word.
    input logic [MaxSamples-1:0]        depths_i,
    input logic [MaxSamples-1:0]        samples_i,
    input logic [Outputs-1:0]           targets_i,
    input logic                         per_sample_i,
    input logic                         has_factor_i,
    input logic                         resolves_i
);

  `FORMAL_RESET

  (* anyconst *) logic [$clog2(MaxSamples)-1:0] sample;
  (* anyconst *) logic [$clog2(Outputs)-1:0] target;
  (* anyconst *) logic [1:0] any_pixel;

  logic [1:0] pixel;
  assign pixel = Words ? any_pixel : '0;

  logic [128*Outputs-1:0] colors;
  logic [96*MaxSamples-1:0] depths;
  logic [4*MaxSamples-1:0] coverage;

  for (genvar i = 0; i < Outputs; i++) assign colors[128*i+:128] = 128'(colors_i[i]);
  for (genvar i = 0; i < MaxSamples; i++) assign depths[96*i+:96] = 96'(depths_i[i]);
  for (genvar i = 0; i < MaxSamples; i++) begin : g_sample
    assign coverage[4*i+:4] = 4'(coverage_i[Pixels*i+:Pixels]);
  end

  // Any state that rop_decode can make.
  rop_pkg::spread_state_t state, state_q, held;

  always_comb begin
    state = '0;
    state.resolves = resolves_i;
    state.has_factor = has_factor_i && !resolves_i;
    state.per_sample = per_sample_i && !resolves_i;
    state.samples = 8'(samples_i) | 8'(resolves_i);
    state.targets = resolves_i || has_factor_i || targets_i == '0 ? 4'd1 : 4'(targets_i);
    state.spans = state.has_factor ? '0 : 8'(spans_i);
  end

  // Cut off here, so that induction cannot start in a quad with more beats than it spans.
  always_comb begin
    held = state_q;
    if (!Words) held.spans = '0;
  end

  rop_pkg::beat_t beat, traced_beat;
  rop_pkg::share_t share;
  logic [511:0] color;
  logic [95:0] z;
  logic [3:0] covered, covered_q;
  logic more, valid_q, due_q, factor_due_q, color_q, second_q, z_q, is_watched, is_factor;

  rop_spread #(.MaxSamples(MaxSamples), .Outputs(Outputs), .ColorBits(128)) u_spread (
      .clk_i, .rst_ni, .start_i(1'b1), .more_o(more), .mask_i(4'hF), .coverage_i(coverage),
      .color_i(colors), .z_i(depths), .state_i(held),
      .beat_o(beat), .share_o(share), .mask_o(), .first_colors_o(), .colors_o(color), .z_o(z)
  );

  logic [3:0] own_pixels;
  assign own_pixels = beat.covered & share.pixels;

  always_comb begin
    traced_beat = beat;
    traced_beat.covered = own_pixels;
  end

  rop_beat_check u_order (
      .clk_i, .rst_ni, .valid_i(valid_q), .beat_i(traced_beat), .quad_i(40'd0),
      .busy_i(valid_q || more)
  );

  assign covered = state.per_sample ? coverage[4*sample+:4] : 4'hF;
  assign is_factor = valid_q && beat.kind == rop_pkg::BeatFactor;
  assign is_watched = valid_q && beat.kind != rop_pkg::BeatResolve && own_pixels[pixel] &&
      beat.sample == 3'(sample) && beat.target == 2'(target);

  always_ff @(posedge clk_i) begin
    valid_q <= rst_ni;
    if (is_watched) due_q <= 1'b0;
    if (is_factor) factor_due_q <= 1'b0;
    if (!more) begin
      state_q <= state;
      due_q <= state.samples[sample] && state.targets[target] && covered[pixel];
      factor_due_q <= state.has_factor;
      covered_q <= covered;
      {color_q, second_q} <= {colors_i[target], colors_i[1]};
      z_q <= state.per_sample ? depths_i[sample] : depths_i[0];
    end
  end

  `ROP_ASSERT(BeatIsDue, !is_watched || due_q)
  `ROP_ASSERT(NoBeatIsLeftOut, !(valid_q && beat.last) || is_watched || !due_q)
  `ROP_ASSERT(BeatHasItsOwnData,
      !is_watched || beat.covered == covered_q && color[0] == color_q && z[0] == z_q)
  `ROP_ASSERT(SecondSourceLeads, !valid_q || is_factor == factor_due_q)
  `ROP_ASSERT(FactorHasOnlyItsColor, !is_factor || color[0] == second_q && beat.covered == '0)

  `FORMAL_COVER(LastBeatIsWatched, is_watched && beat.last && &sample && &target && !beat.tests)
  `FORMAL_COVER(QuadHasNoLiveSample, valid_q && beat.last && beat.covered == '0)
  `FORMAL_COVER(FactorIsSent, is_factor)
  `FORMAL_COVER(ResolveEnds, valid_q && beat.kind == rop_pkg::BeatResolve && &state_q.samples[1:0])

  if (Words) begin : g_words
    `FORMAL_COVER(WordFollowsTheTest, is_watched && !beat.tests && target == '0)
  end

endmodule
