// A cache's data, and a dirty bit for each byte. Beats see words; memory sees rows of RowWords.
// Writing a row back clears its dirty bits, and after reset they are all cleared, a row a cycle.
// Read latency: 1.
module rop_cache_data #(
    parameter int Rows = 512,
    parameter int RowWords = 2,
    localparam int RowBits = $clog2(Rows),
    localparam int WordBits = $clog2(Rows * RowWords)
) (
    input  logic                    clk_i,
    input  logic                    rst_ni,
    output logic                    ready_o,
    input  logic                    read_i,
    input  logic [WordBits-1:0]     read_word_i,
    output logic [127:0]            read_data_o,
    input  logic                    write_i,
    input  logic [WordBits-1:0]     write_word_i,
    input  logic [15:0]             write_strobes_i,
    input  logic [127:0]            write_data_i,
    input  logic                    evict_i,
    input  logic [RowBits-1:0]      evict_row_i,
    output logic [RowWords*128-1:0] evict_data_o,
    output logic [RowWords*16-1:0]  evict_strobes_o,
    input  logic                    fill_i,
    input  logic [RowBits-1:0]      fill_row_i,
    input  logic [RowWords*128-1:0] fill_data_i
);

  localparam int BankBits = $clog2(RowWords);
  localparam logic [WordBits-1:0] BankMask = WordBits'(RowWords - 1);

  logic [RowBits:0] cleaned_rows_q;
  logic [WordBits-1:0] read_bank_q;
  logic [127:0] write_mask;
  logic [RowWords*128-1:0] read_row;

  assign ready_o = cleaned_rows_q[RowBits];

  logic clk;
  rop_clock_gate u_gate (
      .clk_i, .enable_i(!rst_ni || !ready_o || read_i || write_i || evict_i || fill_i), .clk_o(clk)
  );

  always_ff @(posedge clk) begin
    if (!rst_ni) cleaned_rows_q <= '0;
    else if (!ready_o) cleaned_rows_q <= cleaned_rows_q + 1'b1;
    if (read_i) read_bank_q <= read_word_i & BankMask;
  end

  genvar i, bank;

  for (i = 0; i < 4; i++) begin : g_mask
    assign write_mask[32*i+:32] = rop_math_pkg::bits_of_bytes(write_strobes_i[4*i+:4]);
  end

  for (bank = 0; bank < RowWords; bank++) begin : g_bank
    logic written;
    logic [15:0] unused_dirty;

    assign written = write_i && (write_word_i & BankMask) == WordBits'(bank);

    rop_ram #(.Width(128), .Depth(Rows)) u_data (
        .clk_i(clk),
        .quad_read_i(read_i && (read_word_i & BankMask) == WordBits'(bank)),
        .quad_read_index_i(read_word_i[WordBits-1:BankBits]),
        .quad_data_o(read_row[128*bank+:128]),
        .quad_write_i(written),
        .quad_write_index_i(write_word_i[WordBits-1:BankBits]),
        .quad_mask_i(write_mask),
        .quad_data_i(write_data_i),
        .line_read_i(evict_i),
        .line_read_index_i(evict_row_i),
        .line_data_o(evict_data_o[128*bank+:128]),
        .line_write_i(fill_i),
        .line_write_index_i(fill_row_i),
        .line_data_i(fill_data_i[128*bank+:128])
    );

    rop_ram #(.Width(16), .Depth(Rows)) u_dirty (
        .clk_i(clk),
        .quad_read_i(1'b0),
        .quad_read_index_i({RowBits{1'b0}}),
        .quad_data_o(unused_dirty),
        .quad_write_i(written),
        .quad_write_index_i(write_word_i[WordBits-1:BankBits]),
        .quad_mask_i(write_strobes_i),
        .quad_data_i(16'hFFFF),
        .line_read_i(evict_i),
        .line_read_index_i(evict_row_i),
        .line_data_o(evict_strobes_o[16*bank+:16]),
        .line_write_i(evict_i || !ready_o),
        .line_write_index_i(ready_o ? evict_row_i : cleaned_rows_q[RowBits-1:0]),
        .line_data_i(16'h0000)
    );
  end

  assign read_data_o = read_row[128*read_bank_q+:128];

endmodule
