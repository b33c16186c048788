// A small blend unit for A8R8G8B8 and X8R8G8B8. It takes a pixel, blends one channel a cycle on a
// single pair of multipliers and then offers the result. A copy takes no blending cycles.
module tiny_blend #(
    parameter int Divisor = 255
) (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic        valid_i,
    output logic        ready_o,
    input  logic [7:0]  format_i,
    input  logic        blend_enable_i,
    input  logic [3:0]  src_blend_i,
    input  logic [3:0]  dest_blend_i,
    input  logic [2:0]  blend_op_i,
    input  logic [31:0] source_i,
    input  logic [31:0] dest_i,
    output logic        valid_o,
    input  logic        ready_i,
    output logic [31:0] result_o
);

  localparam logic [7:0] D3dFmtX8R8G8B8 = 22;

  typedef enum logic [3:0] {
    Zero = 1, One, SrcColor, InvSrcColor, SrcAlpha, InvSrcAlpha, DestAlpha, DestColor = 9
  } d3dblend_e;
  typedef enum logic [2:0] {Add = 1, Subtract, RevSubtract, Min, Max} d3dblendop_e;

  logic [3:0][7:0] source_q, dest_q, result_q;
  logic [3:0] src_blend_q, dest_blend_q;
  logic [2:0] op_q;
  logic [1:0] channel_q;
  logic blending_q;

  function automatic int weight(input logic [3:0] factor);
    case (factor)
      One: return 255;
      SrcColor: return int'(source_q[channel_q]);
      InvSrcColor: return 255 - int'(source_q[channel_q]);
      SrcAlpha: return int'(source_q[3]);
      InvSrcAlpha: return 255 - int'(source_q[3]);
      DestAlpha: return int'(dest_q[3]);
      DestColor: return int'(dest_q[channel_q]);
      default: return 0;
    endcase
  endfunction

  function automatic logic [7:0] blend(input logic [7:0] source, input logic [7:0] dest);
    int sum;
    if (op_q == Min) return source < dest ? source : dest;
    if (op_q == Max) return source > dest ? source : dest;
    sum = (op_q == RevSubtract ? -1 : 1) * int'(source) * weight(src_blend_q) +
          (op_q == Subtract ? -1 : 1) * int'(dest) * weight(dest_blend_q);
    if (sum < 0) return 0;
    return sum > 255 * 255 ? 255 : 8'((sum + 127) / Divisor);
  endfunction

  assign ready_o = !blending_q && (!valid_o || ready_i);
  assign result_o = result_q;

  always_ff @(posedge clk_i) begin
    if (ready_i) valid_o <= 1'b0;
    if (valid_i && ready_o) begin
      source_q <= source_i;
      dest_q <= format_i == D3dFmtX8R8G8B8 ? dest_i | 32'hFF000000 : dest_i;
      {src_blend_q, dest_blend_q, op_q} <= {src_blend_i, dest_blend_i, blend_op_i};
      result_q <= source_i;
      channel_q <= 0;
      {blending_q, valid_o} <= {blend_enable_i, !blend_enable_i};
    end
    if (blending_q) begin
      result_q[channel_q] <= blend(source_q[channel_q], dest_q[channel_q]);
      channel_q <= channel_q + 1;
      if (channel_q == 3) {blending_q, valid_o} <= 2'b01;
    end
    if (!rst_ni) {blending_q, valid_o} <= 2'b00;
  end

endmodule
