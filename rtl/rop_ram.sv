// An array with a write port and a read port for each of two users: the pipe, whose writes
// have a bit mask, and the memory side. They never meet on one entry. A chip puts macros here.
// Read latency: 1, and the data holds until the next read.
module rop_ram #(
    parameter int Width = 1,
    parameter int Depth = 2
) (
    input  logic                     clk_i,
    input  logic                     quad_read_i,
    input  logic [$clog2(Depth)-1:0] quad_read_index_i,
    output logic [Width-1:0]         quad_data_o,
    input  logic                     quad_write_i,
    input  logic [$clog2(Depth)-1:0] quad_write_index_i,
    input  logic [Width-1:0]         quad_mask_i,
    input  logic [Width-1:0]         quad_data_i,
    input  logic                     line_read_i,
    input  logic [$clog2(Depth)-1:0] line_read_index_i,
    output logic [Width-1:0]         line_data_o,
    input  logic                     line_write_i,
    input  logic [$clog2(Depth)-1:0] line_write_index_i,
    input  logic [Width-1:0]         line_data_i
);

  logic [Width-1:0] entries_q[Depth];

  always_ff @(posedge clk_i) begin
    if (quad_read_i) quad_data_o <= entries_q[quad_read_index_i];
    if (line_read_i) line_data_o <= entries_q[line_read_index_i];
    if (quad_write_i) begin
      entries_q[quad_write_index_i] <=
          entries_q[quad_write_index_i] & ~quad_mask_i | quad_data_i & quad_mask_i;
    end
    if (line_write_i) entries_q[line_write_index_i] <= line_data_i;
  end

endmodule
