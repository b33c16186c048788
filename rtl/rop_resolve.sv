// Reduces the samples of a word of pixels to one. It gathers a stored word a cycle at most, and a
// later finish_i gives their mean; or with a count of one, the word as it is. Latency: 7.
module rop_resolve #(
    parameter bit HasMeans = 1'b1
) (
    input  logic         clk_i,
    input  logic         rst_ni,
    input  logic         gather_i,
    input  logic         first_i,  // Of the words gathered.
    input  logic         finish_i,
    input  logic [4:0]   format_i,
    input  logic [1:0]   precision_i,
    input  logic [1:0]   count_log2_i,
    input  logic [127:0] stored_i,
    output logic [127:0] data_o  // Laid out as stored_i.
);

  logic [7:0] finishes;
  logic [2:0] gathers;
  logic [127:0] word_q, whole, late_whole;

  logic clk;
  rop_clock_gate u_gate (
      .clk_i, .enable_i(!rst_ni || gathers != '0 || finishes != '0), .clk_o(clk)
  );

  rop_valid_chain #(.Depth(2)) u_gathers (
      .clk_i(clk), .rst_ni, .valid_i(gather_i), .valid_o(gathers)
  );
  rop_valid_chain #(.Depth(7)) u_finishes (
      .clk_i(clk), .rst_ni, .valid_i(finish_i), .valid_o(finishes)
  );

  always_ff @(posedge clk) if (gather_i) word_q <= stored_i;

  rop_delay #(.Width(128), .Depth(4)) u_whole (
      .clk_i(clk), .enable_i(finishes[5:2]), .data_i(whole), .data_o(late_whole)
  );

  genvar i;

  if (HasMeans) begin : g_means
    // Each kind of number has its own path, and only the one in use switches.
    logic [2:0] adds_halves, adds_floats, firsts;
    logic [6:0] ends_halves, ends_floats;
    logic [127:0] halves, floats;
    logic [4:0] format_q;
    logic [1:0] count_log2_q, late_count_log2_q;
    logic has_halves, has_floats, adds_integers_q;

    assign has_halves = count_log2_i != '0 && precision_i == rop_pkg::Float16;
    assign has_floats = count_log2_i != '0 && precision_i == rop_pkg::Float32;

    rop_valid_chain #(.Depth(2)) u_firsts (
        .clk_i(clk), .rst_ni, .valid_i(first_i), .valid_o(firsts)
    );
    rop_valid_chain #(.Depth(2)) u_adds_halves (
        .clk_i(clk), .rst_ni, .valid_i(gather_i && has_halves), .valid_o(adds_halves)
    );
    rop_valid_chain #(.Depth(2)) u_adds_floats (
        .clk_i(clk), .rst_ni, .valid_i(gather_i && has_floats), .valid_o(adds_floats)
    );
    rop_valid_chain #(.Depth(6)) u_ends_halves (
        .clk_i(clk), .rst_ni, .valid_i(finish_i && has_halves), .valid_o(ends_halves)
    );
    rop_valid_chain #(.Depth(6)) u_ends_floats (
        .clk_i(clk), .rst_ni, .valid_i(finish_i && has_floats), .valid_o(ends_floats)
    );

    always_ff @(posedge clk) begin
      adds_integers_q <= gather_i && !has_halves && !has_floats;
      // A copy is the mean of one word of plain bytes.
      if (gather_i) {format_q, count_log2_q} <= count_log2_i == '0 ? '0 : {format_i, count_log2_i};
      late_count_log2_q <= count_log2_q;
    end

    rop_integer_mean u_integers (
        .clk_i(clk), .add_i(adds_integers_q), .first_i(firsts[1]), .finish_i(finishes[1]),
        .format_i(format_q), .count_log2_i(count_log2_q), .word_i(word_q), .mean_o(whole)
    );

    for (i = 0; i < 8; i++) begin : g_half
      rop_float_mean #(.ExponentBits(5), .FractionBits(10), .Guard(29)) u_mean (
          .clk_i(clk), .add_i(adds_halves[2:1]), .first_i(firsts[2:1]), .finish_i(ends_halves[5:1]),
          .value_i(word_q[16*i+:16]), .count_log2_i(late_count_log2_q), .mean_o(halves[16*i+:16])
      );
    end

    for (i = 0; i < 4; i++) begin : g_float
      rop_float_mean #(.ExponentBits(8), .FractionBits(23), .Guard(8)) u_mean (
          .clk_i(clk), .add_i(adds_floats[2:1]), .first_i(firsts[2:1]), .finish_i(ends_floats[5:1]),
          .value_i(word_q[32*i+:32]), .count_log2_i(late_count_log2_q), .mean_o(floats[32*i+:32])
      );
    end

    always_ff @(posedge clk) begin
      if (finishes[6]) data_o <= ends_halves[6] ? halves : ends_floats[6] ? floats : late_whole;
    end

    logic unused;
    assign unused =
        ^{firsts[0], adds_halves[0], adds_floats[0], ends_halves[0], ends_floats[0]};
  end else begin : g_copy
    always_ff @(posedge clk) begin
      if (finishes[1]) whole <= word_q;
      if (finishes[6]) data_o <= late_whole;
    end

    logic unused;
    assign unused = ^{first_i, format_i, precision_i, count_log2_i};
  end

  logic unused_finishes;
  assign unused_finishes = finishes[0] ^ finishes[7];

endmodule
