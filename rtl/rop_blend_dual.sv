// The blender: from two words of source colours and the stored pixels to the bytes to store. It
// takes them every cycle, each with its own state, never stalls and needs nothing else of the pipe.
// docs/design/arithmetic.md gives the formulas. Latency: 10.
module rop_blend_dual #(
    parameter bit HasFloat16 = 1'b1,
    parameter bit HasSrgb = 1'b1,
    parameter bit HasDualSource = 1'b1
) (
    input  logic                  clk_i,
    input  logic                  rst_ni,
    input  logic                  valid_i,
    input  rop_pkg::blend_state_t state_i,
    input  logic [3:0]            slots_i,   // The live ones of source_i.
    input  logic [1:0]            parity_i,  // Of the quad's y and x, in quads, for the dither.
    input  logic [127:0]          source_i,
    input  logic [127:0]          second_i,  // For FactorSecond, laid out as source_i.
    input  logic [127:0]          stored_i,  // In the target's format, from slot 0's pixel on.
    output logic                  valid_o,
    output logic [127:0]          data_o,    // Laid out as stored_i.
    output logic [15:0]           strobes_o
);

  localparam int PathLatency = 9;

  // Each precision has its own path, and only the one in use switches.
  logic [127:0] unorm8, unorm16, half, bypassed;
  logic [PathLatency+1:0] valid;
  logic [PathLatency:0] bypasses;
  logic live, blends_half, copies;

  assign live = valid_i && slots_i != '0;
  assign blends_half = HasFloat16 && state_i.precision == rop_pkg::Float16 && state_i.blend;
  assign copies = state_i.precision >= rop_pkg::Float16 && !blends_half;

  rop_valid_chain #(.Depth(PathLatency + 1)) u_valid (.clk_i, .rst_ni, .valid_i, .valid_o(valid));

  // The paths choose their factors one, two and three cycles on.
  logic [127:0] second_1_q, second_2_q, second_3_q;

  always_ff @(posedge clk_i) begin
    if (valid[0]) second_1_q <= HasDualSource ? second_i : '0;
    if (valid[1]) second_2_q <= second_1_q;
    if (valid[2]) second_3_q <= second_2_q;
  end

  rop_blend_unorm8 #(.HasDualSource(HasDualSource)) u_unorm8 (
      .clk_i, .rst_ni, .valid_i(live && state_i.precision == rop_pkg::Unorm8),
      .state_i, .parity_i, .source_i, .second_i(second_1_q), .stored_i, .result_o(unorm8)
  );

  rop_blend_unorm16 #(.HasSrgb(HasSrgb), .HasDualSource(HasDualSource)) u_unorm16 (
      .clk_i, .rst_ni, .valid_i(live && state_i.precision == rop_pkg::Unorm16),
      .state_i, .source_i, .second_i(second_2_q), .stored_i, .result_o(unorm16)
  );

  if (HasFloat16) begin : g_half
    rop_blend_half #(.HasDualSource(HasDualSource)) u_half (
        .clk_i, .rst_ni, .valid_i(live && blends_half), .state_i, .source_i, .second_i,
        .late_second_i(second_3_q), .stored_i, .result_o(half)
    );
  end else begin : g_no_half
    logic unused;
    assign unused = ^second_3_q;
    assign half = '0;
  end

  // Unblended floats skip the paths, and so do stored bits that are kept. No state needs both.
  rop_valid_chain #(.Depth(PathLatency)) u_bypasses (
      .clk_i, .rst_ni, .valid_i(live && (copies || state_i.merges)), .valid_o(bypasses)
  );

  rop_delay #(.Width(128), .Depth(PathLatency)) u_bypass (
      .clk_i, .enable_i(bypasses[PathLatency-1:0]), .data_i(copies ? source_i : stored_i),
      .data_o(bypassed)
  );

  logic [127:0] channels;
  logic [4:0] late_format;
  logic [3:0] write_mask, late_slots;
  logic [1:0] precision;

  rop_delay #(.Width(15), .Depth(PathLatency)) u_pack_state (
      .clk_i, .enable_i(valid[PathLatency-1:0]),
      .data_i({state_i.format, state_i.precision, state_i.write_mask, slots_i}),
      .data_o({late_format, precision, write_mask, late_slots})
  );

  always_comb begin
    if (precision == rop_pkg::Unorm8) channels = unorm8;
    else if (precision == rop_pkg::Unorm16) channels = unorm16;
    else channels = bypasses[PathLatency] ? bypassed : half;
  end

  rop_pack u_pack (
      .clk_i, .enable_i(valid[PathLatency]), .format_i(late_format), .precision_i(precision),
      .write_mask_i(write_mask), .slots_i(late_slots), .channels_i(channels), .stored_i(bypassed),
      .data_o, .strobes_o
  );

  assign valid_o = valid[PathLatency+1];

endmodule
