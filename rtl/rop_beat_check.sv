// The order in which a quad's beats retire: together, by sample, then by target and then by word,
// with one test for each sample, whose outcome its further beats share.
`include "rop_assert.svh"

module rop_beat_check (
    input logic           clk_i,
    input logic           rst_ni,
    input logic           valid_i,
    input rop_pkg::beat_t beat_i,
    input rop_pkg::quad_t quad_i,
    input logic           busy_i
);

  rop_pkg::beat_t beat_q;
  rop_pkg::quad_t quad_q;
  logic in_quad_q, follows, follows_pixels, same_sample;

  always_ff @(posedge clk_i) begin
    if (!rst_ni) in_quad_q <= 1'b0;
    else if (valid_i) in_quad_q <= !beat_i.last;
    if (valid_i) begin
      beat_q <= beat_i;
      quad_q <= quad_i;
    end
  end

  assign follows = valid_i && in_quad_q;
  assign follows_pixels = follows && beat_q.kind == rop_pkg::BeatPixels;
  assign same_sample = follows_pixels && beat_i.sample == beat_q.sample;

  `ROP_ASSERT(BeatsOfAQuadStayTogether,
      !follows || {quad_i.x, quad_i.y, quad_i.covered} == {quad_q.x, quad_q.y, quad_q.covered})
  `ROP_ASSERT(BeatsRise, !follows_pixels || {beat_i.sample, beat_i.target, beat_i.covered} >
      {beat_q.sample, beat_q.target, beat_q.covered})
  // A second test would apply the stencil operation twice.
  `ROP_ASSERT(SampleIsTestedOnce, !valid_i || beat_i.tests == !same_sample)
  `ROP_ASSERT(BeatsShareTheOutcome, !same_sample || quad_i == quad_q)
  // The blender keeps one second source, and one sum.
  `ROP_ASSERT(FactorComesFirst, !follows || beat_i.kind != rop_pkg::BeatFactor)
  `ROP_ASSERT(ResolveEndsItsGathers, !valid_i || beat_i.kind != rop_pkg::BeatResolve ||
      in_quad_q && beat_q.kind == rop_pkg::BeatGather && beat_i.covered == beat_q.covered)
  // Software would take a half-drawn quad for finished.
  `ROP_ASSERT(BusyUntilTheLastBeat, busy_i || !in_quad_q)

  logic unused;
  assign unused = ^{beat_q.tests, beat_q.last};

endmodule
