// rop_alpha_stage and rop_contexts, with a queue that stands for the rest of the pipe. BEGIN may come
// at any time, also while a quad is being spread. Beats must retire in order, and each must find
// the state that its target had when its quad was taken. The quad's colours say what that was.
`include "formal.svh"

module contexts_harness #(
    parameter int Contexts = 2,
    parameter int MaxSamples = 2,
    parameter int Targets = 2,
    localparam int ContextBits = $clog2(Contexts)
) (
    input logic                  clk_i,
    input logic                  begin_i,
    input logic [Targets-1:0]    states_i,  // A bit stands for each target's.
    input logic [Targets-1:0]    targets_i,
    input logic                  valid_i,
    input logic                  x_i,
    input logic [MaxSamples-1:0] coverage_i,
    input logic                  may_retire_i
);

  localparam int Depth = 2;

  `FORMAL_RESET

  rop_pkg::spread_state_t spread, held_spread;
  rop_pkg::alpha_stage_state_t held;
  logic [Targets-1:0] states_q;
  logic [128*Targets-1:0] colors;
  logic [4*MaxSamples-1:0] coverage;

  always_ff @(posedge clk_i) if (begin_i) states_q <= states_i;

  for (genvar i = 0; i < Targets; i++) assign colors[128*i+:128] = 128'(states_q[i]);
  for (genvar i = 0; i < MaxSamples; i++) assign coverage[4*i+:4] = 4'(coverage_i[i]);

  always_comb begin
    spread = '0;
    spread.samples = 8'({MaxSamples{1'b1}});
    spread.per_sample = 1'b1;
    spread.targets = targets_i == '0 ? 4'd1 : 4'(targets_i);
  end

  always_comb begin
    held = '0;
    held.spread = held_spread;
  end

  rop_pkg::depth_job_t sent_job;
  rop_pkg::beat_t beat;
  logic [ContextBits-1:0] newest, sent_context, head_context;
  logic [$clog2(Depth):0] in_flight_q;
  logic [127:0] sent_color;
  logic color_sent, color_missing;
  logic open, exhausted, start, spreading, ready, sent, empty, retire, x, expected, found;

  rop_alpha_stage #(
      .ContextBits(ContextBits), .MaxSamples(MaxSamples), .Outputs(Targets),
      .ColorBits(128), .HasSrgb(1'b0), .HasAlphaToCoverage(1'b0)
  ) u_alpha (
      .clk_i, .rst_ni, .open_i(open), .draining_i(exhausted), .next_room_i(in_flight_q != Depth),
      .start_o(start), .spreading_o(spreading), .valid_i, .ready_o(ready),
      .x_i(12'(x_i)), .y_i(12'd0), .mask_i(4'd1), .coverage_i(coverage), .back_face_i(1'b0),
      .color_i(colors), .z_i({96 * MaxSamples{1'b0}}), .context_i(newest), .state_i(held),
      .valid_o(sent), .cause_o(), .access_o(), .context_o(sent_context), .job_o(sent_job),
      .color_valid_o(color_sent), .color_o(sent_color)
  );

  rop_fifo #(.Width(1 + ContextBits + $bits(beat)), .Depth(Depth)) u_pipe (
      .clk_i, .rst_ni, .push_i(sent), .full_o(), .pop_i(retire), .empty_o(empty),
      .data_i({sent_job.quad.x[0], sent_context, sent_job.beat}),
      .data_o({x, head_context, beat})
  );

  // A colour comes later than its beat.
  rop_fifo #(.Width(1), .Depth(Depth)) u_colors (
      .clk_i, .rst_ni, .push_i(color_sent), .data_i(sent_color[0]), .full_o(), .pop_i(retire),
      .data_o(expected), .empty_o(color_missing)
  );

  assign retire = may_retire_i && !empty && !color_missing;

  always_ff @(posedge clk_i) in_flight_q <= rst_ni ? in_flight_q + start - retire : '0;

  rop_contexts #(.Contexts(Contexts), .Targets(Targets), .AlphaBits($bits(spread))) u_contexts (
      .clk_i, .rst_ni, .begin_i, .alpha_i(spread), .depth_i(1'b0), .depth_targets_i(states_i),
      .blend_i(1'b0), .blend_targets_i(states_i), .open_o(open), .exhausted_o(exhausted),
      .accept_i(valid_i && ready), .newest_o(newest), .retire_i(retire),
      .retire_context_i(head_context), .alpha_o(held_spread),
      .depth_context_i(head_context), .depth_target_i(beat.target), .depth_o(), .depth_target_o(),
      .blend_context_i(head_context), .blend_target_i(beat.target), .blend_o(),
      .blend_target_o(found)
  );

  rop_beat_check u_order (
      .clk_i, .rst_ni, .valid_i(retire), .beat_i(beat), .quad_i({11'd0, x, 28'd0}),
      .busy_i(in_flight_q != '0 || spreading)
  );

  `ROP_ASSERT(BeatFindsItsOwnState, empty || color_missing || found == expected)

  `FORMAL_COVER(BeginComesWhileSpreading, begin_i && spreading && start)
  `FORMAL_COVER(BeatsGoOnWithNoFreeContext, exhausted && start)
  `FORMAL_COVER(OlderStateOutlivesTheRegisters, retire && beat.target != '0 &&
      head_context != newest && expected != states_q[beat.target])

endmodule
