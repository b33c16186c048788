// Takes quads in, tests their alpha and finds their place in the depth surface.
// Latency: Latency, from 2.
module rop_alpha_stage #(
    parameter int Latency = 2,
    parameter int CyclesPerQuad = 1,
    parameter int ContextBits = 3
) (
    input  logic                   clk_i,
    input  logic                   rst_ni,
    input  logic                   open_i,      // There is a state to draw with.
    input  logic                   draining_i,  // For a flush, or for a free context.
    input  logic                   next_room_i,
    input  logic                   valid_i,
    output logic                   ready_o,
    input  logic [11:0]            x_i,
    input  logic [11:0]            y_i,
    input  logic [3:0]             mask_i,
    input  logic                   back_face_i,
    input  logic [127:0]           color_i,
    input  logic [95:0]            z_i,
    // Of the quad accepted in the cycle before.
    input  logic [ContextBits-1:0] context_i,
    input  rop_pkg::alpha_state_t  state_i,
    input  rop_pkg::surface_t      surface_i,

    output logic                   valid_o,
    output logic [2:0]             cause_o,
    output rop_pkg::access_t       access_o,
    output rop_pkg::quad_t         quad_o,
    output logic [ContextBits-1:0] context_o,
    output logic                   back_face_o,
    output logic                   upper_quad_o,
    output logic [127:0]           color_o,
    output logic [95:0]            z_o
);

  logic [Latency:0] valid;
  logic [3:0] resting_q;
  logic [2:0] cause;

  assign ready_o = open_i && !draining_i && next_room_i && resting_q == '0;
  assign valid_o = valid[Latency];

  always_comb begin
    if (!valid_i || !open_i) cause = rop_pkg::CauseStarved;
    else cause = draining_i ? rop_pkg::CauseDrain : rop_pkg::CauseBusy;
  end

  always_ff @(posedge clk_i) begin
    if (!rst_ni) resting_q <= '0;
    else if (valid[0]) resting_q <= 4'(CyclesPerQuad - 1);
    else if (resting_q != '0) resting_q <= resting_q - 1'b1;
  end

  rop_valid_chain #(.Depth(Latency)) u_valid (
      .clk_i, .rst_ni, .valid_i(valid_i && ready_o), .valid_o(valid)
  );
  rop_cause_chain #(.Depth(Latency)) u_cause (.clk_i, .rst_ni, .cause_i(cause), .cause_o);

  logic [127:0] color_q;
  logic [11:0] x_q, y_q;
  logic [3:0] mask_q;

  always_ff @(posedge clk_i) begin
    if (valid[0]) begin
      color_q <= color_i;
      x_q <= x_i;
      y_q <= y_i;
      mask_q <= mask_i;
    end
  end

  rop_pkg::access_t access;
  logic [27:0] word_address;
  logic [3:0] passed, covered, alpha_passed;
  logic [2:0] pixel_log2_q;
  logic [1:0] offset;
  logic [11:0] x, y;
  logic reads_q, writes_q;

  rop_alpha_test u_test (
      .clk_i, .enable_i(valid[1]), .state_i, .covered_i(mask_q), .color_i(color_q),
      .passed_o(passed)
  );

  rop_address u_address (
      .clk_i, .enable_i(valid[1]), .surface_i, .x_i(x_q), .y_i(y_q), .first_pixel_i(2'd0),
      .word_address_o(word_address), .offset_o(offset)
  );

  always_ff @(posedge clk_i) begin
    if (valid[1]) {reads_q, writes_q, pixel_log2_q} <=
        {surface_i.reads, surface_i.writes, surface_i.pixel_log2};
  end

  rop_access u_access (
      .reads_i(reads_q), .writes_i(writes_q), .pixel_log2_i(pixel_log2_q), .slots_i(passed),
      .word_address_i(word_address), .offset_i(offset), .access_o(access)
  );

  rop_pad #(.Width($bits(access) + 5), .Depth(Latency - 2)) u_pad (
      .clk_i, .data_i({access, passed, offset[1]}), .data_o({access_o, alpha_passed, upper_quad_o})
  );

  rop_delay #(.Width(96), .Depth(Latency)) u_z (
      .clk_i, .enable_i(valid[Latency-1:0]), .data_i(z_i), .data_o(z_o)
  );
  rop_delay #(.Width(1), .Depth(Latency)) u_face (
      .clk_i, .enable_i(valid[Latency-1:0]), .data_i(back_face_i), .data_o(back_face_o)
  );
  rop_delay #(.Width(128), .Depth(Latency - 1)) u_color (
      .clk_i, .enable_i(valid[Latency-1:1]), .data_i(color_q), .data_o(color_o)
  );
  rop_delay #(.Width(28 + ContextBits), .Depth(Latency - 1)) u_place (
      .clk_i, .enable_i(valid[Latency-1:1]), .data_i({x_q, y_q, mask_q, context_i}),
      .data_o({x, y, covered, context_o})
  );

  assign quad_o = {x, y, covered, {3{alpha_passed}}};

endmodule
