// One pipe of the raster operations unit, from the alpha test on:
//
//   quads -> spread, alpha test -> depth cache: stencil, depth -> colour cache: blend -> retire
//                                       \____________ AXI4 master ____________/
//
// A quad is spread into beats, one for each covered sample, written target and word of that
// target. The pipe takes a beat a cycle while the caches hit. Beats retire in order, even those
// that a test killed. Reset is synchronous. docs/design/rtl.md describes the ports and parameters.
`include "rop_assert.svh"

module rop_full_pipe #(
    parameter int Contexts = 8,
    parameter int StageQueueQuads = 8,
    parameter int PortBytes = 32,
    parameter bit WordHazards = 1'b0,
    parameter int AlphaLatency = 2,
    parameter int AlphaCycles = 1,
    parameter int DepthLatency = 2,
    parameter int DepthCycles = 1,
    parameter int BlendLatency = 10,
    parameter int Unorm8Cycles = 1,
    parameter int Unorm16Cycles = 1,
    parameter int Float16Cycles = 1,
    parameter int DepthKib = 16,
    parameter int DepthWays = 4,
    parameter int DepthLineBytes = 256,
    parameter int DepthMisses = 8,
    parameter int DepthQueueQuads = 128,
    parameter int ColorKib = 16,
    parameter int ColorWays = 4,
    parameter int ColorLineBytes = 256,
    parameter int ColorMisses = 8,
    parameter int ColorQueueQuads = 128,
    parameter bit HasFloat16 = 1'b1,
    parameter bit HasSrgb = 1'b1,
    parameter bit HasSeparateAlpha = 1'b1,
    parameter bit HasStencil = 1'b1,
    parameter int MaxSamples = 8,
    parameter int MaxTargets = 4,
    parameter bit HasAlphaToCoverage = 1'b1,
    parameter bit HasDualSource = 1'b1,
    parameter bit HasDepthBounds = 1'b1,
    parameter logic [2:0] AxiProt = 3'b010,  // Unprivileged, non-secure data.
    parameter bit WholeQuads = 1'b0,  // A wide quad comes in one transfer, not in parts.
    localparam int Outputs = HasDualSource && MaxTargets == 1 ? 2 : MaxTargets,
    localparam int ColorBits = WholeQuads ? 512 : 128
) (
    input  logic                         clk_i,
    input  logic                         rst_ni,
    input  rop_pkg::caps_t               straps_i,  // Sampled during reset. A 0 fuses a cap off.
    input  rop_pkg::back_end_caps_t      back_end_straps_i,
    output logic                         busy_o,

    input  logic                         quad_valid_i,
    output logic                         quad_ready_o,
    input  logic [11:0]                  quad_x_i,  // In quads.
    input  logic [11:0]                  quad_y_i,
    input  logic [3:0]                   quad_mask_i,
    input  logic                         quad_back_face_i,
    input  logic [4*MaxSamples-1:0]      quad_coverage_i,  // This and the next two from 0 up.
    input  logic [ColorBits*Outputs-1:0] quad_color_i,
    input  logic [96*MaxSamples-1:0]     quad_z_i,

    input  logic                         psel_i,
    input  logic                         penable_i,
    input  logic                         pwrite_i,
    input  logic [11:0]                  paddr_i,
    input  logic [31:0]                  pwdata_i,
    output logic                         pready_o,
    output logic [31:0]                  prdata_o,
    output logic                         pslverr_o,

    output logic                         awvalid_o,
    input  logic                         awready_i,
    output logic                         awid_o,
    output logic [31:0]                  awaddr_o,
    output logic [7:0]                   awlen_o,
    output logic [2:0]                   awsize_o,
    output logic [1:0]                   awburst_o,
    output logic [2:0]                   awprot_o,
    output logic                         wvalid_o,
    input  logic                         wready_i,
    output logic [PortBytes*8-1:0]       wdata_o,
    output logic [PortBytes-1:0]         wstrb_o,
    output logic                         wlast_o,
    input  logic                         bvalid_i,
    output logic                         bready_o,
    input  logic                         bid_i,
    input  logic [1:0]                   bresp_i,
    output logic                         arvalid_o,
    input  logic                         arready_i,
    output logic                         arid_o,
    output logic [31:0]                  araddr_o,
    output logic [7:0]                   arlen_o,
    output logic [2:0]                   arsize_o,
    output logic [1:0]                   arburst_o,
    output logic [2:0]                   arprot_o,
    input  logic                         rvalid_i,
    output logic                         rready_o,
    input  logic                         rid_i,
    input  logic [PortBytes*8-1:0]       rdata_i,
    input  logic [1:0]                   rresp_i,
    input  logic                         rlast_i,

    // For lockstep checking and profiling; they may stay open.
    output logic                         trace_depth_valid_o,
    output logic [127:0]                 trace_depth_data_o,
    output logic [15:0]                  trace_depth_strobes_o,
    output logic                         trace_retire_o,
    output rop_pkg::beat_t               trace_beat_o,
    output rop_pkg::quad_t               trace_quad_o,
    output logic [127:0]                 trace_color_data_o,
    output logic [15:0]                  trace_color_strobes_o,
    output logic [32*rop_pkg::CounterSlots-1:0] counters_o
);

  localparam int ContextBits = $clog2(Contexts);
  localparam int InFlightBits =
      $clog2(2 * StageQueueQuads + DepthQueueQuads + ColorQueueQuads + BlendLatency + 2);

  // AXI4 forbids a burst of over 4 KiB, and has no size for a transfer of over 128 bytes.
  if (DepthLineBytes > 4096 || ColorLineBytes > 4096 || PortBytes > 128) begin : g_bad_burst
    $error("AXI4 needs lines of at most 4096 bytes, and a port of at most 128");
  end
  if (MaxSamples != 1 << $clog2(MaxSamples) || MaxSamples > 8) begin : g_bad_samples
    $error("MaxSamples must be 1, 2, 4 or 8");
  end
  if (MaxTargets < 1 || MaxTargets > 4) begin : g_bad_targets
    $error("MaxTargets must be from 1 to 4");
  end

  // Control.
  rop_pkg::caps_t caps;
  rop_pkg::back_end_caps_t back_end_caps;
  logic [InFlightBits-1:0] in_flight_q;
  logic [15:0] miss_latency;
  // Depth, then colour.
  logic [1:0] cache_ready, cache_flushed, flush_writes;
  logic flush_asked, flushing, bus_error, violation, start, spreading, has_beats;

  rop_caps #(
      .HasFloat16(HasFloat16), .HasSrgb(HasSrgb), .HasSeparateAlpha(HasSeparateAlpha),
      .HasStencil(HasStencil), .MaxSamples(MaxSamples), .MaxTargets(MaxTargets),
      .HasAlphaToCoverage(HasAlphaToCoverage), .HasDualSource(HasDualSource),
      .HasDepthBounds(HasDepthBounds)
  ) u_caps (
      .clk_i, .rst_ni, .straps_i, .back_end_straps_i, .caps_o(caps), .back_end_caps_o(back_end_caps)
  );

  always_ff @(posedge clk_i) begin
    if (!rst_ni) in_flight_q <= '0;
    else in_flight_q <= in_flight_q + InFlightBits'(start) - InFlightBits'(trace_retire_o);
  end

  assign has_beats = in_flight_q != '0 || spreading;
  assign flushing = flush_asked && !has_beats;
  assign busy_o = flush_asked || has_beats || !(&cache_ready);
  assign pready_o = 1'b1;

  rop_pkg::alpha_stage_state_t alpha_state;
  rop_pkg::depth_stage_state_t depth_state;
  rop_pkg::target_use_t depth_target;
  rop_pkg::blend_stage_state_t blend_state;
  rop_pkg::blend_state_t blend_target;
  rop_pkg::depth_job_t alpha_job, depth_job;
  rop_pkg::blend_job_t tested_job, blend_job;
  logic [ContextBits-1:0] newest_context, alpha_context, depth_context, tested_context;
  logic [ContextBits-1:0] blend_context, retire_context;
  logic state_open, contexts_exhausted;

  rop_control #(.Contexts(Contexts), .MaxTargets(MaxTargets)) u_control (
      .clk_i, .rst_ni, .psel_i, .penable_i, .pwrite_i, .paddr_i, .pwdata_i, .prdata_o, .pslverr_o,
      .caps_i(caps), .back_end_caps_i(back_end_caps), .counters_i(counters_o), .busy_i(busy_o),
      .bus_error_i(bus_error), .violation_o(violation), .miss_latency_o(miss_latency),
      .flush_o(flush_asked), .flushed_i(&cache_flushed), .open_o(state_open),
      .exhausted_o(contexts_exhausted), .accept_i(quad_valid_i && quad_ready_o),
      .newest_o(newest_context), .retire_i(trace_retire_o), .retire_context_i(retire_context),
      .alpha_o(alpha_state), .depth_context_i(depth_context),
      .depth_target_i(depth_job.beat.target), .depth_o(depth_state), .depth_target_o(depth_target),
      .blend_context_i(blend_context), .blend_target_i(blend_job.beat.target),
      .blend_o(blend_state), .blend_target_o(blend_target)
  );

  // The caches' side of the memory port.
  rop_pkg::line_request_t depth_request, color_request;
  rop_pkg::line_answer_t depth_answer, color_answer;
  logic [PortBytes*8-1:0] depth_write_data, color_write_data;
  logic [PortBytes-1:0] depth_write_strobes, color_write_strobes;

  rop_axi_master #(
      .PortBytes(PortBytes), .DepthTransfers(DepthLineBytes / PortBytes),
      .ColorTransfers(ColorLineBytes / PortBytes)
  ) u_axi (
      .clk_i, .rst_ni, .depth_i(depth_request), .depth_o(depth_answer),
      .depth_data_i(depth_write_data), .depth_strobes_i(depth_write_strobes),
      .color_i(color_request), .color_o(color_answer),
      .color_data_i(color_write_data), .color_strobes_i(color_write_strobes), .error_o(bus_error),
      .awvalid_o, .awready_i, .awid_o, .awaddr_o, .awlen_o, .wvalid_o, .wready_i, .wdata_o,
      .wstrb_o, .wlast_o, .bvalid_i, .bid_i, .berror_i(bresp_i[1]),
      .arvalid_o, .arready_i, .arid_o, .araddr_o, .arlen_o, .rvalid_i, .rid_i, .rerror_i(rresp_i[1])
  );

  assign {awsize_o, arsize_o} = {2{3'($clog2(PortBytes))}};
  assign {awburst_o, arburst_o} = {2{2'b01}};  // INCR
  assign {awprot_o, arprot_o} = {2{AxiProt}};
  assign {bready_o, rready_o} = 2'b11;

  // The alpha test.
  rop_pkg::access_t depth_access;
  rop_pkg::cause_e alpha_cause;
  logic [127:0] alpha_color;
  logic alpha_valid, alpha_color_valid, depth_room;

  rop_alpha_stage #(
      .Latency(AlphaLatency), .CyclesPerBeat(AlphaCycles), .ContextBits(ContextBits),
      .MaxSamples(MaxSamples), .Outputs(Outputs), .ColorBits(ColorBits), .HasSrgb(HasSrgb),
      .HasAlphaToCoverage(HasAlphaToCoverage && MaxSamples > 1)
  ) u_alpha (
      .clk_i, .rst_ni, .open_i(state_open && &cache_ready),
      .draining_i(flush_asked || contexts_exhausted), .start_o(start), .spreading_o(spreading),
      .next_room_i(depth_room), .valid_i(quad_valid_i), .ready_o(quad_ready_o),
      .x_i(quad_x_i), .y_i(quad_y_i), .mask_i(quad_mask_i), .back_face_i(quad_back_face_i),
      .coverage_i(quad_coverage_i), .color_i(quad_color_i), .z_i(quad_z_i),
      .context_i(newest_context), .state_i(alpha_state),
      .valid_o(alpha_valid), .cause_o(alpha_cause), .access_o(depth_access),
      .context_o(alpha_context), .job_o(alpha_job),
      .color_valid_o(alpha_color_valid), .color_o(alpha_color)
  );

  // Stencil and depth.
  rop_pkg::access_t color_access;
  rop_pkg::lookup_t depth_lookup;
  rop_pkg::cause_e depth_cause;
  logic [DepthLatency:0] depth_valid;
  logic [127:0] depth_color, stored_depth;
  logic [3:0] blend_rest_cycles;
  logic depth_issue, color_room;

  rop_cache #(
      .Kib(DepthKib), .Ways(DepthWays), .LineBytes(DepthLineBytes), .PortBytes(PortBytes),
      .Misses(DepthMisses), .QueueBeats(DepthQueueQuads), .InboxBeats(StageQueueQuads),
      .Latency(DepthLatency), .WordHazards(WordHazards),
      .PayloadBits(ContextBits + $bits(depth_job))
  ) u_depth_cache (
      .clk_i, .rst_ni, .ready_o(cache_ready[0]),
      .room_o(depth_room), .reserve_i(start), .push_i(alpha_valid), .access_i(depth_access),
      .rest_cycles_i(4'(DepthCycles - 1)), .cause_i(alpha_cause),
      .payload_i({alpha_context, alpha_job}),
      .next_room_i(color_room), .issue_o(depth_issue), .valid_o(depth_valid),
      .payload_o({depth_context, depth_job}),
      .lookup_o(depth_lookup), .data_o(stored_depth), .data_i(trace_depth_data_o),
      .strobes_i(trace_depth_strobes_o), .cause_o(depth_cause),
      .miss_latency_i(miss_latency), .flush_i(flushing), .flush_writes_o(flush_writes[0]),
      .flushed_o(cache_flushed[0]), .request_o(depth_request), .answer_i(depth_answer),
      .write_data_o(depth_write_data), .write_strobes_o(depth_write_strobes), .fill_data_i(rdata_i)
  );

  rop_color_queue #(.InboxBeats(StageQueueQuads), .QueueBeats(DepthQueueQuads)) u_colors (
      .clk_i, .rst_ni, .push_i(alpha_color_valid), .color_i(alpha_color), .pop_i(depth_valid[1]),
      .color_o(depth_color)
  );

  logic depth_clk;
  rop_clock_gate u_depth_gate (.clk_i, .enable_i(depth_valid != '0), .clk_o(depth_clk));

  rop_depth_stage #(
      .Latency(DepthLatency), .Unorm8Cycles(Unorm8Cycles), .Unorm16Cycles(Unorm16Cycles),
      .Float16Cycles(Float16Cycles), .HasStencil(HasStencil), .HasDepthBounds(HasDepthBounds)
  ) u_depth (
      .clk_i(depth_clk), .valid_i(depth_valid), .state_i(depth_state), .target_i(depth_target),
      .job_i(depth_job), .lookup_i(depth_lookup), .stored_i(stored_depth), .color_i(depth_color),
      .data_o(trace_depth_data_o), .strobes_o(trace_depth_strobes_o),
      .access_o(color_access), .rest_cycles_o(blend_rest_cycles), .job_o(tested_job)
  );

  rop_delay #(.Width(ContextBits), .Depth(DepthLatency)) u_past_depth (
      .clk_i(depth_clk), .enable_i(depth_valid[DepthLatency-1:0]), .data_i(depth_context),
      .data_o(tested_context)
  );

  assign trace_depth_valid_o = depth_valid[DepthLatency];

  // The blend.
  rop_pkg::lookup_t color_lookup;
  rop_pkg::cause_e color_cause;
  logic [BlendLatency:0] blend_valid;
  logic [127:0] stored_color;
  logic unused_color_issue;

  rop_cache #(
      .Kib(ColorKib), .Ways(ColorWays), .LineBytes(ColorLineBytes), .PortBytes(PortBytes),
      .Misses(ColorMisses), .QueueBeats(ColorQueueQuads), .InboxBeats(StageQueueQuads),
      .Latency(BlendLatency), .WordHazards(WordHazards),
      .PayloadBits(ContextBits + $bits(blend_job))
  ) u_color_cache (
      .clk_i, .rst_ni, .ready_o(cache_ready[1]),
      .room_o(color_room), .reserve_i(depth_issue), .push_i(trace_depth_valid_o),
      .access_i(color_access), .rest_cycles_i(blend_rest_cycles), .cause_i(depth_cause),
      .payload_i({tested_context, tested_job}),
      .next_room_i(1'b1), .issue_o(unused_color_issue), .valid_o(blend_valid),
      .payload_o({blend_context, blend_job}),
      .lookup_o(color_lookup), .data_o(stored_color), .data_i(trace_color_data_o),
      .strobes_i(trace_color_strobes_o), .cause_o(color_cause),
      .miss_latency_i(miss_latency), .flush_i(flushing), .flush_writes_o(flush_writes[1]),
      .flushed_o(cache_flushed[1]), .request_o(color_request), .answer_i(color_answer),
      .write_data_o(color_write_data), .write_strobes_o(color_write_strobes), .fill_data_i(rdata_i)
  );

  logic blend_clk;
  rop_clock_gate u_blend_gate (.clk_i, .enable_i(!rst_ni || blend_valid != '0), .clk_o(blend_clk));

  rop_blend_stage #(
      .Latency(BlendLatency), .HasFloat16(HasFloat16), .HasSrgb(HasSrgb),
      .HasDualSource(HasDualSource), .HasMeans(MaxSamples > 1)
  ) u_blend (
      .clk_i(blend_clk), .rst_ni, .valid_i(blend_valid), .state_i(blend_target),
      .mean_log2_i(blend_state.mean_log2), .job_i(blend_job), .stored_i(stored_color),
      .data_o(trace_color_data_o), .strobes_o(trace_color_strobes_o)
  );

  // Retirement.
  rop_pkg::retired_t retiring, retired;
  rop_pkg::cause_e cause;

  assign retiring.beat = blend_job.beat;
  assign retiring.share = blend_job.share;
  assign retiring.quad = blend_job.quad;
  assign retiring.depth_lookup = blend_job.depth_lookup;
  assign retiring.color_lookup = color_lookup;
  assign retiring.is_draw = blend_state.is_draw;
  assign retiring.writes_color = blend_target.write_mask != '0;
  assign retiring.blends = blend_target.blend;

  rop_delay #(.Width(ContextBits + $bits(retired)), .Depth(BlendLatency)) u_past_blend (
      .clk_i(blend_clk), .enable_i(blend_valid[BlendLatency-1:0]),
      .data_i({blend_context, retiring}), .data_o({retire_context, retired})
  );

  assign trace_retire_o = blend_valid[BlendLatency];
  assign trace_quad_o = retired.quad;

  always_comb begin
    trace_beat_o = retired.beat;
    trace_beat_o.covered = retired.beat.covered & retired.share.pixels;
  end

  always_comb begin
    if (trace_retire_o) cause = rop_pkg::CauseBusy;
    else if (flushing) cause = rop_pkg::CauseDrain;
    else cause = color_cause;
  end

  rop_counters #(.DepthLineBytes(DepthLineBytes), .ColorLineBytes(ColorLineBytes)) u_counters (
      .clk_i, .rst_ni, .retire_i(trace_retire_o), .retired_i(retired),
      .depth_flush_writes_i(flush_writes[0]), .color_flush_writes_i(flush_writes[1]),
      .violation_i(violation), .cause_i(cause), .counters_o
  );

  logic unused;
  assign unused = ^{bresp_i[0], rresp_i[0], rlast_i};

`ifndef SYNTHESIS
  rop_pkg::axi_burst_t aw, ar;

  assign {aw.id, aw.addr, aw.len} = {awid_o, awaddr_o, awlen_o};
  assign {aw.size, aw.burst, aw.prot} = {awsize_o, awburst_o, awprot_o};
  assign {ar.id, ar.addr, ar.len} = {arid_o, araddr_o, arlen_o};
  assign {ar.size, ar.burst, ar.prot} = {arsize_o, arburst_o, arprot_o};

  rop_stream_check #(.Width(29 + 100 * MaxSamples + ColorBits * Outputs)) u_quad_check (
      .clk_i, .rst_ni, .valid_i(quad_valid_i), .ready_i(quad_ready_o),
      .data_i({quad_x_i, quad_y_i, quad_mask_i, quad_back_face_i, quad_coverage_i, quad_z_i,
               quad_color_i})
  );
  rop_apb_check u_apb_check (
      .clk_i, .rst_ni, .psel_i, .penable_i, .pwrite_i, .paddr_i, .pwdata_i, .pslverr_i(pslverr_o)
  );
  rop_axi_check #(.PortBytes(PortBytes)) u_axi_check (
      .clk_i, .rst_ni, .awvalid_i(awvalid_o), .awready_i, .aw_i(aw),
      .arvalid_i(arvalid_o), .arready_i, .ar_i(ar),
      .wvalid_i(wvalid_o), .wready_i, .wdata_i(wdata_o), .wstrb_i(wstrb_o), .wlast_i(wlast_o)
  );
  rop_beat_check u_beat_check (
      .clk_i, .rst_ni, .valid_i(trace_retire_o), .beat_i(trace_beat_o), .quad_i(trace_quad_o),
      .busy_i(busy_o)
  );

  // The words of a quad are told by its coverage.
  `ROP_ASSERT(QuadCoversAPixel, !quad_valid_i || quad_mask_i != '0)
`endif

endmodule
