// A unit with few ports. It does ONE or ZERO over ZERO in no cycles, and
// misbehaves as the environment's MANNER says.
module unruly_blend (
    input  logic        clk_i,
    input  logic        rst_ni,
    input  logic        valid_i,
    output logic        ready_o,
    input  logic        blend_enable_i,
    input  logic [3:0]  src_blend_i,
    input  logic [3:0]  dest_blend_i,
    input  logic [31:0] source_i,
    input  logic [31:0] dest_i,
    output logic        valid_o,
    input  logic        ready_i,
    output logic [31:0] result_o
);

  import "DPI-C" function string manner();

  localparam logic [3:0] One = 2;

  bit is_mute, is_chatty, is_impatient, asserts;
  logic was_valid_q;

  initial begin
    is_mute = manner() == "mute";
    is_chatty = manner() == "chatty";
    is_impatient = manner() == "impatient";
    asserts = manner() == "asserts";
  end

  always_ff @(posedge clk_i) begin
    was_valid_q <= rst_ni && valid_i;
    if (rst_ni && asserts) assert (!valid_i) else $error("no pixels wanted");
  end

  assign ready_o = ready_i || is_impatient;
  assign valid_o = valid_i && !is_mute || was_valid_q && is_chatty;
  assign result_o = !blend_enable_i || src_blend_i == One ? source_i : '0;

endmodule
