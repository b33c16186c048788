// A 16-bit linear value as the nearest 8-bit sRGB code, by a binary search. Latency: 2.
module rop_srgb_encode (
    input  logic        clk_i,
    input  logic [1:0]  enable_i,
    input  logic [15:0] linear_i,
    output logic [7:0]  code_o
);

  // The least linear value of each code: the curve of rop_srgb_decode at code - 0.5, rounded up.
  // From code 0, in the top bits.
  localparam logic [4095:0] Least = {
      16'h0000, 16'h000A, 16'h001E, 16'h0032, 16'h0046, 16'h005A, 16'h006E, 16'h0082,
      16'h0096, 16'h00AA, 16'h00BD, 16'h00D1, 16'h00E6, 16'h00FD, 16'h0114, 16'h012D,
      16'h0147, 16'h0162, 16'h017E, 16'h019C, 16'h01BB, 16'h01DB, 16'h01FD, 16'h0220,
      16'h0244, 16'h026A, 16'h0291, 16'h02BA, 16'h02E4, 16'h030F, 16'h033C, 16'h036B,
      16'h039B, 16'h03CC, 16'h03FF, 16'h0433, 16'h0469, 16'h04A1, 16'h04DA, 16'h0514,
      16'h0550, 16'h058E, 16'h05CE, 16'h060F, 16'h0651, 16'h0695, 16'h06DB, 16'h0723,
      16'h076C, 16'h07B7, 16'h0804, 16'h0852, 16'h08A2, 16'h08F4, 16'h0948, 16'h099D,
      16'h09F4, 16'h0A4D, 16'h0AA7, 16'h0B04, 16'h0B62, 16'h0BC2, 16'h0C24, 16'h0C88,
      16'h0CED, 16'h0D54, 16'h0DBE, 16'h0E29, 16'h0E96, 16'h0F04, 16'h0F75, 16'h0FE8,
      16'h105C, 16'h10D3, 16'h114B, 16'h11C6, 16'h1242, 16'h12C0, 16'h1340, 16'h13C3,
      16'h1447, 16'h14CD, 16'h1555, 16'h15DF, 16'h166C, 16'h16FA, 16'h178A, 16'h181D,
      16'h18B1, 16'h1947, 16'h19E0, 16'h1A7A, 16'h1B17, 16'h1BB6, 16'h1C57, 16'h1CFA,
      16'h1D9F, 16'h1E46, 16'h1EEF, 16'h1F9B, 16'h2049, 16'h20F8, 16'h21AA, 16'h225E,
      16'h2315, 16'h23CD, 16'h2488, 16'h2545, 16'h2604, 16'h26C5, 16'h2789, 16'h284E,
      16'h2916, 16'h29E0, 16'h2AAD, 16'h2B7C, 16'h2C4D, 16'h2D20, 16'h2DF5, 16'h2ECD,
      16'h2FA7, 16'h3084, 16'h3163, 16'h3244, 16'h3327, 16'h340D, 16'h34F5, 16'h35DF,
      16'h36CC, 16'h37BB, 16'h38AC, 16'h39A0, 16'h3A96, 16'h3B8F, 16'h3C8A, 16'h3D87,
      16'h3E87, 16'h3F89, 16'h408D, 16'h4194, 16'h429E, 16'h43A9, 16'h44B8, 16'h45C8,
      16'h46DB, 16'h47F1, 16'h4909, 16'h4A24, 16'h4B40, 16'h4C60, 16'h4D82, 16'h4EA6,
      16'h4FCD, 16'h50F7, 16'h5223, 16'h5351, 16'h5482, 16'h55B6, 16'h56EC, 16'h5824,
      16'h5960, 16'h5A9D, 16'h5BDE, 16'h5D20, 16'h5E66, 16'h5FAE, 16'h60F8, 16'h6246,
      16'h6395, 16'h64E8, 16'h663D, 16'h6794, 16'h68EE, 16'h6A4B, 16'h6BAB, 16'h6D0D,
      16'h6E71, 16'h6FD9, 16'h7143, 16'h72AF, 16'h741F, 16'h7591, 16'h7705, 16'h787D,
      16'h79F7, 16'h7B73, 16'h7CF3, 16'h7E75, 16'h7FFA, 16'h8181, 16'h830B, 16'h8498,
      16'h8628, 16'h87BB, 16'h8950, 16'h8AE8, 16'h8C82, 16'h8E20, 16'h8FC0, 16'h9163,
      16'h9308, 16'h94B1, 16'h965C, 16'h980A, 16'h99BB, 16'h9B6E, 16'h9D25, 16'h9EDE,
      16'hA09A, 16'hA259, 16'hA41B, 16'hA5DF, 16'hA7A6, 16'hA971, 16'hAB3E, 16'hAD0D,
      16'hAEE0, 16'hB0B6, 16'hB28E, 16'hB469, 16'hB647, 16'hB828, 16'hBA0C, 16'hBBF3,
      16'hBDDD, 16'hBFC9, 16'hC1B9, 16'hC3AB, 16'hC5A0, 16'hC798, 16'hC994, 16'hCB92,
      16'hCD93, 16'hCF96, 16'hD19D, 16'hD3A7, 16'hD5B4, 16'hD7C3, 16'hD9D6, 16'hDBEC,
      16'hDE04, 16'hE020, 16'hE23E, 16'hE460, 16'hE684, 16'hE8AC, 16'hEAD6, 16'hED03,
      16'hEF34, 16'hF167, 16'hF39E, 16'hF5D7, 16'hF814, 16'hFA53, 16'hFC96, 16'hFEDC
  };

  // Sets bit `place` of the code if the value reaches that far.
  function automatic logic [7:0] refine(input logic [15:0] linear, input logic [7:0] code,
                                        input logic [2:0] place);
    logic [7:0] trial;
    trial = code | 8'd1 << place;
    refine = code | 8'(linear >= Least[{~trial, 4'd0}+:16]) << place;
  endfunction

  // The upper bits look at fewer entries, so more of them fit in a cycle.
  function automatic logic [7:0] upper_bits(input logic [15:0] linear);
    upper_bits = '0;
    for (int i = 7; i >= 3; i--) upper_bits = refine(linear, upper_bits, 3'(i));
  endfunction

  logic [15:0] linear_q;
  logic [7:0] upper_q;

  always_ff @(posedge clk_i) begin
    if (enable_i[0]) begin
      linear_q <= linear_i;
      upper_q <= upper_bits(linear_i);
    end
    if (enable_i[1]) code_o <=
        refine(linear_q, refine(linear_q, refine(linear_q, upper_q, 3'd2), 3'd1), 3'd0);
  end

endmodule
