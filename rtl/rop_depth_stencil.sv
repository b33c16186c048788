// The stencil and depth tests of a quad, from a stored word to the word to store. A word holds one
// quad of D24 with stencil in each pixel's low byte, or two quads of D16. Latency: 2.
module rop_depth_stencil #(
    parameter bit HasStencil = 1'b1,
    parameter bit HasDepthBounds = 1'b1
) (
    input  logic                  clk_i,
    input  logic [1:0]            enable_i,
    input  rop_pkg::depth_state_t state_i,
    input  rop_pkg::bounds_regs_t bounds_i,
    input  logic [3:0]            live_i,
    input  logic                  back_face_i,
    input  logic                  upper_quad_i,  // Of the two in a D16 word.
    input  logic [95:0]           z_i,
    input  logic [127:0]          stored_i,
    output rop_pkg::outcome_t     outcome_o,
    output logic [127:0]          data_o,
    output logic [15:0]           strobes_o
);

  logic [63:0] stored_d16, data_d16;
  logic [127:0] data_d24;
  logic [15:0] strobes_d24;
  logic [7:0] strobes_d16;
  logic [3:0] stencil_passed, passed;
  logic is_d16, upper_quad;

  assign stored_d16 = upper_quad_i ? stored_i[127:64] : stored_i[63:0];

  genvar i;

  for (i = 0; i < 4; i++) begin : g_pixel
    logic [23:0] z;
    logic [7:0] stencil;
    logic write_z, write_stencil;

    rop_depth_lane #(.HasStencil(HasStencil), .HasDepthBounds(HasDepthBounds)) u_lane (
        .clk_i, .enable_i,
        .live_i(live_i[i]), .bounds_i,
        .z_func_i(state_i.z_func), .z_write_i(state_i.z_write), .z_i(z_i[24*i+:24]),
        .stored_z_i(state_i.is_d16 ? 24'(stored_d16[16*i+:16]) : stored_i[32*i+8+:24]),
        .face_i(back_face_i ? state_i.back : state_i.front),
        .stencil_ref_i(state_i.stencil_ref), .stencil_mask_i(state_i.stencil_mask),
        .stencil_write_mask_i(state_i.stencil_write_mask), .stored_stencil_i(stored_i[32*i+:8]),
        .stencil_passed_o(stencil_passed[i]), .passed_o(passed[i]),
        .write_z_o(write_z), .z_o(z), .write_stencil_o(write_stencil), .stencil_o(stencil)
    );

    assign data_d24[32*i+:32] = {z, stencil};
    assign strobes_d24[4*i+:4] = {{3{write_z}}, write_stencil};
    assign data_d16[16*i+:16] = z[15:0];
    assign strobes_d16[2*i+:2] = {2{write_z}};
  end

  rop_delay #(.Width(2), .Depth(2)) u_layout (
      .clk_i, .enable_i, .data_i({state_i.is_d16, upper_quad_i}), .data_o({is_d16, upper_quad})
  );

  assign outcome_o.stencil_passed = stencil_passed;
  assign outcome_o.passed = passed;
  assign data_o = is_d16 ? {2{data_d16}} : data_d24;
  assign strobes_o = is_d16 ? 16'(strobes_d16) << {upper_quad, 3'b000} : strobes_d24;

endmodule
