// Takes quads in and spreads them into beats, whose alpha it tests and whose place in the depth
// surface it finds. Latency: Latency, from 2; and 4 for a beat's colour.
module rop_alpha_stage #(
    parameter int Latency = 2,
    parameter int CyclesPerBeat = 1,
    parameter int ContextBits = 3,
    parameter int MaxSamples = 8,
    parameter int Outputs = 4,
    parameter int ColorBits = 512,
    parameter bit HasSrgb = 1'b1,
    parameter bit HasAlphaToCoverage = 1'b1
) (
    input  logic                         clk_i,
    input  logic                         rst_ni,
    input  logic                         open_i,       // There is a state to draw with.
    input  logic                         draining_i,   // For a flush, or for a free context.
    input  logic                         next_room_i,
    output logic                         start_o,      // Of a beat.
    output logic                         spreading_o,  // The last quad has beats still to start.
    input  logic                         valid_i,
    output logic                         ready_o,
    input  logic [11:0]                  x_i,
    input  logic [11:0]                  y_i,
    input  logic [3:0]                   mask_i,
    input  logic [4*MaxSamples-1:0]      coverage_i,
    input  logic                         back_face_i,
    input  logic [ColorBits*Outputs-1:0] color_i,
    input  logic [96*MaxSamples-1:0]     z_i,
    // Of the quad accepted last.
    input  logic [ContextBits-1:0]       context_i,
    input  rop_pkg::alpha_stage_state_t  state_i,

    output logic                         valid_o,
    output rop_pkg::cause_e              cause_o,
    output rop_pkg::access_t             access_o,
    output logic [ContextBits-1:0]       context_o,
    output rop_pkg::depth_job_t          job_o,
    output logic                         color_valid_o,
    output logic [127:0]                 color_o
);

  rop_pkg::spread_state_t spread;
  rop_pkg::surface_t surface;
  rop_pkg::cause_e cause;
  logic [Latency:0] valid;
  logic [3:0] resting_q;
  logic can_start;

  assign spread = state_i.spread;
  assign surface = state_i.surface;
  assign can_start = next_room_i && resting_q == '0;
  assign ready_o = can_start && !spreading_o && open_i && !draining_i;
  assign start_o = spreading_o ? can_start : valid_i && ready_o;
  assign valid_o = valid[Latency];

  always_comb begin
    if (spreading_o) cause = rop_pkg::CauseBusy;
    else if (!valid_i || !open_i) cause = rop_pkg::CauseStarved;
    else if (draining_i) cause = rop_pkg::CauseDrain;
    else cause = rop_pkg::CauseBusy;
  end

  logic clk;
  rop_clock_gate u_gate (.clk_i, .enable_i(!rst_ni || valid != '0 || resting_q != '0), .clk_o(clk));

  always_ff @(posedge clk) begin
    if (!rst_ni) resting_q <= '0;
    else if (start_o) resting_q <= 4'(CyclesPerBeat - 1);
    else if (resting_q != '0) resting_q <= resting_q - 1'b1;
  end

  rop_valid_chain #(.Depth(Latency)) u_valid (
      .clk_i(clk), .rst_ni, .valid_i(start_o), .valid_o(valid)
  );
  rop_cause_chain #(.Depth(Latency)) u_cause (.clk_i, .rst_ni, .cause_i(cause), .cause_o);

  rop_pkg::beat_t beat;
  rop_pkg::share_t share;
  logic [511:0] first_colors, colors;
  logic [95:0] z;
  logic [11:0] x_q, y_q;
  logic [3:0] mask;
  logic back_face_q;

  rop_spread #(.MaxSamples(MaxSamples), .Outputs(Outputs), .ColorBits(ColorBits)) u_spread (
      .clk_i(clk), .rst_ni, .start_i(valid[0]), .more_o(spreading_o), .mask_i, .coverage_i,
      .color_i, .z_i, .state_i(spread), .beat_o(beat), .share_o(share), .mask_o(mask),
      .first_colors_o(first_colors), .colors_o(colors), .z_o(z)
  );

  always_ff @(posedge clk) if (ready_o) {x_q, y_q, back_face_q} <= {x_i, y_i, back_face_i};

  logic [4*rop_pkg::SourceBits-1:0] sources;

  assign sources = state_i.sources;

  rop_source #(.HasSrgb(HasSrgb)) u_source (
      .clk_i, .rst_ni, .valid_i(valid[1]),
      .state_i(sources[rop_pkg::SourceBits*beat.target+:rop_pkg::SourceBits]),
      .pixels_i(share.pixels), .colors_i(colors), .valid_o(color_valid_o), .color_o
  );

  rop_pkg::access_t access;
  rop_pkg::place_t place;
  logic [3:0] tested, passed, alpha_passed;
  logic [2:0] pixel_log2_q;
  logic reads_q, writes_q, upper_quad;

  rop_alpha_test u_test (
      .clk_i(clk), .enable_i(valid[1]), .state_i(state_i.test), .covered_i(beat.covered),
      .colors_i(first_colors), .passed_o(tested)
  );

  if (HasAlphaToCoverage) begin : g_coverage
    logic [3:0] kept;
    logic covers_q;
    rop_alpha_coverage u_coverage (
        .clk_i(clk), .enable_i(valid[1] && spread.alpha_to_coverage),
        .precision_i(state_i.test.precision), .eighths_i(beat.sample << ~spread.samples_log2),
        .colors_i(first_colors), .kept_o(kept)
    );
    always_ff @(posedge clk) covers_q <= spread.alpha_to_coverage;
    assign passed = covers_q ? tested & kept : tested;
  end else begin : g_no_coverage
    assign passed = tested;
  end

  rop_address u_address (
      .clk_i(clk), .enable_i(valid[1]), .surface_i(surface), .samples_log2_i(spread.samples_log2),
      .x_i(x_q), .y_i(y_q), .sample_i(beat.sample), .first_pixel_i(2'd0), .place_o(place)
  );

  always_ff @(posedge clk) begin
    if (valid[1]) begin
      reads_q <= surface.reads && beat.tests;
      writes_q <= surface.writes && beat.tests;
      pixel_log2_q <= surface.pixel_log2;
    end
  end

  rop_access u_access (
      .reads_i(reads_q), .writes_i(writes_q), .pixel_log2_i(pixel_log2_q), .slots_i(passed),
      .place_i(place), .access_o(access)
  );

  rop_pad #(.Width($bits(access) + 5), .Depth(Latency - 2)) u_pad (
      .clk_i(clk), .data_i({access, passed, place.offset[1]}),
      .data_o({access_o, alpha_passed, upper_quad})
  );

  // What is known before the test waits for its outcome.
  rop_pkg::depth_job_t early_job, late_job;

  always_comb begin
    early_job = '0;
    early_job.beat = beat;
    early_job.share = share;
    early_job.quad.x = x_q;
    early_job.quad.y = y_q;
    early_job.quad.covered = mask;
    early_job.back_face = back_face_q;
    early_job.z = z;
  end

  rop_delay #(.Width(ContextBits + $bits(early_job)), .Depth(Latency - 1)) u_job (
      .clk_i(clk), .enable_i(valid[Latency-1:1]), .data_i({context_i, early_job}),
      .data_o({context_o, late_job})
  );

  always_comb begin
    job_o = late_job;
    job_o.quad.alpha_passed = alpha_passed;
    job_o.upper_quad = upper_quad;
  end

endmodule
