// An 8-bit sRGB code as the nearest 16-bit linear value. With e = code / 255, that is 65535 times
// e / 12.92 up to 0.04045, and ((e + 0.055) / 1.055) ^ 2.4 above. Latency: 1.
module rop_srgb_decode (
    input  logic        clk_i,
    input  logic        enable_i,
    input  logic [7:0]  code_i,
    output logic [15:0] linear_o
);

  // From code 0, in the top bits.
  localparam logic [4095:0] Linear = {
      16'h0000, 16'h0014, 16'h0028, 16'h003C, 16'h0050, 16'h0063, 16'h0077, 16'h008B,
      16'h009F, 16'h00B3, 16'h00C7, 16'h00DB, 16'h00F1, 16'h0108, 16'h0120, 16'h0139,
      16'h0154, 16'h016F, 16'h018C, 16'h01AB, 16'h01CA, 16'h01EB, 16'h020E, 16'h0232,
      16'h0257, 16'h027D, 16'h02A5, 16'h02CE, 16'h02F9, 16'h0325, 16'h0353, 16'h0382,
      16'h03B3, 16'h03E5, 16'h0418, 16'h044D, 16'h0484, 16'h04BC, 16'h04F6, 16'h0532,
      16'h056F, 16'h05AD, 16'h05ED, 16'h062F, 16'h0673, 16'h06B8, 16'h06FE, 16'h0747,
      16'h0791, 16'h07DD, 16'h082A, 16'h087A, 16'h08CA, 16'h091D, 16'h0972, 16'h09C8,
      16'h0A20, 16'h0A79, 16'h0AD5, 16'h0B32, 16'h0B91, 16'h0BF2, 16'h0C55, 16'h0CBA,
      16'h0D20, 16'h0D88, 16'h0DF2, 16'h0E5E, 16'h0ECC, 16'h0F3C, 16'h0FAE, 16'h1021,
      16'h1097, 16'h110E, 16'h1188, 16'h1203, 16'h1280, 16'h1300, 16'h1381, 16'h1404,
      16'h1489, 16'h1510, 16'h159A, 16'h1625, 16'h16B2, 16'h1741, 16'h17D3, 16'h1866,
      16'h18FB, 16'h1993, 16'h1A2C, 16'h1AC8, 16'h1B66, 16'h1C06, 16'h1CA7, 16'h1D4C,
      16'h1DF2, 16'h1E9A, 16'h1F44, 16'h1FF1, 16'h20A0, 16'h2150, 16'h2204, 16'h22B9,
      16'h2370, 16'h242A, 16'h24E5, 16'h25A3, 16'h2664, 16'h2726, 16'h27EB, 16'h28B1,
      16'h297B, 16'h2A46, 16'h2B14, 16'h2BE3, 16'h2CB6, 16'h2D8A, 16'h2E61, 16'h2F3A,
      16'h3015, 16'h30F2, 16'h31D2, 16'h32B4, 16'h3399, 16'h3480, 16'h3569, 16'h3655,
      16'h3742, 16'h3833, 16'h3925, 16'h3A1A, 16'h3B12, 16'h3C0B, 16'h3D07, 16'h3E06,
      16'h3F07, 16'h400A, 16'h4110, 16'h4218, 16'h4323, 16'h4430, 16'h453F, 16'h4651,
      16'h4765, 16'h487C, 16'h4995, 16'h4AB1, 16'h4BCF, 16'h4CF0, 16'h4E13, 16'h4F39,
      16'h5061, 16'h518C, 16'h52B9, 16'h53E9, 16'h551B, 16'h5650, 16'h5787, 16'h58C1,
      16'h59FE, 16'h5B3D, 16'h5C7E, 16'h5DC2, 16'h5F09, 16'h6052, 16'h619E, 16'h62ED,
      16'h643E, 16'h6591, 16'h66E8, 16'h6840, 16'h699C, 16'h6AFA, 16'h6C5B, 16'h6DBE,
      16'h6F24, 16'h708D, 16'h71F8, 16'h7366, 16'h74D7, 16'h764A, 16'h77C0, 16'h7939,
      16'h7AB4, 16'h7C32, 16'h7DB3, 16'h7F37, 16'h80BD, 16'h8246, 16'h83D1, 16'h855F,
      16'h86F0, 16'h8884, 16'h8A1B, 16'h8BB4, 16'h8D50, 16'h8EEF, 16'h9090, 16'h9235,
      16'h93DC, 16'h9586, 16'h9732, 16'h98E2, 16'h9A94, 16'h9C49, 16'h9E01, 16'h9FBB,
      16'hA179, 16'hA339, 16'hA4FC, 16'hA6C2, 16'hA88B, 16'hAA56, 16'hAC25, 16'hADF6,
      16'hAFCA, 16'hB1A1, 16'hB37B, 16'hB557, 16'hB737, 16'hB919, 16'hBAFF, 16'hBCE7,
      16'hBED2, 16'hC0C0, 16'hC2B1, 16'hC4A5, 16'hC69C, 16'hC895, 16'hCA92, 16'hCC91,
      16'hCE94, 16'hD099, 16'hD2A1, 16'hD4AD, 16'hD6BB, 16'hD8CC, 16'hDAE0, 16'hDCF7,
      16'hDF11, 16'hE12E, 16'hE34E, 16'hE571, 16'hE797, 16'hE9C0, 16'hEBEC, 16'hEE1B,
      16'hF04D, 16'hF282, 16'hF4BA, 16'hF6F5, 16'hF933, 16'hFB74, 16'hFDB8, 16'hFFFF
  };

  always_ff @(posedge clk_i) if (enable_i) linear_o <= Linear[{~code_i, 4'd0}+:16];

endmodule
