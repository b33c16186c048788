// Holds a quad and steps through its beats: for each live sample and each target, one for each word
// that has a covered pixel. A quad with two sources starts with a beat for the second. A resolve
// goes word by word, with a beat for each sample and then one for the result.
// The outputs describe the beat that was started last. Latency: 1.
`include "rop_assert.svh"

module rop_spread #(
    parameter int MaxSamples = 8,
    parameter int Outputs = 4,
    parameter int ColorBits = 512  // Of one output. With 128, a wide quad comes in parts.
) (
    input  logic                         clk_i,
    input  logic                         rst_ni,
    input  logic                         start_i,  // The next beat if more_o, or else a new quad.
    output logic                         more_o,
    input  logic [3:0]                   mask_i,
    input  logic [4*MaxSamples-1:0]      coverage_i,
    input  logic [ColorBits*Outputs-1:0] color_i,
    input  logic [96*MaxSamples-1:0]     z_i,
    input  rop_pkg::spread_state_t       state_i,  // Of the quad that is held.

    output rop_pkg::beat_t               beat_o,
    output rop_pkg::share_t              share_o,
    output logic [3:0]                   mask_o,
    output logic [511:0]                 first_colors_o,  // Output 0, which has the alpha to test.
    output logic [511:0]                 colors_o,
    output logic [95:0]                  z_o
);

  function automatic logic [2:0] lowest(input logic [7:0] bits);
    lowest = '0;
    for (int i = 7; i >= 0; i--) if (bits[i]) lowest = 3'(i);
  endfunction

  function automatic logic [7:0] but_lowest(input logic [7:0] bits);
    but_lowest = bits & bits - 1'b1;
  endfunction

  // All the pixels of the span that holds the first of `pixels`.
  function automatic logic [3:0] first_span(input logic [1:0] span, input logic [3:0] pixels);
    case (span)
      rop_pkg::SpanRow: first_span = pixels[1:0] != '0 ? 4'b0011 : 4'b1100;
      rop_pkg::SpanPixel: first_span = 4'd1 << lowest(8'(pixels));
      default: first_span = 4'b1111;
    endcase
  endfunction

  function automatic logic [1:0] further_spans(input logic [1:0] span, input logic [3:0] pixels);
    case (span)
      rop_pkg::SpanRow: further_spans = 2'(pixels[1:0] != '0 && pixels[3:2] != '0);
      rop_pkg::SpanPixel: further_spans = 2'(rop_math_pkg::count_pixels(pixels) - 1'b1);
      default: further_spans = '0;
    endcase
  endfunction

  logic [4*MaxSamples-1:0] coverage_q;
  logic [ColorBits*Outputs-1:0] color_q;
  logic [96*MaxSamples-1:0] z_q;
  logic [7:0] covered_samples, done_samples_q, samples, spans;
  logic [3:0] done_targets_q, targets, covered, done_pixels_q, pixels, word;
  logic [2:0] sample;
  logic [1:0] target, output_index;
  logic holding_q, is_first_q, is_factor, is_last_word, ends_sample;

  always_comb begin
    covered_samples = '1;
    for (int i = 0; i < MaxSamples; i++) begin
      if (state_i.per_sample) covered_samples[i] = coverage_q[4*i+:4] != '0;
    end
  end

  // What is left to do, this beat included.
  assign samples = state_i.samples & covered_samples & ~done_samples_q;
  assign targets = state_i.targets & ~done_targets_q;
  assign sample = lowest(samples) & 3'(MaxSamples - 1);
  assign target = 2'(lowest(8'(targets)));
  assign is_factor = state_i.has_factor && is_first_q;

  always_comb begin
    if (state_i.resolves || is_factor) covered = mask_o;
    else if (samples == '0) covered = '0;
    else covered = state_i.per_sample ? coverage_q[4*sample+:4] : mask_o;
  end

  assign spans = state_i.spans;
  assign pixels = covered & ~done_pixels_q;
  assign word = first_span(spans[2*target+:2], pixels);
  assign is_last_word = (pixels & ~word) == '0;
  assign ends_sample = !is_factor && is_last_word && but_lowest(8'(targets)) == '0;

  always_comb begin
    beat_o.sample = sample;
    beat_o.target = target;
    beat_o.covered = is_factor ? '0 : covered;
    if (is_factor) beat_o.kind = rop_pkg::BeatFactor;
    else if (!state_i.resolves) beat_o.kind = rop_pkg::BeatPixels;
    else if (samples != '0) beat_o.kind = rop_pkg::BeatGather;
    else beat_o.kind = rop_pkg::BeatResolve;
    if (state_i.resolves) begin
      beat_o.tests = 1'b1;
      beat_o.last = samples == '0 && is_last_word;
    end else begin
      beat_o.tests = done_targets_q == '0 && done_pixels_q == '0;
      beat_o.last = ends_sample && but_lowest(samples) == '0;
    end
  end

  assign share_o.pixels = word;
  assign share_o.further_parts = ColorBits == 128 ? '0 : further_spans(state_i.part_span, mask_o);
  assign more_o = holding_q && !beat_o.last;
  assign output_index = is_factor ? 2'd1 : target;
  // A part's one word stands in every place, and so in its own.
  assign first_colors_o = {512 / ColorBits{color_q[ColorBits-1:0]}};
  assign colors_o = {512 / ColorBits{color_q[ColorBits*output_index+:ColorBits]}};
  assign z_o = state_i.per_sample ? z_q[96*sample+:96] : z_q[95:0];

  always_ff @(posedge clk_i) begin
    holding_q <= rst_ni && (holding_q || start_i);
    if (start_i && !more_o) begin
      mask_o <= mask_i;
      coverage_q <= coverage_i;
      color_q <= color_i;
      z_q <= z_i;
      is_first_q <= 1'b1;
      done_samples_q <= '0;
      done_targets_q <= '0;
      done_pixels_q <= '0;
    end else if (start_i) begin
      is_first_q <= 1'b0;
      if (state_i.resolves) begin
        done_samples_q <= samples != '0 ? done_samples_q | 8'd1 << sample : '0;
        if (samples == '0) done_pixels_q <= done_pixels_q | word;
      end else if (!is_factor) begin
        done_pixels_q <= is_last_word ? '0 : done_pixels_q | word;
        if (is_last_word) done_targets_q <= ends_sample ? '0 : done_targets_q | 4'd1 << target;
        if (ends_sample) done_samples_q <= done_samples_q | 8'd1 << sample;
      end
    end
  end

  // The decoder must leave out what this pipe was built without.
  `ROP_ASSERT(BeatHasItsColor, !holding_q || 32'(output_index) < Outputs && targets != '0)
  `ROP_ASSERT(BeatHasItsSample, !holding_q || samples >> MaxSamples == '0)
  // The blender keeps one word of it, so at 16 bits such a quad must come a row at a time.
  `ROP_ASSERT(SecondSourceFitsAWord, !holding_q || !is_factor || is_last_word)

  logic unused;
  assign unused = ^{state_i.samples_log2, state_i.alpha_to_coverage};

endmodule
