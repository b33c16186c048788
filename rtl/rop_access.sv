// Puts together a beat's request to a cache. A beat with no live pixel asks for nothing.
// Latency: 0.
module rop_access (
    input  logic             reads_i,
    input  logic             writes_i,
    input  logic [2:0]       pixel_log2_i,
    input  logic [3:0]       slots_i,  // The live ones.
    input  rop_pkg::place_t  place_i,
    output rop_pkg::access_t access_o
);

  logic [15:0] bytes;

  always_comb begin
    case (pixel_log2_i)
      3'd0: bytes = 16'(slots_i);
      3'd1: bytes = {8'd0, {2{slots_i[3]}}, {2{slots_i[2]}}, {2{slots_i[1]}}, {2{slots_i[0]}}};
      3'd2: bytes = {{4{slots_i[3]}}, {4{slots_i[2]}}, {4{slots_i[1]}}, {4{slots_i[0]}}};
      3'd3: bytes = {{8{slots_i[1]}}, {8{slots_i[0]}}};
      default: bytes = 16'hFFFF;
    endcase
  end

  assign access_o.reads = reads_i && slots_i != '0;
  assign access_o.writes = writes_i && slots_i != '0;
  assign access_o.word_address = place_i.word_address;
  assign access_o.bytes = bytes << {place_i.offset, 2'b00};

endmodule
