// A unit with every optional state port, no handshake and 40 cycles of latency. The DPI library does
// its arithmetic, so it passes only if the ports carry what their documentation says.
module full_blend (
    input  logic        clk_i, rst_ni, valid_i,
    input  logic [7:0]  format_i,
    input  logic        blend_enable_i, separate_alpha_i, srgb_write_i, dither_i,
    input  logic [4:0]  src_blend_i, dest_blend_i, src_blend_alpha_i, dest_blend_alpha_i,
    input  logic [2:0]  blend_op_i, blend_op_alpha_i,
    input  logic [31:0] blend_factor_i,
    input  logic [1:0]  x_i, y_i,
    input  logic [63:0] source_i, second_source_i, dest_i,
    output logic        valid_o,
    output logic [63:0] result_o
);
  import ropsim_pkg::*;

  localparam int Latency = 40;

  function automatic string format_name();
    case (format_i)
      21: return "A8R8G8B8";
      23: return "R5G6B5";
      28: return "A8";
      35: return "A2R10G10B10";
      default: return "A16B16G16R16F";
    endcase
  endfunction

  function automatic logic [63:0] blend();
    chandle model = ropsim_open("");
    bit [127:0] stored = 128'(dest_i);
    void'(ropsim_set_formats(model, format_name(), "NULL"));
    void'(ropsim_set_state(model, "ALPHABLENDENABLE", 32'(blend_enable_i)));
    void'(ropsim_set_state(model, "SRCBLEND", 32'(src_blend_i)));
    void'(ropsim_set_state(model, "DESTBLEND", 32'(dest_blend_i)));
    void'(ropsim_set_state(model, "BLENDOP", 32'(blend_op_i)));
    void'(ropsim_set_state(model, "SEPARATEALPHABLENDENABLE", 32'(separate_alpha_i)));
    void'(ropsim_set_state(model, "SRCBLENDALPHA", 32'(src_blend_alpha_i)));
    void'(ropsim_set_state(model, "DESTBLENDALPHA", 32'(dest_blend_alpha_i)));
    void'(ropsim_set_state(model, "BLENDOPALPHA", 32'(blend_op_alpha_i)));
    void'(ropsim_set_state(model, "BLENDFACTOR", blend_factor_i));
    void'(ropsim_set_state(model, "SRGBWRITEENABLE", 32'(srgb_write_i)));
    void'(ropsim_set_state(model, "DITHERENABLE", 32'(dither_i)));
    ropsim_set_dual_source(model, 1);
    void'(ropsim_blend_target(
        model, 0, 32'(x_i), 32'(y_i), 128'(source_i), 128'(second_source_i), stored));
    ropsim_close(model);
    return stored[63:0];
  endfunction

  logic [Latency-1:0] valid_q;
  logic [Latency-1:0][63:0] results_q;

  always_ff @(posedge clk_i) begin
    valid_q <= rst_ni ? {valid_q[Latency-2:0], valid_i} : '0;
    results_q <= results_q << 64;
    if (valid_i) results_q[0] <= blend();
  end

  assign valid_o = valid_q[Latency-1];
  assign result_o = results_q[Latency-1];

endmodule
