// The colour cache's data path: moves a beat's pixels to the start of their word, blends, stores or
// resolves them and moves them back. Latency: Latency, from 10.
`include "rop_assert.svh"

module rop_blend_stage #(
    parameter int Latency = 10,
    parameter bit HasFloat16 = 1'b1,
    parameter bit HasSrgb = 1'b1,
    parameter bit HasDualSource = 1'b1,
    parameter bit HasMeans = 1'b1
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic [Latency:0]      valid_i,
    input  rop_pkg::blend_state_t state_i,
    input  logic [1:0]            mean_log2_i,  // Of the samples that a resolve takes.
    input  rop_pkg::blend_job_t   job_i,
    input  logic [127:0]          stored_i,
    output logic [127:0]          data_o,
    output logic [15:0]           strobes_o
);

  localparam int BlendLatency = 10;
  localparam int ResolveLatency = 7;

  // Rotating serves both ways, as the bytes that wrap around are not the beat's.
  function automatic logic [127:0] rotate_down(input logic [127:0] word, input logic [1:0] places);
    case (places)
      2'd0: rotate_down = word;
      2'd1: rotate_down = {word[31:0], word[127:32]};
      2'd2: rotate_down = {word[63:0], word[127:64]};
      default: rotate_down = {word[95:0], word[127:96]};
    endcase
  endfunction

  rop_pkg::beat_t beat;
  rop_pkg::quad_t quad;
  logic [127:0] stored, blended, resolved, unblended, data;
  logic [15:0] blended_strobes, strobes;
  logic [3:0] live_slots;
  logic [1:0] offset;
  logic blended_valid;

  assign beat = job_i.beat;
  assign quad = job_i.quad;
  assign stored = rotate_down(stored_i, job_i.offset);
  // A resolve's write is set up as a clear, which gives it its bytes.
  assign live_slots = beat.kind == rop_pkg::BeatGather ? '0 : job_i.slots;

  // A word that rop_source has packed goes round the blender, and only waits out its latency.
  logic [BlendLatency:0] packs;
  logic [127:0] packed_word, late_packed_word;
  logic [15:0] packed_strobes, late_packed_strobes;
  logic [3:0] slots;
  logic is_packed;

  assign is_packed = rop_math_pkg::is_packed(state_i.format, state_i.precision, state_i.blend);
  assign slots = is_packed ? '0 : live_slots;

  rop_store u_store (
      .format_i(state_i.format), .write_mask_i(state_i.write_mask), .slots_i(live_slots),
      .source_i(job_i.color), .stored_i(stored), .data_o(packed_word), .strobes_o(packed_strobes)
  );
  rop_valid_chain #(.Depth(BlendLatency)) u_packs (
      .clk_i, .rst_ni, .valid_i(valid_i[0] && is_packed), .valid_o(packs)
  );
  rop_delay #(.Width(128), .Depth(ResolveLatency)) u_packed_word (
      .clk_i, .enable_i(packs[ResolveLatency-1:0]), .data_i(packed_word), .data_o(late_packed_word)
  );
  rop_delay #(.Width(16), .Depth(BlendLatency)) u_packed_strobes (
      .clk_i, .enable_i(packs[BlendLatency-1:0]), .data_i(packed_strobes),
      .data_o(late_packed_strobes)
  );

  if (HasDualSource) begin : g_dual
    logic [127:0] second_q;
    always_ff @(posedge clk_i) begin
      if (valid_i[0] && beat.kind == rop_pkg::BeatFactor) second_q <= job_i.color;
    end
    rop_blend_dual #(.HasFloat16(HasFloat16), .HasSrgb(HasSrgb)) u_blend (
        .clk_i, .rst_ni, .valid_i(valid_i[0]), .state_i, .slots_i(slots),
        .parity_i({quad.y[0], quad.x[0]}), .source_i(job_i.color), .second_i(second_q),
        .stored_i(stored), .valid_o(blended_valid), .data_o(blended), .strobes_o(blended_strobes)
    );
  end else begin : g_single
    rop_blend #(.HasFloat16(HasFloat16), .HasSrgb(HasSrgb)) u_blend (
        .clk_i, .rst_ni, .valid_i(valid_i[0]), .state_i, .slots_i(slots),
        .parity_i({quad.y[0], quad.x[0]}), .source_i(job_i.color),
        .stored_i(stored), .valid_o(blended_valid), .data_o(blended), .strobes_o(blended_strobes)
    );
  end

  logic [BlendLatency:0] resolves;

  rop_valid_chain #(.Depth(BlendLatency)) u_resolves (
      .clk_i, .rst_ni, .valid_i(valid_i[0] && beat.kind == rop_pkg::BeatResolve),
      .valid_o(resolves)
  );

  rop_resolve #(.HasMeans(HasMeans)) u_resolve (
      .clk_i, .rst_ni, .gather_i(valid_i[0] && beat.kind == rop_pkg::BeatGather),
      .first_i(beat.sample == '0), .finish_i(resolves[0]), .format_i(state_i.format),
      .precision_i(state_i.precision), .count_log2_i(mean_log2_i), .stored_i(stored),
      .data_o(resolved)
  );

  // Resolved and packed words share the rest of the way.
  logic [BlendLatency:ResolveLatency] skips;

  assign skips = resolves[BlendLatency:ResolveLatency] | packs[BlendLatency:ResolveLatency];

  rop_delay #(.Width(128), .Depth(BlendLatency - ResolveLatency)) u_unblended (
      .clk_i, .enable_i(skips[BlendLatency-1:ResolveLatency]),
      .data_i(resolves[ResolveLatency] ? resolved : late_packed_word), .data_o(unblended)
  );

  rop_pad #(.Width(128), .Depth(Latency - BlendLatency)) u_pad_data (
      .clk_i, .data_i(skips[BlendLatency] ? unblended : blended), .data_o(data)
  );
  rop_pad #(.Width(16), .Depth(Latency - BlendLatency)) u_pad_strobes (
      .clk_i, .data_i(packs[BlendLatency] ? late_packed_strobes : blended_strobes), .data_o(strobes)
  );
  rop_delay #(.Width(2), .Depth(Latency)) u_offset (
      .clk_i, .enable_i(valid_i[Latency-1:0]), .data_i(job_i.offset), .data_o(offset)
  );

  assign data_o = rotate_down(data, -offset);
  assign strobes_o = strobes << {offset, 2'b00};

  // The cache counts cycles instead of waiting for an answer.
  `ROP_ASSERT(BlenderKeepsItsLatency, blended_valid == valid_i[BlendLatency])

  logic unused;
  assign unused = ^{blended_valid, valid_i[Latency], job_i, beat, quad};

endmodule
