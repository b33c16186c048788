// The depth cache's data path: tests stencil and depth, and finds the beat's place in its render
// target. Latency: Latency, from 2.
module rop_depth_stage #(
    parameter int Latency = 2,
    parameter int Unorm8Cycles = 1,
    parameter int Unorm16Cycles = 1,
    parameter int Float16Cycles = 1,
    parameter bit HasStencil = 1'b1,
    parameter bit HasDepthBounds = 1'b1
) (
    input  logic                        clk_i,
    input  logic [Latency:0]            valid_i,
    input  rop_pkg::depth_stage_state_t state_i,
    input  rop_pkg::target_use_t        target_i,  // Of the beat's target.
    input  rop_pkg::depth_job_t         job_i,
    input  rop_pkg::lookup_t            lookup_i,
    input  logic [127:0]                stored_i,
    input  logic [127:0]                color_i,   // One cycle after the rest.
    output logic [127:0]                data_o,
    output logic [15:0]                 strobes_o,
    // For the colour cache and the blender.
    output rop_pkg::access_t            access_o,
    output logic [3:0]                  rest_cycles_o,
    output rop_pkg::blend_job_t         job_o
);

  function automatic logic [3:0] blend_rest(input logic [1:0] precision);
    case (precision)
      rop_pkg::Unorm8: blend_rest = 4'(Unorm8Cycles - 1);
      rop_pkg::Unorm16: blend_rest = 4'(Unorm16Cycles - 1);
      default: blend_rest = 4'(Float16Cycles - 1);
    endcase
  endfunction

  rop_pkg::beat_t beat, late_beat;
  rop_pkg::quad_t quad, late_quad;
  rop_pkg::outcome_t early_outcome, own_outcome, sample_outcome_q, outcome;
  logic [127:0] data;
  logic [15:0] strobes;

  assign beat = job_i.beat;
  assign quad = job_i.quad;

  rop_depth_stencil #(.HasStencil(HasStencil), .HasDepthBounds(HasDepthBounds)) u_test (
      .clk_i, .enable_i(valid_i[1:0]), .state_i(state_i.test), .bounds_i(state_i.bounds),
      .live_i(beat.tests ? quad.alpha_passed : 4'd0), .back_face_i(job_i.back_face),
      .upper_quad_i(job_i.upper_quad), .z_i(job_i.z), .stored_i, .outcome_o(early_outcome),
      .data_o(data), .strobes_o(strobes)
  );

  rop_pad #(.Width(128), .Depth(Latency - 2)) u_pad_data (.clk_i, .data_i(data), .data_o);
  rop_pad #(.Width(16 + $bits(outcome)), .Depth(Latency - 2)) u_pad_masks (
      .clk_i, .data_i({strobes, early_outcome}), .data_o({strobes_o, own_outcome})
  );

  // A sample is tested once, and its further words and targets take the outcome.
  assign outcome = late_beat.tests ? own_outcome : sample_outcome_q;

  always_ff @(posedge clk_i) if (valid_i[Latency]) sample_outcome_q <= outcome;

  // A resolve reads the target that a clear would write, and writes one sample elsewhere.
  rop_pkg::surface_t surface;
  logic [1:0] samples_log2;

  always_comb begin
    surface = target_i.surface;
    samples_log2 = state_i.layout.samples_log2;
    if (beat.kind == rop_pkg::BeatGather) begin
      surface.reads = target_i.surface.writes;
      surface.writes = 1'b0;
    end else if (beat.kind == rop_pkg::BeatResolve) begin
      surface.base = state_i.layout.resolve_base;
      samples_log2 = '0;
    end
  end

  rop_pkg::place_t early_place, place;
  rop_pkg::share_t share;
  rop_pkg::lookup_t lookup;
  logic [127:0] color;
  logic [3:0] slots, rest_cycles;
  logic [2:0] pixel_log2;
  logic reads, writes;

  rop_address u_address (
      .clk_i, .enable_i(valid_i[0]), .surface_i(surface), .samples_log2_i(samples_log2),
      .x_i(quad.x), .y_i(quad.y), .sample_i(beat.sample),
      .first_pixel_i(rop_math_pkg::first_pixel(job_i.share.pixels)), .place_o(early_place)
  );

  rop_delay #(.Width($bits(place) + 128), .Depth(Latency - 1)) u_late_place (
      .clk_i, .enable_i(valid_i[Latency-1:1]), .data_i({early_place, color_i}),
      .data_o({place, color})
  );

  rop_delay #(
      .Width($bits(beat) + $bits(share) + $bits(quad) + $bits(lookup) + 9), .Depth(Latency)
  ) u_late_beat (
      .clk_i, .enable_i(valid_i[Latency-1:0]),
      .data_i({beat, job_i.share, quad, lookup_i, surface.reads, surface.writes, surface.pixel_log2,
               target_i.blends ? blend_rest(target_i.precision) : 4'd0}),
      .data_o({late_beat, share, late_quad, lookup, reads, writes, pixel_log2, rest_cycles})
  );

  assign slots = (outcome.passed & share.pixels) >> rop_math_pkg::first_pixel(share.pixels);
  assign rest_cycles_o = access_o.writes ? rest_cycles : '0;

  rop_access u_access (
      .reads_i(reads), .writes_i(writes), .pixel_log2_i(pixel_log2), .slots_i(slots),
      .place_i(place), .access_o
  );

  always_comb begin
    job_o.beat = late_beat;
    job_o.share = share;
    job_o.quad = late_quad;
    job_o.quad.stencil_passed = outcome.stencil_passed;
    job_o.quad.passed = outcome.passed;
    job_o.depth_lookup = lookup;
    job_o.slots = slots;
    job_o.offset = place.offset;
    job_o.color = color;
  end

endmodule
